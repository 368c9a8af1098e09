package sortedmap

import (
	"cmp"
	"hash/maphash"
	"reflect"
	"strings"

	"github.com/fenceline-go/fenceline/internal/standin"
)

// An ordering is all that a map knows about its keys.
type ordering[K, V any] struct {
	compare func(a, b K) int

	// route returns the index of the child whose range has key. It is a function of its
	// own so that, for a natural order, it can compare without a call.
	route func(t *table[K, V], key K) int

	// hash gives equal keys the same tag. It is nil if only compare knows which are equal.
	hash func(key K) uint8
}

func (o *ordering[K, V]) tagOf(key K) uint8 {
	if o.hash == nil {
		return 0
	}
	return o.hash(key)
}

func orderingBy[K, V any](compare func(a, b K) int) ordering[K, V] {
	return ordering[K, V]{compare: compare, route: func(t *table[K, V], key K) int {
		lo, hi := 0, len(t.bounds)
		for lo < hi {
			if middle := int(uint(lo+hi) / 2); compare(key, t.bounds[middle]) < 0 {
				hi = middle
			} else {
				lo = middle + 1
			}
		}
		return lo
	}}
}

func naturalOrdering[K cmp.Ordered, V any]() ordering[K, V] {
	o := ordering[K, V]{compare: cmp.Compare[K], route: routeNumber[K, V], hash: hashKey[K]}
	if reflect.TypeFor[K]().Kind() == reflect.String {
		o.route = routeString[K, V]
	}
	if onePass, ok := any(strings.Compare).(func(a, b K) int); ok {
		o.compare = onePass
	}
	return o
}

// routeNumber is a binary search without branches, half of which the processor would
// guess wrong.
func routeNumber[K cmp.Ordered, V any](t *table[K, V], key K) int {
	bounds, lo := t.bounds, 0
	for n := len(bounds) + 1; n > 1; n -= n >> 1 { // the child is one of the n from lo
		lo += n >> 1 & -oneIf(!cmp.Less(key, bounds[lo+n>>1-1]))
	}
	return lo
}

func routeString[K cmp.Ordered, V any](t *table[K, V], key K) int {
	lo, hi := 0, len(t.bounds)
	for lo < hi {
		if middle := int(uint(lo+hi) / 2); key < t.bounds[middle] {
			hi = middle
		} else {
			lo = middle + 1
		}
	}
	return lo
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

var seed = maphash.MakeSeed()

func hashKey[K cmp.Ordered](key K) uint8 {
	if key != key || standin.Repeatable {
		return 0
	}
	return uint8(maphash.Comparable(seed, key))
}
