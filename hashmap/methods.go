package hashmap

// New returns an empty map with room for sizeHint entries. It never shrinks below
// that size, even in Clear. A hint of zero or less gives a zero Map. A hint that
// would take more than 1 GiB, or 256 MiB on a 32-bit machine, is lowered to fit;
// the map can still grow beyond it.
func New[K comparable, V any](sizeHint int) *Map[K, V] {
	m := &Map[K, V]{root: root{minBuckets: new(entriesOf[K, V]).layout().bucketsForHint(sizeHint)}}
	m.Clear()
	return m
}

// Swap sets the value for key. It returns the previous value, and whether there was one.
func (m *Map[K, V]) Swap(key K, value V) (previous V, loaded bool) {
	at, hash := m.lock(key)
	previous, loaded = valueAt[K, V](at)
	m.store(at, hash, key, &value)
	return previous, loaded
}

// LoadAndStore is [Map.Swap], except that it returns value itself if key was absent.
func (m *Map[K, V]) LoadAndStore(key K, value V) (actual V, loaded bool) {
	if actual, loaded = m.Swap(key, value); loaded {
		return actual, true
	}
	return value, false
}

// LoadOrStore returns the value for key and true, if there is one. Otherwise it
// stores value, and returns it and false. It takes no lock if it finds the key.
func (m *Map[K, V]) LoadOrStore(key K, value V) (actual V, loaded bool) {
	if actual, loaded = m.Load(key); loaded {
		return actual, true
	}
	at, hash := m.lock(key)
	if actual, loaded = valueAt[K, V](at); loaded {
		at.bucket.unlock()
		return actual, true
	}
	m.store(at, hash, key, &value)
	return value, false
}

// Delete removes key. It takes no lock if key is absent.
func (m *Map[K, V]) Delete(key K) { m.LoadAndDelete(key) }

// LoadAndDelete removes key. It returns the value, and whether there was one. It
// takes no lock if key is absent.
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	if value, loaded = m.load(key); !loaded {
		return value, false
	}
	at, hash := m.lock(key)
	value, loaded = valueAt[K, V](at)
	m.delete(at, hash)
	return value, loaded
}

// Clear removes every entry, in one step, by replacing the table.
//
// It does not wait for the writes that are under way. Such a write may count as
// having come before the Clear, and so leave nothing behind, although it returns later.
func (m *Map[K, V]) Clear() { m.root.reset(new(entriesOf[K, V])) }

func (r *root) reset(entries entryType) {
	var empty *table
	if r.minBuckets > 0 {
		empty = newTable(entries, r.minBuckets)
	}
	r.table.Store(empty) // pairs with the loads in Load, load, size, walk, tableWith and writableTable
}

// Size returns the number of entries. It is exact when no write is under way.
// Otherwise it may be off by as many as the writes that overlap the call.
func (m *Map[K, V]) Size() int { return m.root.size() }

func (r *root) size() int {
	t := r.table.Load() // pairs with the writes in reset, prepare and endResize
	if t == nil {
		return 0
	}
	return int(max(t.size(), 0))
}
