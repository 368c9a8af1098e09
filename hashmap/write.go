package hashmap

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A lockedKey is where a key is, or would go, in a bucket that the writer has locked.
// Every write is a lock followed by a store, a delete or an unlock.
//
// The compiler keeps no more than four fields in registers, so the hash goes beside it.
type lockedKey struct {
	table  *table
	bucket *bucket
	group  *group // nil if the key is absent
	slot   int
}

func (at lockedKey) present() bool { return at.group != nil }

// lock locks the bucket for key once no loader is at work on the key, and looks it up.
func (m *Map[K, V]) lock(key K) (at lockedKey, hash uint64) {
	at, hash = m.lockBucket(key)
	if at.mayBeLoading(hash) {
		at = awaitLoader[K, V](at, hash, key)
	}
	return at, hash
}

// lockBucket locks the bucket for key, and looks the key up.
func (m *Map[K, V]) lockBucket(key K) (at lockedKey, hash uint64) {
	t := m.root.writableTable(new(entriesOf[K, V]))
	hash = hashing.Of(&t.hasher, key) // may panic, so before the lock
	b := t.bucket(hash)
	b.lock(&t.parked)
	return find[K, V](t, b, hash, key), hash
}

// find looks for key in b, which is the bucket for hash and is locked. If b has moved,
// it exchanges the lock for that of the new bucket.
func find[K comparable, V any](t *table, b *bucket, hash uint64, key K) lockedKey {
	if b.hasMoved() {
		b.unlock()
		t, b = t.next.LoadRelaxed().lock(hash)
	}
	for g := &b.group; g != nil; g = t.groupAfter(b, g, hash, overflowBit(hash)) {
		for s := matching(g.tags.LoadRelaxed(), hash); s != 0; s = s.rest() {
			if i := s.first(); slotsOf[K, V](g)[i].key.Get() == key {
				return lockedKey{t, b, g, i}
			}
		}
	}
	return lockedKey{table: t, bucket: b}
}

// lock locks the bucket for hash, in t or in the later table to which it has moved.
func (t *table) lock(hash uint64) (*table, *bucket) {
	for ; ; t = t.next.LoadRelaxed() {
		b := t.bucket(hash)
		b.lock(&t.parked)
		if !b.hasMoved() {
			return t, b
		}
		b.unlock()
	}
}

// writableTable returns the map's table, after doing a writer's share of any resize.
func (r *root) writableTable(entries entryType) *table {
	return inline.Call(func() *table {
		t := r.table.Load() // pairs with the writes in reset, prepare and endResize
		if t != nil {
			if t.next.LoadRelaxed() == nil {
				return t
			}
		}
		return r.prepare(t, entries)
	})
}

// prepare helps to resize t. If t is nil, it gives the map a table, unless another writer is quicker.
func (r *root) prepare(t *table, entries entryType) *table {
	if t != nil {
		r.helpResize(t)
		return t
	}
	first := newTable(entries, fewestBuckets)
	if r.table.CompareExchange(&t, first, core.SeqCst, core.Acquire) { // pairs with the loads in Load, load, size, walk, tableWith and writableTable
		return first
	}
	return t
}

// valueAt returns the key's value, and whether it has one.
func valueAt[K comparable, V any](at lockedKey) (value V, ok bool) {
	if at.present() {
		return slotsOf[K, V](at.group)[at.slot].value.Get(), true
	}
	return value, false
}

// store sets the key's value, and unlocks the bucket.
func (m *Map[K, V]) store(at lockedKey, hash uint64, key K, value *V) {
	t, extended := at.table, false
	switch {
	case at.present() && t.inPlace:
		overwrite[K](at, value)
		at.bucket.unlock()
		return
	case at.present():
		m.relocate(at, value)
		return
	case key == key:
		extended = add(t, at.bucket, hash, key, value)
	default:
		s := new(slot[K, V])
		s.key.Set(key)
		core.CopyToRacy(&s.value, value)
		t.addStray(s)
	}
	at.bucket.unlock()
	t.sizeFor(hash).Inc()
	if extended { // summing the size is too dear to do for every entry
		m.root.growIfCrowded(t)
	}
}

// delete removes the key if it is present, and unlocks the bucket.
func (m *Map[K, V]) delete(at lockedKey, hash uint64) {
	if !at.present() {
		at.bucket.unlock()
		return
	}
	remove[K, V](at.bucket, at.group, at.slot)
	t, b := at.table, at.bucket
	if at.group != &b.group {
		t.prune(b, hash)
	}
	emptied := b.tags.LoadRelaxed() == 0
	b.unlock()
	t.sizeFor(hash).Dec()
	if emptied {
		m.root.shrinkIfSparse(t)
	}
}
