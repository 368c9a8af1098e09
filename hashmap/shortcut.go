package hashmap

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// Load and Store inline, and settle the usual case there: the key is in the first slot that has
// its tag. They leave every other case to the general code in map.go and write.go.

// Load returns the value stored for key, and whether there is one.
func (m *Map[K, V]) Load(key K) (value V, ok bool) {
	// This is the first round of load's loops, which takes a fifth less time without them.
	inline.Do(func() {
		if t := m.root.table.Load(); t != nil { // pairs with the writes in reset, prepare and endResize
			hash := hashing.Of(&t.hasher, key)
			b := t.bucketOfSize(hash, unsafe.Sizeof(wholeBucket[K, V]{}))
			version := b.beginRead()
			tags := b.tags.LoadAcquire() // pairs with the stores in add and retag
			if s := matching(tags, hash); s != 0 {
				slot := &slotsOf[K, V](&b.group)[s.first()]
				k := slot.key.Get()
				if core.CopyFromRacy(&value, &slot.value); b.unchanged(version) {
					if k == key {
						ok = true
						return
					}
				}
			} else if tags&overflowBit(hash) == 0 {
				return
			}
		}
		value, ok = m.load(key)
	})
	return value, ok
}

// Store sets the value for key.
func (m *Map[K, V]) Store(key K, value V) {
	inlineOuter(func() {
		t := m.root.writableTable(new(entriesOf[K, V]))
		hash := hashing.Of(&t.hasher, key) // may panic, so before the lock
		b := t.bucketOfSize(hash, unsafe.Sizeof(wholeBucket[K, V]{}))
		b.lock(&t.parked)
		if s := matching(b.tags.LoadRelaxed(), hash); s != 0 {
			if i := s.first(); slotsOf[K, V](&b.group)[i].key.Get() == key {
				if at := (lockedKey{t, b, &b.group, i}); unsafe.Sizeof(value) <= 8 && t.inPlace {
					overwrite[K](at, &value)
					b.unlock()
				} else {
					m.relocate(at, &value)
				}
				return
			}
		}
		m.findAndStore(t, b, hash, key, &value)
	})
}

// findAndStore is the rest of lock, and then store.
func (m *Map[K, V]) findAndStore(t *table, b *bucket, hash uint64, key K, value *V) {
	at := find[K, V](t, b, hash, key)
	if at.mayBeLoading(hash) {
		at = awaitLoader[K, V](at, hash, key)
	}
	m.store(at, hash, key, value)
}
