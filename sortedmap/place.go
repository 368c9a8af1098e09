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
	for p.leaf = m.leafFor(p.tree, key); !p.leaf.lockInTree(); {
		p.leaf = m.leafFor(p.tree, key)
	}
	returned := false
	defer p.leaf.unlockUnless(&returned)
	s := p.leaf.ownState()
	if p.slot, p.rank = m.find(p.leaf, s, key, p.tag); p.slot == absent && p.rank == unknown {
		_, p.rank = m.search(p.leaf, s, key)
	}
	if s.count() == 0 {
		m.keys.compare(key, key) // or a key that makes it panic could get in, and spoil every later call
	}
	returned = true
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
		l.isLeaf, l.first, l.last = true, true, true
		l.parent.StoreRelaxed(&t.root)
		t.root.table.StoreRelaxed(&table[K, V]{children: []*node[K, V]{&l.node}})
		m.tree.CompareAndSwap(nil, t) // pairs with the load in currentTree
	}
}
