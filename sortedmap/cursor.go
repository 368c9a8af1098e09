package sortedmap

import "slices"

// A span is the keys that a scan has yet to visit. It goes by keys and not by slots, so the
// scan can find its place again whatever has happened to the tree.
type span[K any] struct {
	method  string
	falling bool
	start   start
	limited bool // whether a rising scan stops short of limit
	key     K
	limit   K
}

// A start says where a span begins.
type start uint8

const (
	atEnd   start = iota // at one end of the map
	atKey                // at its key, or the nearest beyond it
	pastKey              // at the nearest beyond its key
)

// A cursor walks the leaves in order, through tables that may be out of date. That is
// harmless while the leaves that it finds are still in the tree, since their ranges have
// not changed. When it finds one that has left, it goes back to the root.
type cursor[K, V any] struct {
	span[K]

	tree  *tree[K, V]
	path  [maxHeight]turn[K, V] // from the root to the leaf
	depth int

	leaf   *leaf[K, V]
	state  state
	order  byteCopy // from lo up to hi, the slots to visit in that state
	lo, hi int
	final  bool // whether the limit is in this leaf
}

// Each level of branches takes at least 16 times as many splits to build as the one below.
const maxHeight = 16

// A turn is the child that a cursor took.
type turn[K, V any] struct {
	table *table[K, V]
	child int
}

// advance finds the slots to visit next, and reports whether the scan goes on. They are in
// the next leaf, unless a write has come in between and this one has to be searched again.
func (m *Map[K, V]) advance(c *cursor[K, V]) bool {
	seek := true
	if c.leaf != nil && c.leaf.unchanged(c.state) {
		if c.final || !m.nextLeaf(c) {
			return false
		}
		seek = false
	}
	for {
		if t := m.currentTree(c.method); t == nil {
			return false
		} else if t != c.tree || c.state&retired != 0 {
			c.tree, c.depth, seek = t, 0, true
			m.descend(c, &t.root.node, true)
		}
		if c.state = c.leaf.beginRead(); c.state&retired == 0 {
			m.selectSlots(c, seek)
			return true
		}
	}
}

// descend goes down from n to the leaf where the span starts, if seek is set, and otherwise
// to the first that the scan meets.
func (m *Map[K, V]) descend(c *cursor[K, V], n *node[K, V], seek bool) {
	for ; !n.isLeaf; c.depth++ {
		t, child := n.asBranch().table.LoadAcquire(), 0 // pairs with the store in publish
		if seek && c.start != atEnd {
			child = m.keys.route(t, c.key)
		} else if c.falling {
			child = len(t.children) - 1
		}
		c.path[c.depth], n = turn[K, V]{t, child}, t.children[child]
	}
	c.leaf = n.asLeaf()
}

// nextLeaf compares no keys, so a scan ends even if compare contradicts itself.
func (m *Map[K, V]) nextLeaf(c *cursor[K, V]) bool {
	for ; c.depth > 0; c.depth-- {
		turn := &c.path[c.depth-1]
		turn.child += 1 - 2*oneIf(c.falling)
		if 0 <= turn.child && turn.child < len(turn.table.children) {
			m.descend(c, turn.table.children[turn.child], false)
			return true
		}
	}
	return false
}

// selectSlots lists the slots of the cursor's leaf that are in the span. Unless seek is set,
// the span starts before them all. As with find, the state must be the same afterwards.
func (m *Map[K, V]) selectSlots(c *cursor[K, V], seek bool) {
	l, s := c.leaf, c.state
	lo, hi := 0, s.count()
	if c.final = false; c.limited && hi > 0 {
		// In most leaves of a long scan, one comparison shows that the limit lies further on.
		if greatest := l.keyAt(s, hi-1); l.unchanged(s) && m.keys.compare(greatest, c.limit) >= 0 {
			_, hi = m.search(l, s, c.limit)
			c.final = true
		}
	}
	if seek && c.start != atEnd {
		slot, rank := m.search(l, s, c.key)
		if c.falling {
			hi = rank + oneIf(slot != absent && c.start == atKey)
		} else {
			lo = min(hi, rank+oneIf(slot != absent && c.start == pastKey))
		}
	}
	c.lo, c.hi = lo, hi
	l.order(s).load(&c.order)
	if c.falling {
		slices.Reverse(c.order[lo:hi])
	}
}
