package sortedmap

// A place is where a key is, or would go, in a leaf that the writer has locked. Every
// write is a lock followed by a store, a remove or an unlock.
type place[K, V any] struct {
	tree *tree[K, V]
	leaf *leaf[K, V]
	slot int // or absent
	rank int // if the key is absent, and may be stored
	tag  uint8
}

// lock locks the leaf for key, and finds the key's place in it. It makes every call of
// compare that the write needs, so a panic in one comes before anything has changed.
func (m *Map[K, V]) lock(p *place[K, V], method string, key K) {
	p.tree, p.tag = m.writableTree(method), m.keys.tagOf(key)
	for p.leaf = m.leafToWrite(p.tree, key); !p.leaf.lockInTree(); {
		p.leaf = m.leafToWrite(p.tree, key)
	}
	returned := false
	defer p.leaf.unlockUnless(&returned)
	l, s := p.leaf, p.leaf.ownState()
	if l.last && s.count() > 0 && m.keys.compare(l.keyAt(s, s.count()-1), key) < 0 {
		p.slot, p.rank = absent, s.count() // the last step of leafToWrite's short cut
	} else if p.slot, p.rank = m.find(l, s, key, p.tag); p.slot == absent && p.rank == unknown {
		_, p.rank = m.search(l, s, key)
	}
	if s.count() == 0 {
		m.keys.compare(key, key) // or a key that makes it panic could get in, and spoil every later call
	}
	returned = true
}

// leafToWrite is leafBelow the root, with a short cut for the greatest keys. Keys are often
// times or serial numbers, and then one comparison in each branch is enough.
func (m *Map[K, V]) leafToWrite(t *tree[K, V], key K) *leaf[K, V] {
	n := &t.root.node
	for !n.isLeaf {
		table := n.asBranch().table.LoadAcquire() // pairs with the store in publish
		last := len(table.bounds)
		if last > 0 && m.keys.compare(key, table.bounds[last-1]) < 0 {
			return m.leafBelow(table.children[m.keys.route(table, key)], key)
		}
		n = table.children[last]
	}
	return n.asLeaf()
}

// lockInTree locks n, unless it has left the tree.
func (n *node[K, V]) lockInTree() bool {
	n.lock()
	if n.ownState()&retired != 0 {
		n.unlock()
		return false
	}
	return true
}

func (p *place[K, V]) load() (value V, ok bool) {
	if p.slot == absent {
		return value, false
	}
	return p.leaf.slots[p.slot].value.Get(), true
}

// delete removes the key if it is present, and unlocks the leaf.
func (p *place[K, V]) delete() {
	if p.slot == absent {
		p.leaf.unlock()
		return
	}
	p.tree.remove(p.leaf, p.slot)
}

// currentTree returns the map's tree, or nil if it has none.
func (m *Map[K, V]) currentTree(method string) *tree[K, V] {
	t := m.tree.Load() // pairs with the writes in Clear and writableTree
	if t == nil && m.keys.compare == nil {
		panic("sortedmap: Map." + method + ": the Map did not come from New or NewFunc")
	}
	return t
}

// writableTree returns the map's tree, after giving it one if need be.
func (m *Map[K, V]) writableTree(method string) *tree[K, V] {
	for {
		if t := m.currentTree(method); t != nil {
			return t
		}
		t, l := new(tree[K, V]), new(leaf[K, V])
		t.wipes = mayPoint[K]() || mayPoint[V]()
		l.isLeaf, l.first, l.last = true, true, true
		l.parent.StoreRelaxed(&t.root)
		t.root.table.StoreRelaxed(&table[K, V]{children: []*node[K, V]{&l.node}, strings: m.keys.strings})
		m.tree.CompareAndSwap(nil, t) // pairs with the load in currentTree
	}
}
