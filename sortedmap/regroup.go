package sortedmap

import "slices"

// regroup copies the contents of t's children, which are locked, into new nodes, which are
// locked too. The first gets cut of the entries or grandchildren, and a second gets any others.
func (t table[K, V]) regroup(cut int) table[K, V] {
	if t.children[0].isLeaf {
		return regroupLeaves(t.children, cut)
	}
	all := t.grandchildren()
	if cut == len(all.children) {
		return table[K, V]{children: []*node[K, V]{newBranch(all)}}
	}
	left := newBranch(table[K, V]{all.bounds[:cut-1], all.children[:cut]})
	right := newBranch(table[K, V]{all.bounds[cut:], all.children[cut:]})
	return table[K, V]{all.bounds[cut-1 : cut], []*node[K, V]{left, right}}
}

// grandchildren joins the tables of t's children, which are locked branches.
func (t table[K, V]) grandchildren() table[K, V] {
	all := *t.children[0].asBranch().table.LoadRelaxed()
	for i, bound := range t.bounds {
		next := t.children[i+1].asBranch().table.LoadRelaxed()
		all.bounds = slices.Concat(all.bounds, []K{bound}, next.bounds)
		all.children = slices.Concat(all.children, next.children)
	}
	return all
}

// clone returns a table that keeps no more memory alive than it needs.
func (t table[K, V]) clone() *table[K, V] {
	return &table[K, V]{slices.Clone(t.bounds), slices.Clone(t.children)}
}

func newBranch[K, V any](t table[K, V]) *node[K, V] {
	b := new(branch[K, V])
	b.lockNew()
	b.table.StoreRelaxed(t.clone())
	b.adopt(t.children)
	return &b.node
}

func regroupLeaves[K, V any](old []*node[K, V], cut int) table[K, V] {
	l, count := newLeaf[K, V](), 0
	l.first = old[0].first
	made := table[K, V]{children: append(make([]*node[K, V], 0, 2), &l.node)}
	for _, n := range old {
		from, s := n.asLeaf(), n.ownState()
		var order order
		from.order(s).load(&order)
		for rank := range s.count() {
			slot := order.slot(rank)
			key := from.slots[slot].key.Get()
			if count == cut && made.bounds == nil {
				l.seal(count)
				l, count = newLeaf[K, V](), 0
				made.bounds, made.children = []K{key}, append(made.children, &l.node)
			}
			l.fill(count, key, from.slots[slot].value.Get(), from.tags.get(slot))
			count++
		}
	}
	l.last = old[len(old)-1].last
	l.seal(count)
	return made
}

func newLeaf[K, V any]() *leaf[K, V] {
	l := new(leaf[K, V])
	l.isLeaf = true
	l.lockNew()
	return l
}

// seal makes the first count slots of a new leaf live, in that order.
func (l *leaf[K, V]) seal(count int) {
	s := state(1)<<count - 1
	l.order(s).store(&inTurn)
	l.state.StoreRelaxed(uint64(s))
}

var inTurn = func() (o order) {
	for rank := range o {
		o[rank] = uint8(rank)
	}
	return o
}()
