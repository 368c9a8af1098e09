package sortedmap

// Swap sets the value for key. It returns the previous value, and whether there was one.
func (m *Map[K, V]) Swap(key K, value V) (previous V, loaded bool) {
	var p place[K, V]
	m.lock(&p, "Swap", key)
	previous, loaded = p.load()
	m.store(&p, key, value)
	return previous, loaded
}

// LoadOrStore returns the value for key and true, if there is one. Otherwise it stores
// value, and returns it and false. It takes no lock if it finds the key.
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	if m.currentTree("LoadOrStore") != nil {
		if actual, loaded = m.Load(key); loaded {
			return actual, true
		}
	}
	var p place[K, V]
	m.lock(&p, "LoadOrStore", key)
	if actual, loaded = p.load(); loaded {
		p.leaf.unlock()
		return actual, true
	}
	m.store(&p, key, value)
	return value, false
}

// Delete removes key.
func (m *Map[K, V]) Delete(key K) { m.loadAndDelete("Delete", key) }

// LoadAndDelete removes key. It returns the value, and whether there was one.
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	return m.loadAndDelete("LoadAndDelete", key)
}

func (m *Map[K, V]) loadAndDelete(method string, key K) (value V, loaded bool) {
	if m.currentTree(method) == nil {
		return value, false
	}
	var p place[K, V]
	m.lock(&p, method, key)
	value, loaded = p.load()
	p.delete()
	return value, loaded
}

// PopMin removes the entry with the least key. It returns that entry, and whether there
// was one. Each entry goes to one caller, so the map can serve as a priority queue.
func (m *Map[K, V]) PopMin() (key K, value V, ok bool) {
	t := m.currentTree("PopMin")
	if t == nil {
		return key, value, false
	}
	for {
		// No key can get in front while the first leaf is locked.
		l := t.firstLeaf()
		if !l.lockInTree() {
			continue
		}
		if s := l.ownState(); s.count() > 0 {
			slot := int(l.order(s).get(0))
			key, value = l.slots[slot].key.Get(), l.slots[slot].value.Get()
			t.remove(l, slot)
			return key, value, true
		}
		l.unlock()
		if l.last {
			return key, value, false
		}
		l.rebalance() // as the writer that emptied it is about to
	}
}

func (t *tree[K, V]) firstLeaf() *leaf[K, V] {
	n := &t.root.node
	for !n.isLeaf {
		n = n.asBranch().table.LoadAcquire().children[0] // pairs with the store in publish
	}
	return n.asLeaf()
}

// Clear removes every entry, in one step, by letting go of the tree.
//
// It does not wait for the writes that are under way. Such a write may count as having
// come before the Clear, and so leave nothing behind, although it returns later.
func (m *Map[K, V]) Clear() {
	if m.currentTree("Clear") != nil {
		m.tree.Store(nil) // pairs with the load in currentTree
	}
}

// Size returns the number of entries. It is exact when no write is under way. Otherwise
// it may be off by as many as the writes that overlap the call.
func (m *Map[K, V]) Size() int {
	t := m.currentTree("Size")
	if t == nil {
		return 0
	}
	return int(max(t.size.Value(), 0))
}
