//go:build !modelcheck

package hashing

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

// A typed Hasher knows the type of its keys.
type typed[K comparable] struct{ Hasher }

func hasherOf[K comparable]() *typed[K] { return &typed[K]{New(reflect.TypeFor[K]())} }

func (h *typed[K]) Hash(key K) uint64 { return Of(&h.Hasher, key) }

// unevenness sorts hashes into 64 bins by some of their bits, and returns the
// chi-squared statistic. For random hashes it is about 63, and the chance that it
// exceeds 250 is below 1 in 10²⁰.
func unevenness(hashes []uint64, shift int) (sum float64) {
	var bins [64]float64
	for _, hash := range hashes {
		bins[hash>>shift%64]++
	}
	mean := float64(len(hashes)) / 64
	for _, n := range bins {
		sum += (n - mean) * (n - mean) / mean
	}
	return sum
}

func requireEven[K comparable](t *testing.T, keyOf func(int) K) {
	h, hashes := hasherOf[K](), make([]uint64, 2048)
	for i := range hashes {
		hashes[i] = h.Hash(keyOf(i))
	}
	for _, shift := range []int{0, 6, 12, 18, 58} { // the bucket and the tag
		require.Less(t, unevenness(hashes, shift), 250.0, "keys such as %v, bits from %d, seed %+v", keyOf(1), shift, h.seed)
	}
}

func TestRegularKeysSpreadEvenly(t *testing.T) {
	builders := make([]strings.Builder, 2048)
	for range testenv.Scale(5) {
		for shift := range 54 {
			requireEven(t, func(i int) uint64 { return uint64(i) << shift })
		}
		requireEven(t, func(i int) int32 { return int32(i) * -1000 })
		requireEven(t, func(i int) uint16 { return uint16(i) << 5 })
		requireEven(t, func(i int) any { return i << 20 })
		requireEven(t, func(i int) any { return fmt.Sprint(i) })
		requireEven(t, func(i int) fmt.Stringer { return &builders[i] })
		requireEven(t, func(i int) float64 { return float64(i) })
		requireEven(t, func(i int) [2]int32 { return [2]int32{int32(i % 50), int32(i / 50)} })
		requireEven(t, func(i int) [5]int64 { return [5]int64{1: int64(i%50) << 56, 3: int64(i/50) << 56} })
		for _, n := range []int{0, 1, 3, 5, 8, 12, 14, 17, 29, 45, longest - 4, longest} {
			requireEven(t, func(i int) string { return strings.Repeat("x", n) + fmt.Sprint(i) })
			requireEven(t, func(i int) string { return fmt.Sprint(i) + strings.Repeat("x", n) })
		}
	}
}

func TestEveryByteOfAStringCountsAndSoDoesItsLength(t *testing.T) {
	h, seen := hasherOf[string](), map[uint64]string{}
	add := func(key string) {
		other, collides := seen[h.Hash(key)]
		require.False(t, collides, "%q and %q", key, other)
		seen[h.Hash(key)] = key
		require.Equal(t, h.Hash(key), h.Hash(("<" + key + ">")[1:1+len(key)]), "bytes outside %q count", key)
	}
	for n := range longest + 10 {
		zeros := strings.Repeat("\x00", n)
		add(zeros)
		for i := range n {
			add(zeros[:i] + "\x01" + zeros[i+1:])
		}
	}
}

func TestEqualKeysHashAlike(t *testing.T) {
	type padded struct {
		a int8
		b float32
	}
	floats, structs := hasherOf[float64](), hasherOf[padded]()
	negativeZero := math.Copysign(0, -1)
	assert.Equal(t, floats.Hash(0), floats.Hash(negativeZero))
	assert.Equal(t, structs.Hash(padded{1, 0}), structs.Hash(padded{1, float32(negativeZero)}))
}

func TestKeysOfEveryKindHashAsTheyCompare(t *testing.T) {
	type nested struct {
		Inner any
		_     int
	}
	negativeZero, channel, pointer := math.Copysign(0, -1), make(chan int), new(int)
	different := func(zero float64) []any {
		return []any{
			nil, true, 2, uint8(3), 4.0, strings.Repeat("a", 5), channel, pointer, complex(zero, 6), complex(6, zero),
			[2]any{9, 7}, [2]any{7, 9}, [2]any{nil, 10}, [2]bool{true}, [2]bool{1: true}, nested{Inner: [3]float64{zero}}, nested{Inner: 8},
		}
	}
	h := hasherOf[any]()
	for _, hash := range []func(any) uint64{h.Hash, func(key any) uint64 { return h.walk(0, reflect.ValueOf(key)) }} {
		for i, a := range different(0) {
			for j, b := range different(negativeZero) {
				assert.Equal(t, i == j, hash(a) == hash(b), "%v and %v", a, b)
			}
		}
	}
}

func TestOnlyKeysThatEqualsComparesByteForByteAreHashedAsMemory(t *testing.T) {
	type point struct{ X, Y int32 }
	for _, k := range []kind{hasherOf[point]().kind, hasherOf[[16]byte]().kind, hasherOf[struct{ P [2]point }]().kind, hasherOf[struct{}]().kind} {
		assert.Equal(t, memory, k)
	}
	type padded struct {
		A int8
		B int32
	}
	type blank struct{ _, A int32 }
	for _, k := range []kind{hasherOf[padded]().kind, hasherOf[[2]blank]().kind, hasherOf[[2]float32]().kind, hasherOf[struct{ S string }]().kind, hasherOf[[1]any]().kind} {
		assert.Equal(t, other, k)
	}
}

func TestEachHasherHasItsOwnSeed(t *testing.T) {
	for _, differ := range []bool{seeded(1), seeded(""), seeded("short"), seeded(strings.Repeat("long", 9)), seeded(strings.Repeat("long", 99)), seeded([2]int{}), seeded(1.5), seeded[any](1), seeded[any]("")} {
		assert.True(t, differ)
	}
}

func seeded[K comparable](key K) bool {
	a, b := hasherOf[K](), hasherOf[K]()
	return a.Hash(key) != b.Hash(key)
}
