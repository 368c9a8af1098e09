package hashmap

import (
	"math/bits"
	"runtime"
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// A resize doubles or halves the table. It begins when a writer sets table.next,
// and is divided into parts, one for each segment of the smaller table. Every write
// claims a part and moves it, for as long as there are any. Whoever finishes the
// last makes the next table the map's own, and only then can another resize begin.
//
// Nobody waits for a resize to end. A key belongs to its old bucket until that is
// marked as moved, and to its new bucket from then on. The mark is the only way into
// the new bucket, so the mover can fill it without a lock.

// maxLoad is the number of entries for each bucket at which a table grows: one
// short of a full group.
func maxLoad[V any]() int {
	if oneWord[V]() {
		return usedSlots() - 1
	}
	return max(usedSlots()-2, 1)
}

const (
	maxBuckets   = 1 << 30
	maxHintBytes = 1 << (26 + bits.UintSize/16) // 1 GiB, or 256 MiB with 32 bits
)

// bucketsFor returns the size of a table that takes n entries without growing.
func bucketsFor[K comparable, V any](n int) uint {
	if n <= 0 {
		return 0
	}
	buckets := uint(1)
	for int(buckets)*maxLoad[V]() < n && unsafe.Sizeof(bucket[K, V]{}) <= maxHintBytes/uintptr(2*buckets) {
		buckets *= 2
	}
	return buckets
}

func (m *Map[K, V]) growIfCrowded(t *table[K, V]) {
	size, limit := t.size.Value(), int64(t.buckets)*int64(maxLoad[V]())
	if size <= limit || t.buckets == maxBuckets {
		return
	}
	m.resize(t, 2*t.buckets)
	if size > 4*limit {
		runtime.Gosched() // a mover must be descheduled, and buckets grow long until it runs
	}
}

// A table shrinks at 1/shrinkRatio of the load at which it grows. Below shrinkFloor
// buckets, that would save too little.
func shrinkRatio() int  { return standin.Size(8, 1) }
func shrinkFloor() uint { return uint(standin.Size(8, 1)) }

func (m *Map[K, V]) shrinkIfSparse(t *table[K, V]) {
	if t.buckets > max(m.minBuckets, shrinkFloor()) &&
		t.size.Value()*int64(shrinkRatio()) < int64(t.buckets)*int64(maxLoad[V]()) {
		m.resize(t, t.buckets/2)
	}
}

// resize begins to replace t, unless that has begun or t is still being filled by
// the resize before.
func (m *Map[K, V]) resize(t *table[K, V], buckets uint) {
	if m.table.LoadAcquire() != t || t.next.LoadRelaxed() != nil { // pairs with the write in helpResize
		return
	}
	var none *table[K, V]
	if t.next.CompareExchange(&none, newBareTable(buckets, t.hasher, t.contents), core.Release, core.Relaxed) { // pairs with the acquire in helpResize
		m.helpResize(t)
	}
}

// helpResize moves one part of t, if any is left to claim.
func (m *Map[K, V]) helpResize(t *table[K, V]) {
	next := t.next.LoadAcquire() // pairs with the write in resize
	parts := min(len(t.segments), len(next.segments))
	if int(t.claimed.LoadRelaxed()) >= parts {
		return
	}
	part := int(t.claimed.FetchAdd(1, core.Relaxed))
	if part >= parts {
		return
	}

	for i := part; i < len(next.segments); i += parts {
		next.allocate(i)
	}
	n := min(t.buckets, next.buckets, segmentBuckets())
	for i := range n {
		t.move(next, uint(part)*n+i)
	}

	if int(t.finished.FetchAdd(1, core.AcqRel)) == parts-1 { // pairs with itself in the other movers
		m.table.CompareExchange(&t, next, core.Release, core.Relaxed) // fails after a Clear; pairs with every load of m.table
	}
}

// move moves bucket first into next. If next is the smaller table, the bucket that
// merges with first moves at the same time.
func (t *table[K, V]) move(next *table[K, V], first uint) {
	for i := first; i < t.buckets; i += next.buckets {
		b := t.bucket(i)
		b.lock()
		next.addAll(&b.group)
		for o := t.overflows(i).LoadRelaxed(); o != nil; o = o.next.LoadRelaxed() {
			next.addAll(&o.group)
		}
	}
	for i := first; i < t.buckets; i += next.buckets {
		b := t.bucket(i)
		b.retag(&b.group, moved)
		// The old table stays until the resize ends, and must keep no value alive.
		wipe(b.slots[:usedSlots()])
		t.overflows(i).StoreRelease(nil) // a reader that misses its key for this sees the new version
		b.unlock()
	}
}

// addAll copies the entries of a group in the table before t.
func (t *table[K, V]) addAll(g *group[K, V]) {
	for s := occupied(g.tags.LoadRelaxed()); s != 0; s = s.rest() {
		slot := &g.slots[s.first()]
		key, value := slot.key.Get(), slot.value.Get()
		hash := t.hasher.Hash(key)
		if b := t.bucket(t.index(hash)); !t.tryAdd(&b.group, hash, key, value) {
			t.addOverflow(b, hash, key, value)
		}
	}
}
