package hashmap

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A lockedKey is where a key is, or would go, in a bucket that the writer has locked.
// Every write is a lock followed by a store, a delete or an unlock.
//
// The compiler keeps no more than four fields in registers, so the hash goes beside it.
type lockedKey[K comparable, V any] struct {
	table  *table[K, V]
	bucket *bucket[K, V]
	group  *group[K, V] // nil if the key is absent
	slot   int
}

// lock locks the bucket for key, and looks the key up.
func (m *Map[K, V]) lock(key K) (p lockedKey[K, V], hash uint64) {
	t := m.writableTable()
	hash = t.hasher.Hash(key) // may panic, so before the lock
	b := t.bucket(t.index(hash))
	b.lock()
	return t.locate(b, hash, key), hash
}

// locate looks for key in b, which is the bucket for hash and is locked. If b has
// moved, it exchanges the lock for that of the new bucket.
func (t *table[K, V]) locate(b *bucket[K, V], hash uint64, key K) lockedKey[K, V] {
	for b.tags.LoadRelaxed() == moved {
		b.unlock()
		t = t.next.LoadRelaxed()
		b = t.bucket(t.index(hash))
		b.lock()
	}
	for g, link := &b.group, t.overflows(t.index(hash)); ; {
		for s := matching(g.tags.LoadRelaxed(), hash); s != 0; s = s.rest() {
			if i := s.first(); g.slots[i].key.Get() == key {
				return lockedKey[K, V]{t, b, g, i}
			}
		}
		if b.tags.LoadRelaxed()&overflowBit(hash) == 0 || link.LoadRelaxed() == nil {
			return lockedKey[K, V]{table: t, bucket: b}
		}
		o := link.LoadRelaxed()
		g, link = &o.group, &o.next
	}
}

// writableTable returns the map's table, after doing a writer's share of any resize.
func (m *Map[K, V]) writableTable() *table[K, V] {
	return inline.Call(func() *table[K, V] {
		t := m.table.Load() // pairs with the writes in Clear, firstTable and helpResize
		if t == nil {
			return m.firstTable()
		}
		if t.next.LoadRelaxed() != nil {
			m.helpResize(t)
		}
		return t
	})
}

// firstTable gives an empty map a table, unless another writer is quicker.
func (m *Map[K, V]) firstTable() *table[K, V] {
	var theirs *table[K, V]
	ours := newTable[K, V](1)
	if m.table.CompareExchange(&theirs, ours, core.SeqCst, core.Acquire) { // pairs with every load of m.table
		return ours
	}
	return theirs
}

func (p lockedKey[K, V]) load() (value V, ok bool) {
	if p.group == nil {
		return value, false
	}
	return p.group.slots[p.slot].value.Get(), true
}

// store sets the key's value, and unlocks the bucket.
func (m *Map[K, V]) store(p lockedKey[K, V], hash uint64, key K, value V) {
	if p.group == nil {
		m.insert(p.table, p.bucket, hash, key, value)
		return
	}
	p.table.replace(p.bucket, p.group, p.slot, value)
	p.bucket.unlock()
}

// insert adds a key that is absent, and unlocks its bucket.
func (m *Map[K, V]) insert(t *table[K, V], b *bucket[K, V], hash uint64, key K, value V) {
	extended := false
	if key != key {
		t.addStray(key, value)
	} else if !t.tryAdd(&b.group, hash, key, value) {
		extended = t.addOverflow(b, hash, key, value)
	}
	b.unlock()
	t.size.Inc()
	if extended { // summing the size is too dear to do for every entry
		m.growIfCrowded(t)
	}
}

// delete removes the key if it is present, and unlocks the bucket.
func (m *Map[K, V]) delete(p lockedKey[K, V], hash uint64) {
	t, b, g := p.table, p.bucket, p.group
	if g == nil {
		b.unlock()
		return
	}
	b.remove(g, p.slot)
	if g != &b.group && g.tags.LoadRelaxed() == 0 {
		t.unlink(b, hash, g)
	}
	emptied := b.tags.LoadRelaxed() == 0
	b.unlock()
	t.size.Dec()
	if emptied {
		m.shrinkIfSparse(t)
	}
}
