package hashmap

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/counter"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A table is an array of buckets, in segments so that no call has to allocate it all.
type table struct {
	hasher   hashing.Hasher
	mask     uint // the number of buckets, which is a power of two, less one
	segments []segment
	layout
	entries entryType
	*contents

	next     core.Pointer[table] // set when a resize begins
	claimed  core.Int32          // how many parts of the resize have been handed out
	finished core.Int32          // and how many of those are done
	parked   core.Int32          // how many goroutines are parked on the buckets' locks
}

// A segment keeps the links to overflow groups apart from the buckets. Few lookups
// need them, and the collector skips buckets whose entries have no pointers.
type segment struct {
	buckets   core.Plain[*bucket] // the first of them
	overflows core.Plain[[]core.Pointer[overflow]]
	gates     core.Pointer[[]gateList] // nil until one of the buckets has a gate
}

// segmentBuckets is how many buckets are allocated at once, and how many of the smaller
// table's buckets one write deals with during a resize. It is a power of two. With 1,024,
// a segment fills whole pages whatever the size of a bucket.
func segmentBuckets() uint { return uint(standin.Size(1024, 1)) }

// The contents are what a table hands on to the next in a resize. Clear starts anew.
type contents struct {
	sizes      [fewestBuckets]counter.Counter // their sum is the number of entries
	extraGates core.Int32                     // how many gates were added to a bucket that had one
	latest     core.Pointer[table]            // the map's table, unless there has been a Clear
	strays     core.Pointer[stray]
}

// A stray is an entry whose key is not equal to itself, such as NaN. No lookup can
// find it and it has no stable hash, so it goes on a list that only Range reads.
type stray struct {
	slot any // a *slot[K, V]
	next *stray
}

// newTable returns an empty table with a new seed.
func newTable(entries entryType, buckets uint) *table {
	t := &table{mask: buckets - 1, segments: newSegments(buckets), layout: entries.layout(), entries: entries, contents: new(contents)}
	t.hasher = hashing.New(t.keyType)
	t.latest.StoreRelaxed(t)
	for i := range t.segments {
		t.allocate(i)
	}
	return t
}

// successor returns a table for t's contents, whose segments are still to be allocated.
func (t *table) successor(buckets uint) *table {
	return &table{hasher: t.hasher, mask: buckets - 1, segments: newSegments(buckets), layout: t.layout, entries: t.entries, contents: t.contents}
}

func newSegments(buckets uint) []segment { return make([]segment, max(buckets/segmentBuckets(), 1)) }

func (t *table) allocate(segment int) {
	n := min(t.buckets(), segmentBuckets())
	t.segments[segment].buckets.Set(t.entries.newBuckets(n))
	t.segments[segment].overflows.Set(make([]core.Pointer[overflow], n))
}

func (t *table) buckets() uint { return t.mask + 1 }

// index picks a bucket by the low bits of the hash. So bucket i of a table of n buckets is
// buckets i and i+n of a table twice the size, and an index can stand in for a hash.
func (t *table) index(hash uint64) uint { return uint(hash) & t.mask }

// segmentOf returns the segment with the bucket for hash, and the bucket's place in it.
func (t *table) segmentOf(hash uint64) (*segment, uint) {
	i, n := t.index(hash), segmentBuckets()
	return &t.segments[i/n], i % n
}

// overflows returns the head of the list of overflow groups in the bucket for hash.
func (t *table) overflows(hash uint64) *core.Pointer[overflow] {
	segment, i := t.segmentOf(hash)
	return &segment.overflows.Get()[i]
}

// groupAfter returns the group that follows g in b, which is the bucket for hash, or nil. It
// also returns nil if b has none of the given overflow bits.
func (t *table) groupAfter(b *bucket, g *group, hash, bits uint64) *group {
	return inline.Call(func() *group {
		if b.tags.LoadRelaxed()&bits == 0 {
			return nil
		}
		return t.overflowAfter(b, g, hash)
	})
}

func (t *table) overflowAfter(b *bucket, g *group, hash uint64) *group {
	link := t.overflows(hash)
	if g != &b.group {
		link = &overflowOf(g).next
	}
	if o := link.LoadAcquire(); o != nil { // pairs with the stores in overflowWithRoom, prune and move
		return &o.group
	}
	return nil
}

// hasRoom reports whether an entry may be added to a group with these tags.
func (t *table) hasRoom(tags uint64) bool {
	room := free(tags)
	if !t.inPlace {
		room = room.rest() // relocate needs a spare slot
	}
	return room != 0
}

// overflowWithRoom returns a group for a key that does not fit in b's own, and whether
// it is a new one. b is the bucket for hash, and is locked.
func (t *table) overflowWithRoom(b *bucket, hash uint64) (g *group, extended bool) {
	b.tags.StoreRelease(b.tags.LoadRelaxed() | overflowBit(hash)) // pairs with the loads of tags in Load, load and copyBucket
	link := t.overflows(hash)
	for o := link.LoadRelaxed(); o != nil; o = link.LoadRelaxed() {
		if t.hasRoom(o.tags.LoadRelaxed()) {
			return &o.group, false
		}
		link = &o.next
	}
	o := t.entries.newOverflow()
	link.StoreRelease(o) // pairs with the load in overflowAfter
	return &o.group, true
}

// prune drops the empty overflow groups from b, which is the bucket for hash and is
// locked. A reader that is in such a group can still go on to the next.
func (t *table) prune(b *bucket, hash uint64) {
	head := t.overflows(hash)
	for link, o := head, head.LoadRelaxed(); o != nil; o = o.next.LoadRelaxed() {
		if o.tags.LoadRelaxed() == 0 {
			link.StoreRelease(o.next.LoadRelaxed()) // pairs with the load in overflowAfter
		} else {
			link = &o.next
		}
	}
	if head.LoadRelaxed() == nil {
		b.tags.StoreRelease(b.tags.LoadRelaxed() &^ overflowed) // pairs with the loads of tags in Load, load and copyBucket
	}
}

func (c *contents) sizeFor(hash uint64) *counter.Counter { return &c.sizes[hash%fewestBuckets] }

func (c *contents) size() (n int64) {
	for i := range c.sizes {
		n += c.sizes[i].Value()
	}
	return n
}

func (c *contents) addStray(slot any) {
	s := &stray{slot: slot}
	for !c.strays.CompareExchange(&s.next, s, core.Release, core.Relaxed) { // pairs with the load in Range
	}
}
