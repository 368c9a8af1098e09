package hashmap

import (
	"math/bits"
	"reflect"
	"unsafe"
)

// Go compiles generic code again for each type of Map, and most of the map never touches a key
// or a value. So tables, buckets and groups are not generic. Each group is allocated with its
// slots behind it, and this file, which has all of the package's pointer arithmetic, finds them.

type (
	wholeBucket[K comparable, V any] struct {
		_     [0]func() // spares the compiler writing == for it
		head  bucket
		slots [groupSlots]slot[K, V]
	}
	wholeOverflow[K comparable, V any] struct {
		_     [0]func()
		head  overflow
		slots [groupSlots]slot[K, V]
	}
)

// slotsOf returns the slots of a group in a Map[K, V]. A group is the last field of its
// head, and no type is more strictly aligned, so there is no padding in between.
func slotsOf[K comparable, V any](g *group) *[groupSlots]slot[K, V] {
	return (*[groupSlots]slot[K, V])(unsafe.Add(unsafe.Pointer(g), unsafe.Sizeof(*g)))
}

// overflowOf returns the overflow that has g, which must not be a bucket's own group.
func overflowOf(g *group) *overflow {
	return (*overflow)(unsafe.Add(unsafe.Pointer(g), -int(unsafe.Offsetof(overflow{}.group))))
}

// bucket returns the bucket for hash. Any number gives one within the table.
func (t *table) bucket(hash uint64) *bucket { return t.bucketOfSize(hash, t.bucketSize) }

// bucketOfSize is faster for a caller that knows t.bucketSize as a constant.
func (t *table) bucketOfSize(hash uint64, size uintptr) *bucket {
	segment, i := t.segmentOf(hash)
	return (*bucket)(unsafe.Add(unsafe.Pointer(segment.buckets.Get()), uintptr(i)*size))
}

// An entryType does for a table the few things that depend on the types of its entries.
type entryType interface {
	layout() layout
	newBuckets(n uint) (first *bucket)
	newOverflow() *overflow
	copyEntries(from *table, index uint64)
	wipeEntries(g *group)
}

// entriesOf is the entryType of a Map[K, V].
type entriesOf[K comparable, V any] struct{}

type layout struct {
	keyType    reflect.Type
	bucketSize uintptr
	inPlace    bool // whether one store can replace a value
}

func (*entriesOf[K, V]) layout() layout {
	return layout{reflect.TypeFor[K](), unsafe.Sizeof(wholeBucket[K, V]{}), oneWord(reflect.TypeFor[V]())}
}

// oneWord reports whether a t is read and written by a single instruction, and so
// cannot be torn. However small a struct is, the compiler may copy it field by field.
func oneWord(t reflect.Type) bool {
	if kind := t.Kind(); kind == reflect.Struct || kind == reflect.Array {
		return t.Size() <= 1
	}
	return int(t.Size()) <= min(t.Align(), bits.UintSize/8)
}

func (*entriesOf[K, V]) newBuckets(n uint) *bucket {
	buckets := make([]wholeBucket[K, V], n)
	clear(buckets) // a fresh page that is read before it is written faults twice
	return &buckets[0].head
}

func (*entriesOf[K, V]) newOverflow() *overflow { return &new(wholeOverflow[K, V]).head }
