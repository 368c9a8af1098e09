package sortedmap

import (
	"slices"

	"github.com/fenceline-go/fenceline/internal/standin"
)

// Splits and merges keep the tree shallow and its nodes well filled. Each is one step that
// replaces one or two neighbours with one or two new nodes, and locks only those and their
// parent. If that leaves the parent too large or too small, the writer lets go of every
// lock and takes another step there. Meanwhile the tree is a little out of shape, but right.
//
// Locks are taken from the bottom up, and from left to right, so there is no deadlock.
// No step compares keys, so no compare function can damage the tree.

// A node with fewer entries or children than its minimum is merged with a neighbour. If
// the two have more than the limit between them, they share them out again instead. So a
// new node is several writes away from the next split or merge.
func leafMinimum() int    { return standin.Size(11, 1) }
func leafMergeLimit() int { return standin.Size(28, 1) }

func branchCapacity() int   { return standin.Size(64, 3) }
func branchMinimum() int    { return standin.Size(16, 2) }
func branchMergeLimit() int { return standin.Size(48, 3) }

// minimum is lower for the leaves at the two ends, where a sliding window of keys fills
// and drains whole leaves.
func (n *node[K, V]) minimum() int {
	switch {
	case n.first && n.last, n.isRoot():
		return 0
	case n.first || n.last:
		return 1
	case n.isLeaf:
		return leafMinimum()
	}
	return branchMinimum()
}

func (n *node[K, V]) isRoot() bool { return n.parent.LoadRelaxed() == nil }

func (n *node[K, V]) size() int {
	if n.isLeaf {
		return n.ownState().count()
	}
	return len(n.asBranch().table.LoadAcquire().children) // pairs with the store in publish
}

func (n *node[K, V]) crowded() bool { return !n.isLeaf && n.size() > branchCapacity() }
func (n *node[K, V]) sparse() bool  { return n.size() < n.minimum() }

// rebalance splits or merges n until its size is right or it has left the tree. Whoever
// makes a node or changes its size calls this afterwards, with no lock held.
func (n *node[K, V]) rebalance() {
	for (n.crowded() || n.sparse()) && n.lockInTree() {
		switch {
		case n.crowded():
			n.split(n.size() / 2)
		case n.sparse():
			n.merge()
		default:
			n.unlock()
		}
	}
}

// jitter is how far out of order keys may come and still count as being in order, since
// concurrent writers overtake each other.
func jitter() int { return standin.Size(2, 0) }

// cutFor returns how many entries go to the left when a key of the given rank has filled l.
// Keys often come in order, and then half of each leaf would stay empty for ever.
func (l *leaf[K, V]) cutFor(rank int) int {
	entries, nearlyFull := leafCapacity()+1, leafCapacity()-jitter()
	switch step := rank - int(l.latest); {
	case l.last && rank >= nearlyFull:
		return nearlyFull
	case step < -jitter() || step > jitter()+1:
		return entries / 2
	case step > 0:
		rank++ // rising: the next key follows this one, at the end of the left leaf
	default:
		rank-- // falling: it goes between this one and the one before, at the start of the right
	}
	return min(max(rank, leafMinimum()), entries-leafMinimum())
}

// split replaces n, which is locked, with two nodes. The left gets cut of its entries or
// children. It unlocks n.
func (n *node[K, V]) split(cut int) {
	old := run[K, V]{nodes: [2]*node[K, V]{n}}
	halves := old.regroup(cut)
	if !n.isRoot() {
		n.lockParent().replace(&old, &halves)
		return
	}
	root := n.asBranch() // the tree grows taller
	t := root.table.LoadRelaxed().with(slices.Clone(halves.bounds()), slices.Clone(halves.children()))
	root.adopt(t.children)
	root.publish(t, nil, t.children)
}

// merge tries to join n, which is locked, with a neighbour. It unlocks n.
func (n *node[K, V]) merge() {
	parent := n.lockParent()
	family := parent.table.LoadRelaxed()
	parent.unlock()
	n.unlock() // the neighbour may be on the left, and then its lock comes first
	if len(family.children) == 1 {
		parent.rebalance() // which finds n some neighbours
		return
	}

	i := min(slices.Index(family.children, n), len(family.children)-2)
	left, right := family.children[i], family.children[i+1]
	if !left.lockInTree() {
		return
	}
	if !right.lockInTree() {
		left.unlock()
		return
	}
	if parent = left.lockParent(); right.parent.LoadRelaxed() != parent { // another step has parted them
		parent.unlock()
		right.unlock()
		left.unlock()
		return
	}

	pair := run[K, V]{[2]*node[K, V]{left, right}, [1]K{family.bounds[i]}}
	cut, limit := left.size()+right.size(), branchMergeLimit()
	if n.isLeaf {
		limit = leafMergeLimit()
	}
	if drained := left.first && left.size() == 0; cut > limit && !drained {
		cut /= 2
	} else if !n.isLeaf && parent.isRoot() && parent.size() == 2 {
		t := pair.joinTables() // the tree grows shorter
		parent.adopt(t.children)
		parent.publish(t, pair.children(), nil)
		return
	}
	made := pair.regroup(cut)
	parent.replace(&pair, &made)
}

// lockParent locks and returns the parent of n, which is locked and in the tree.
func (n *node[K, V]) lockParent() *branch[K, V] {
	for {
		parent := n.parent.LoadAcquire() // pairs with the release in adopt
		parent.lock()
		if n.parent.LoadRelaxed() == parent {
			return parent
		}
		parent.unlock()
	}
}

// replace puts new nodes in the place of some of b's children. All are locked, and it
// unlocks them.
func (b *branch[K, V]) replace(old, made *run[K, V]) {
	t := b.table.LoadRelaxed()
	i := slices.Index(t.children, old.nodes[0])
	bounds := splice(t.bounds, i, i+len(old.bounds()), made.bounds())
	children := splice(t.children, i, i+len(old.children()), made.children())
	b.adopt(made.children())
	b.publish(t.with(bounds, children), old.children(), made.children())
}

// publish ends a step by giving b a new table. It unlocks b, and the old and new nodes.
//
// The old nodes are marked only afterwards, because whoever finds the mark starts again from
// the root, and must not have to wait for the new ones. Those have been locked from birth,
// so that a scan which finds no mark has missed no write.
func (b *branch[K, V]) publish(t *table[K, V], old, made []*node[K, V]) {
	b.table.Store(t) // pairs with the loads in leafBelow, leafToWrite, firstLeaf, descend and size
	for _, n := range old {
		n.retire()
	}
	for _, n := range made {
		n.unlock()
	}
	b.unlock()
	for _, n := range made {
		n.rebalance()
	}
	b.rebalance()
}

func (b *branch[K, V]) adopt(children []*node[K, V]) {
	for _, child := range children {
		child.parent.StoreRelease(b) // pairs with the acquire in lockParent
	}
}

// retire marks a locked node as having left the tree, and unlocks it.
func (n *node[K, V]) retire() {
	n.state.StoreRelease(uint64(n.ownState() | retired)) // pairs with the acquire in beginRead
	n.unlock()
}
