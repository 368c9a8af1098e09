package sortedmap

import "slices"

// A run is a node, or two neighbours and the bound between them.
type run[K, V any] struct {
	nodes [2]*node[K, V] // the second may be nil
	bound [1]K
}

func (r *run[K, V]) children() []*node[K, V] { return r.nodes[:1+oneIf(r.nodes[1] != nil)] }
func (r *run[K, V]) bounds() []K             { return r.bound[:oneIf(r.nodes[1] != nil)] }

// regroup copies the contents of r, which is locked, into new nodes, which are locked too.
// The first gets cut of the entries or children, and a second gets any others.
func (r *run[K, V]) regroup(cut int) (made run[K, V]) {
	if r.nodes[0].isLeaf {
		return r.regroupLeaves(cut)
	}
	all := r.joinTables()
	made.nodes[0] = newBranch(all.part(0, cut))
	if cut < len(all.children) {
		made.bound[0], made.nodes[1] = all.bounds[cut-1], newBranch(all.part(cut, len(all.children)))
	}
	return made
}

// joinTables returns one table of all the children of r, which is locked.
func (r *run[K, V]) joinTables() *table[K, V] {
	left := r.nodes[0].asBranch().table.LoadRelaxed()
	if r.nodes[1] == nil {
		return left
	}
	right := r.nodes[1].asBranch().table.LoadRelaxed()
	return left.with(slices.Concat(left.bounds, r.bounds(), right.bounds), slices.Concat(left.children, right.children))
}

// part copies the children from lo up to hi, so that they do not keep the others alive.
func (t *table[K, V]) part(lo, hi int) *table[K, V] {
	return t.with(slices.Clone(t.bounds[lo:hi-1]), slices.Clone(t.children[lo:hi]))
}

// with returns another table for the same kind of key.
func (t *table[K, V]) with(bounds []K, children []*node[K, V]) *table[K, V] {
	made := &table[K, V]{bounds: bounds, children: children, strings: t.strings}
	if t.strings {
		made.abbreviations = abbreviate(bounds)
	}
	return made
}

// splice returns a copy of s with other elements in the place of those from lo up to hi.
func splice[E any](s []E, lo, hi int, others []E) []E {
	spliced := make([]E, len(s)-(hi-lo)+len(others))
	copy(spliced, s[:lo])
	copy(spliced[lo:], others)
	copy(spliced[lo+len(others):], s[hi:])
	return spliced
}

func newBranch[K, V any](t *table[K, V]) *node[K, V] {
	b := new(branch[K, V])
	b.lockNew()
	b.table.StoreRelaxed(t)
	b.adopt(t.children)
	return &b.node
}

func (r *run[K, V]) regroupLeaves(cut int) (made run[K, V]) {
	// List the entries in order, and then deal them out.
	var slots [2 * leafSlots]*slot[K, V]
	var tags [3 * leafSlots]uint8 // with room to read a whole array from any of them
	n := 0
	for _, old := range r.children() {
		l, s := old.asLeaf(), old.ownState()
		var order, tagOf byteCopy
		l.order(s).load(&order)
		l.tags.load(&tagOf)
		for rank := range s.count() {
			slot := order.slot(rank)
			slots[n], tags[n] = &l.slots[slot], tagOf[slot]
			n++
		}
	}
	made.nodes[0] = newLeaf(slots[:cut], tags[:])
	if cut < n {
		made.bound[0], made.nodes[1] = slots[cut].key.Get(), newLeaf(slots[cut:n], tags[cut:])
	}
	made.nodes[0].first = r.nodes[0].first
	made.children()[len(made.bounds())].last = r.children()[len(r.bounds())].last
	return made
}

// newLeaf returns a locked leaf with copies of the given slots, in that order.
func newLeaf[K, V any](slots []*slot[K, V], tags []uint8) *node[K, V] {
	l := new(leaf[K, V])
	l.isLeaf = true
	l.lockNew()
	for i, from := range slots {
		l.slots[i].key.Set(from.key.Get())
		l.slots[i].value.Set(from.value.Get())
	}
	s := state(1)<<len(slots) - 1
	l.tags.store((*byteCopy)(tags))
	l.order(s).store(&inTurn)
	l.state.StoreRelaxed(uint64(s))
	return &l.node
}

// inTurn is the order of a new leaf.
var inTurn = func() (o byteCopy) {
	for rank := range o {
		o[rank] = uint8(rank)
	}
	return o
}()
