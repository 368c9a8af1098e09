package sortedmap

import "iter"

// All returns a scan of every entry, from the least key to the greatest.
func (m *Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan("All", &cursor[K]{step: rising}, yield) }
}

// Backward returns a scan of every entry, from the greatest key to the least.
func (m *Map[K, V]) Backward() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan("Backward", &cursor[K]{step: falling}, yield) }
}

// From returns a rising scan of the keys that are at least lo.
func (m *Map[K, V]) From(lo K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.scan("From", &cursor[K]{step: rising, start: atKey, key: lo}, yield) }
}

// Between returns a rising scan of the keys that are at least lo and less than hi. There
// are none unless lo is less than hi.
func (m *Map[K, V]) Between(lo, hi K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.scan("Between", &cursor[K]{step: rising, start: atKey, key: lo, limited: true, limit: hi}, yield)
	}
}

// BackwardFrom returns a falling scan of the keys that are at most hi.
func (m *Map[K, V]) BackwardFrom(hi K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.scan("BackwardFrom", &cursor[K]{step: falling, start: atKey, key: hi}, yield)
	}
}

// Min returns the entry with the least key, and whether there is one. It is the first step
// of All, so it may overlook a key that is stored during the call.
func (m *Map[K, V]) Min() (key K, value V, ok bool) {
	return m.firstStep("Min", &cursor[K]{step: rising})
}

// Max returns the entry with the greatest key, and whether there is one. It is the first
// step of Backward.
func (m *Map[K, V]) Max() (key K, value V, ok bool) {
	return m.firstStep("Max", &cursor[K]{step: falling})
}

// Ceiling returns the entry with the least key that is at least k, and whether there is
// one. It is the first step of From.
func (m *Map[K, V]) Ceiling(k K) (key K, value V, ok bool) {
	return m.firstStep("Ceiling", &cursor[K]{step: rising, start: atKey, key: k})
}

// Floor returns the entry with the greatest key that is at most k, and whether there is
// one. It is the first step of BackwardFrom.
func (m *Map[K, V]) Floor(k K) (key K, value V, ok bool) {
	return m.firstStep("Floor", &cursor[K]{step: falling, start: atKey, key: k})
}

func (m *Map[K, V]) firstStep(method string, c *cursor[K]) (key K, value V, ok bool) {
	m.scan(method, c, func(k K, v V) bool {
		key, value, ok = k, v, true
		return false
	})
	return key, value, ok
}

// A cursor is what remains of a scan. It holds a key and not a slot, so the scan can find
// its place again whatever has happened to the tree.
type cursor[K any] struct {
	step    int // rising or falling
	start   start
	key     K
	limited bool // whether a rising scan stops short of limit
	limit   K
}

const rising, falling = 1, -1

// A start says where a scan goes on.
type start uint8

const (
	atEnd   start = iota // at one end of the map
	atKey                // at the cursor's key, or the nearest beyond it
	pastKey              // at the nearest key beyond the cursor's
)

// An outcome says why the scan of a node ended.
type outcome uint8

const (
	exhausted outcome = iota // go on to the next node
	outdated                 // go back to the root
	finished
)

// scan walks the tree in order, through tables that may be out of date. That is harmless
// while the leaves that it finds are still in the tree, since their ranges have not changed.
func (m *Map[K, V]) scan(method string, c *cursor[K], yield func(K, V) bool) {
	for {
		t := m.currentTree(method)
		if t == nil || m.scanBranch(t, &t.root, c, c.start != atEnd, yield) != outdated {
			return
		}
	}
}

// scanBranch scans from the cursor if seek is set, and otherwise all of b.
func (m *Map[K, V]) scanBranch(t *tree[K, V], b *branch[K, V], c *cursor[K], seek bool, yield func(K, V) bool) outcome {
	table := b.table.Load() // pairs with the stores in replace and setRoot
	i := 0
	if seek {
		i = m.keys.route(table, c.key)
	} else if c.step == falling {
		i = len(table.children) - 1
	}
	why := exhausted
	for ; why == exhausted && 0 <= i && i < len(table.children); i, seek = i+c.step, false {
		if child := table.children[i]; child.isLeaf {
			why = m.scanLeaf(t, child.asLeaf(), c, seek, yield)
		} else {
			why = m.scanBranch(t, child.asBranch(), c, seek, yield)
		}
	}
	return why
}

// scanLeaf checks the state at each step, and seeks the cursor again if it has changed.
func (m *Map[K, V]) scanLeaf(t *tree[K, V], l *leaf[K, V], c *cursor[K], seek bool, yield func(K, V) bool) outcome {
	current := func(s state) bool { return l.unchanged(s) && m.tree.LoadRelaxed() == t }
	for ; ; seek = c.start != atEnd {
		s := l.beginRead()
		if s&retired != 0 || m.tree.LoadRelaxed() != t {
			return outdated
		}
		var order order
		l.order(s).load(&order)
		lo, hi, then := m.ranks(l, s, c, seek)
		rank, step := lo, c.step
		if step == falling {
			rank = hi - 1
		}
		for left := hi - lo; left > 0; left, rank = left-1, rank+step {
			slot := &l.slots[order.slot(rank)]
			key, value := slot.key.Get(), slot.value.Get()
			if !current(s) {
				break
			}
			c.start, c.key = pastKey, key
			if !yield(key, value) {
				return finished
			}
		}
		if current(s) {
			return then
		}
	}
}

// ranks returns the part of l that remains to be scanned in state s, from lo up to hi, and
// what follows it. As with find, the state must still be s afterwards.
func (m *Map[K, V]) ranks(l *leaf[K, V], s state, c *cursor[K], seek bool) (lo, hi int, then outcome) {
	hi = s.count()
	if c.limited && hi > 0 {
		// In most leaves of a long scan, one comparison shows that the limit lies further on.
		greatest := l.slots[l.order(s).get(hi-1)%leafSlots].key.Get()
		if l.unchanged(s) && m.keys.compare(greatest, c.limit) >= 0 {
			_, hi = m.search(l, s, c.limit)
			then = finished
		}
	}
	if !seek {
		return 0, hi, then
	}
	slot, rank := m.search(l, s, c.key)
	if c.step == rising {
		return rank + oneIf(slot != absent && c.start == pastKey), hi, then
	}
	return 0, rank + oneIf(slot != absent && c.start == atKey), then
}
