package hashmap

import (
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/counter"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// A table is an array of buckets, in segments so that no call has to allocate it all.
type table[K comparable, V any] struct {
	hasher   hashing.Hasher[K]
	buckets  uint // a power of two
	inPlace  bool // whether one store can replace a value
	segments []segment[K, V]
	*contents[K, V]

	next     core.Pointer[table[K, V]] // set when a resize begins
	claimed  core.Int32                // how many parts of the resize have been handed out
	finished core.Int32                // and how many of those are done
}

// A segment keeps the links to overflow groups apart from the buckets. Few lookups
// need them, and the collector skips buckets whose entries have no pointers.
type segment[K comparable, V any] struct {
	buckets   core.Plain[*bucket[K, V]] // the first of them
	overflows core.Plain[[]core.Pointer[overflow[K, V]]]
}

// segmentBuckets is how many buckets are allocated at once, and how many of the smaller
// table's buckets one write deals with during a resize. It is a power of two. With 1,024,
// a segment fills whole pages whatever the size of a bucket.
func segmentBuckets() uint { return uint(standin.Size(1024, 1)) }

// The contents are what a table hands on to the next in a resize. Clear starts anew.
type contents[K comparable, V any] struct {
	size   counter.Counter
	strays core.Pointer[stray[K, V]]
}

// A stray is an entry whose key is not equal to itself, such as NaN. No lookup can
// find it and it has no stable hash, so it goes on a list that only Range reads.
type stray[K comparable, V any] struct {
	entry core.Plain[entry[K, V]]
	next  *stray[K, V]
}

type entry[K comparable, V any] struct {
	value V
	key   K
}

// newTable returns an empty table with a new seed.
func newTable[K comparable, V any](buckets uint) *table[K, V] {
	t := newBareTable(buckets, hashing.New[K](), new(contents[K, V]))
	for i := range t.segments {
		t.allocate(i)
	}
	return t
}

// newBareTable returns a table whose segments are still to be allocated.
func newBareTable[K comparable, V any](buckets uint, hasher hashing.Hasher[K], c *contents[K, V]) *table[K, V] {
	segments := make([]segment[K, V], max(buckets/segmentBuckets(), 1))
	return &table[K, V]{hasher: hasher, buckets: buckets, inPlace: oneWord[V](), segments: segments, contents: c}
}

// oneWord reports whether a V is read and written by a single instruction, and so
// cannot be torn. However small a struct is, the compiler may copy it field by field.
func oneWord[V any]() bool {
	t := reflect.TypeFor[V]()
	if kind := t.Kind(); kind == reflect.Struct || kind == reflect.Array {
		return t.Size() <= 1
	}
	return int(t.Size()) <= min(t.Align(), bits.UintSize/8)
}

func (t *table[K, V]) allocate(i int) {
	n := min(t.buckets, segmentBuckets())
	buckets := make([]bucket[K, V], n)
	clear(buckets) // a fresh page that is read before it is written faults twice
	t.segments[i].buckets.Set(&buckets[0])
	t.segments[i].overflows.Set(make([]core.Pointer[overflow[K, V]], n))
}

// index picks a bucket by the low bits of the hash. So bucket i of a table of n
// buckets is buckets i and i+n of a table twice the size.
func (t *table[K, V]) index(hash uint64) uint { return uint(hash) & (t.buckets - 1) }

func (t *table[K, V]) bucket(i uint) *bucket[K, V] {
	n := segmentBuckets()
	first := t.segments[i/n].buckets.Get()
	return (*bucket[K, V])(unsafe.Add(unsafe.Pointer(first), uintptr(i%n)*unsafe.Sizeof(*first)))
}

// overflows returns the head of the list of bucket i's overflow groups.
func (t *table[K, V]) overflows(i uint) *core.Pointer[overflow[K, V]] {
	n := segmentBuckets()
	return &t.segments[i/n].overflows.Get()[i%n]
}

// addOverflow puts an entry in an overflow group of b, which is the bucket for hash
// and is locked. It reports whether that took a new group.
func (t *table[K, V]) addOverflow(b *bucket[K, V], hash uint64, key K, value V) (extended bool) {
	b.tags.StoreRelease(b.tags.LoadRelaxed() | overflowBit(hash)) // pairs with the loads of tags in Load, search and copyBucket
	link := t.overflows(t.index(hash))
	for o := link.LoadRelaxed(); o != nil; o = link.LoadRelaxed() {
		if t.tryAdd(&o.group, hash, key, value) {
			return false
		}
		link = &o.next
	}
	o := new(overflow[K, V])
	t.tryAdd(&o.group, hash, key, value)
	link.StoreRelease(o) // the linearization point; pairs with the loads of links in search and copyBucket
	return true
}

// unlink drops an empty overflow group from b, which is the bucket for hash and is
// locked. A reader that is in the group can still go on to the next.
func (t *table[K, V]) unlink(b *bucket[K, V], hash uint64, empty *group[K, V]) {
	head := t.overflows(t.index(hash))
	link := head
	for &link.LoadRelaxed().group != empty {
		link = &link.LoadRelaxed().next
	}
	link.StoreRelease(link.LoadRelaxed().next.LoadRelaxed()) // pairs with the loads of links in search and copyBucket
	if head.LoadRelaxed() == nil {
		b.tags.StoreRelease(b.tags.LoadRelaxed() &^ overflowed) // pairs with the loads of tags in Load, search and copyBucket
	}
}

func (c *contents[K, V]) addStray(key K, value V) {
	s := new(stray[K, V])
	s.entry.Set(entry[K, V]{value, key})
	for !c.strays.CompareExchange(&s.next, s, core.Release, core.Relaxed) { // pairs with the load in Range
	}
}
