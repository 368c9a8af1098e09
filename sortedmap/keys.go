package sortedmap

import (
	"cmp"
	"hash/maphash"
	"reflect"
	"strings"

	"github.com/fenceline-go/fenceline/internal/standin"
)

// An ordering is all that a map knows about its keys. Only compare is essential. The rest
// lets integers and strings be found with fewer calls of it.
type ordering[K, V any] struct {
	compare func(a, b K) int
	route   func(t *table[K, V], key K) int // the index of the child whose range has key
	hash    func(key K) uint8               // nil if only compare knows which keys are equal
	strings bool                            // whether route needs a table's abbreviations
}

// tagOf gives equal keys the same tag.
func (o *ordering[K, V]) tagOf(key K) uint8 {
	if o.hash == nil {
		return 0
	}
	return o.hash(key)
}

func orderingBy[K, V any](compare func(a, b K) int) ordering[K, V] {
	return ordering[K, V]{
		compare: compare,
		route:   func(t *table[K, V], key K) int { return countBy(t.bounds, key, compare) },
	}
}

func naturalOrdering[K cmp.Ordered, V any]() ordering[K, V] {
	switch reflect.TypeFor[K]().Kind() {
	case reflect.String:
		return stringOrdering[K, V]()
	case reflect.Float32, reflect.Float64: // equal keys may differ in their bits, and < ignores NaN
		return orderingBy[K, V](cmp.Compare[K])
	}
	const golden = 0x9e3779b97f4a7c15 // 2⁶⁴ over the golden ratio, as in Knuth's multiplicative hash
	return ordering[K, V]{
		compare: func(a, b K) int { return oneIf(a > b) - oneIf(a < b) },
		route:   func(t *table[K, V], key K) int { return count(t.bounds, key) },
		hash:    func(key K) uint8 { return uint8(bitsOf(key) * golden >> 56) },
	}
}

func stringOrdering[K, V any]() ordering[K, V] {
	compare := func(a, b K) int { return strings.Compare(asString(a), asString(b)) }
	o := ordering[K, V]{compare: compare, strings: true, route: func(t *table[K, V], key K) int {
		lo, hi := t.abbreviations.narrow(asString(key))
		if lo == hi {
			return lo
		}
		return lo + countBy(t.bounds[lo:hi], key, compare)
	}}
	if !standin.Repeatable {
		o.hash = func(key K) uint8 { return uint8(maphash.String(seed, asString(key))) }
	}
	return o
}

var seed = maphash.MakeSeed()

// countBy returns how many of the sorted bounds are at most key.
func countBy[K any](bounds []K, key K, compare func(a, b K) int) int {
	lo, hi := 0, len(bounds)
	for lo < hi {
		if middle := int(uint(lo+hi) / 2); compare(key, bounds[middle]) < 0 {
			hi = middle
		} else {
			lo = middle + 1
		}
	}
	return lo
}

// count is countBy for integers. It looks at every eighth bound, and then at seven in
// between. That is more than a binary search would, but the processor can compare them all
// at once, and has no branch to guess.
func count[N cmp.Ordered](bounds []N, key N) (n int) {
	if len(bounds) < 8 {
		for _, bound := range bounds {
			n += oneIf(bound <= key)
		}
		return n
	}
	for i := uint(7); i < uint(len(bounds)); i += 8 {
		n += oneIf(bounds[i] <= key)
	}
	n = min(8*n, len(bounds)-7)
	b := (*[7]N)(bounds[n:])
	return n + oneIf(b[0] <= key) + oneIf(b[1] <= key) + oneIf(b[2] <= key) + oneIf(b[3] <= key) +
		oneIf(b[4] <= key) + oneIf(b[5] <= key) + oneIf(b[6] <= key)
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}
