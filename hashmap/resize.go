package hashmap

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
)

// A resize halves the table, or makes it at least twice as large. It begins when a writer sets
// table.next, and is divided into parts, one for each segment of the smaller table. Every
// write claims a part and moves it, for as long as there are any. Whoever finishes the
// last makes the next table the map's own, and only then can another resize begin.
//
// Nobody waits for a resize to end. A key belongs to its old bucket until that is
// marked as moved, and to its new bucket from then on. The mark is the only way into
// the new bucket, so the mover can fill it without a lock.

// resize begins to replace t with a table of the given size, and moves one part.
func (r *root) resize(t *table, buckets uint) {
	if r.beginResize(t, buckets) {
		r.helpResize(t)
	}
}

// beginResize reports false if t has that size, is already being replaced, or is still
// being filled by the resize before.
func (r *root) beginResize(t *table, buckets uint) bool {
	if buckets == t.buckets() || r.table.LoadAcquire() != t || t.next.LoadRelaxed() != nil { // pairs with the write in endResize
		return false
	}
	var none *table
	return t.next.CompareExchange(&none, t.successor(buckets), core.Release, core.Relaxed) // pairs with the acquire in helpResize
}

// helpResize moves one part of t, and reports whether it left any unclaimed.
func (r *root) helpResize(t *table) (more bool) {
	next := t.next.LoadAcquire() // pairs with the write in beginResize
	parts := min(len(t.segments), len(next.segments))
	if int(t.claimed.LoadRelaxed()) >= parts {
		return false
	}
	part := int(t.claimed.FetchAdd(1, core.Relaxed))
	if part >= parts {
		return false
	}

	for i := part; i < len(next.segments); i += parts {
		next.allocate(i)
	}
	n := min(t.buckets(), next.buckets(), segmentBuckets())
	for i := range n {
		t.move(next, uint64(uint(part)*n+i))
	}

	if int(t.finished.FetchAdd(1, core.AcqRel)) == parts-1 { // pairs with itself in the other movers
		r.endResize(t, next)
	}
	return part < parts-1
}

// endResize makes next the map's table, unless there has been a Clear.
func (r *root) endResize(t, next *table) {
	t.latest.StoreRelease(next)                                   // pairs with the load in gate.lockBucket
	r.table.CompareExchange(&t, next, core.Release, core.Relaxed) // pairs with the load in beginResize, and those that reset names

	// If a mover was held up, next may be the wrong size already. The writes that
	// made it so may have been the last, so do not count on any to help.
	for more := r.beginResize(next, r.rightSize(next)); more; {
		more = r.helpResize(next)
	}
}

// move moves bucket first into next. If next is the smaller table, the bucket that
// merges with first moves at the same time.
func (t *table) move(next *table, first uint64) {
	end, step := uint64(t.buckets()), uint64(next.buckets())
	for i := first; i < end; i += step {
		t.bucket(i).lock(&t.parked)
		t.entries.copyEntries(t, i)
		if list := t.gates(i); list != nil {
			next.takeGates(list)
		}
	}
	for i := first; i < end; i += step {
		b := t.bucket(i)
		b.retag(&b.group, moved)
		// The old table stays until the resize ends, and must keep no value alive.
		t.entries.wipeEntries(&b.group)
		t.overflows(i).StoreRelease(nil) // pairs with the load in overflowAfter, whose caller then sees the mark
		b.unlock()
	}
}

// copyEntries adds the entries of the bucket at index, which is locked, to the next table.
func (*entriesOf[K, V]) copyEntries(from *table, index uint64) {
	b, next := from.bucket(index), from.next.LoadRelaxed()
	for g := &b.group; g != nil; g = from.groupAfter(b, g, index, overflowed) {
		tags := g.tags.LoadRelaxed()
		for s := occupied(tags); s != 0; s = s.rest() {
			slot := &slotsOf[K, V](g)[s.first()]
			key, value := slot.key.Get(), slot.value.Get()
			// The hash is new if the user has changed the key's bytes. Keep what is known of the old
			// one: only the buckets that this one becomes are allocated, and are this mover's to fill.
			hash := withTag(hashing.Of(&from.hasher, key), tagIn(tags, s.first()))&^uint64(from.mask) | index
			add(next, next.bucket(hash), hash, key, &value)
		}
	}
}

func (*entriesOf[K, V]) wipeEntries(g *group) {
	for i := range usedSlots() {
		wipe(&slotsOf[K, V](g)[i])
	}
}
