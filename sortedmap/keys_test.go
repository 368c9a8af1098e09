package sortedmap

import (
	"bytes"
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

func TestEachRouteAgreesWithCompare(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"\x00", "a", "b", "\xff", "aaaaaaa", "\x00\x00\x00\x00"})
	words := rapid.Map(rapid.SliceOfN(pieces, 0, 6), func(s []string) string { return strings.Join(s, "") })
	testRoute(t, words)
	testRoute(t, rapid.Map(words, func(s string) string { return "a shared prefix" + s }), "", "a shared", "b")
	testRoute(t, rapid.Int8())
	testRoute(t, rapid.Uint16())
	testRoute(t, rapid.Int32())
	testRoute(t, rapid.Uint64())
}

func testRoute[K cmp.Ordered](t *testing.T, keys *rapid.Generator[K], others ...K) {
	o := naturalOrdering[K, int]()
	rapid.Check(t, func(t *rapid.T) {
		n := rapid.IntRange(0, 80).Draw(t, "bounds")
		drawn := rapid.SliceOfN(keys, n+5, n+5).Draw(t, "keys")
		bounds := slices.Compact(slices.Sorted(slices.Values(drawn[:n])))
		table := (&table[K, int]{strings: o.strings}).with(bounds, nil)
		for _, key := range append(drawn, others...) {
			if got, want := o.route(table, key), countBy(bounds, key, cmp.Compare); got != want {
				t.Fatalf("%#v goes to child %d, not %d", key, got, want)
			}
		}
	})
}

func TestNaNIsOneKeyAndSoAreTheZeros(t *testing.T) {
	m := New[float64, int]()
	for i, k := range []float64{math.Copysign(0, -1), math.NaN(), math.Inf(-1), 0, -math.NaN()} {
		m.Store(k, i)
	}
	keys := keysOf(m.All())
	require.Len(t, keys, 3)
	assert.True(t, math.IsNaN(keys[0]))
	assert.True(t, math.Signbit(keys[2]), "the first key is kept")
	_, v, _ := m.Min()
	assert.Equal(t, 4, v)
}

func TestAStoreKeepsTheFirstKey(t *testing.T) {
	m := NewFunc[[]byte, string](func(a, b []byte) int { return bytes.Compare(bytes.ToLower(a), bytes.ToLower(b)) })
	m.Store([]byte("Go"), "first")
	m.Store([]byte("GO"), "second")
	k, v, _ := m.Max()
	assert.Equal(t, "Go second", string(k)+" "+v)
}

// callsOn returns a call of each method that takes a key.
func callsOn(m *Map[int, int], key int) map[string]func() {
	return map[string]func(){
		"Load":             func() { m.Load(key) },
		"Store":            func() { m.Store(key, 0) },
		"Delete":           func() { m.Delete(key) },
		"Swap":             func() { m.Swap(key, 0) },
		"LoadOrStore":      func() { m.LoadOrStore(key, 0) },
		"LoadAndDelete":    func() { m.LoadAndDelete(key) },
		"CompareAndSwap":   func() { m.CompareAndSwap(key, 0, 0) },
		"CompareAndDelete": func() { m.CompareAndDelete(key, 0) },
		"Compute":          func() { m.Compute(key, func(int, bool) (int, hashmap.ComputeOp) { return 0, hashmap.UpdateOp }) },
		"Floor":            func() { m.Floor(key) },
		"Ceiling":          func() { m.Ceiling(key) },
		"From":             func() { keysOf(m.From(key)) },
		"Between":          func() { keysOf(m.Between(key, key+50)) },
		"BackwardFrom":     func() { keysOf(m.BackwardFrom(key)) },
	}
}

// Each call meets a panic at its first comparison, then at its second, and so on.
func TestAPanicInCompareChangesNothing(t *testing.T) {
	fuse := -1
	m := NewFunc[int, int](func(a, b int) int {
		if fuse--; fuse == -1 {
			panic("compare")
		}
		return cmp.Compare(a, b)
	})
	panics := func(call func(), after int) (panicked bool) {
		fuse = after
		defer func() { fuse, panicked = -1, recover() != nil }()
		call()
		return false
	}
	for key := range testenv.Scale(2000) / 10 {
		for name, call := range callsOn(m, key*37%101) {
			before := keysOf(m.All())
			for after := 0; panics(call, after); after++ {
				inspect(t, m, true)
				require.True(t, slices.Equal(before, keysOf(m.All())), name)
			}
		}
		m.Store(key*37%101, 0)
	}
}

func TestAKeyThatMakesComparePanicDoesNotGetIn(t *testing.T) {
	m := NewFunc[*int, int](func(a, b *int) int { return cmp.Compare(*a, *b) })
	assert.Panics(t, func() { m.Store(nil, 1) })
	m.Store(new(7), 2)
	assert.Equal(t, 1, inspect(t, m, true).entries)
}

func TestAnInconsistentCompareDamagesNothing(t *testing.T) {
	r, flip := rand.New(rand.NewPCG(1, 2)), 1
	for name, compare := range map[string]func(a, b int) int{
		"always less":    func(_, _ int) int { return math.MinInt },
		"always greater": func(_, _ int) int { return math.MaxInt },
		"always equal":   func(_, _ int) int { return 0 },
		"never equal":    func(a, b int) int { return 1 - 2*oneIf(a < b) },
		"overflowing":    func(a, b int) int { return int(int8(a - b)) },
		"alternating":    func(_, _ int) int { flip = -flip; return flip },
		"random":         func(_, _ int) int { return r.IntN(41) - 20 },
	} {
		m := NewFunc[int, int](compare)
		for i := range 4000 {
			m.Store(r.IntN(1000), i)
			if i%200 == 0 {
				for _, call := range callsOn(m, i) {
					call()
				}
			}
		}
		entries := inspect(t, m, false).entries
		assert.Len(t, keysOf(m.Backward()), entries, name)
		for range entries {
			_, _, ok := m.PopMin()
			require.True(t, ok, name)
		}
		assert.Equal(t, shape{height: 2, leaves: 1}, inspect(t, m, false), name)
	}
}

func TestMisuse(t *testing.T) {
	var zero Map[int, int]
	calls := callsOn(&zero, 1)
	calls["Clear"], calls["Size"], calls["PopMin"] = zero.Clear, func() { zero.Size() }, func() { zero.PopMin() }
	calls["Min"], calls["Max"] = func() { zero.Min() }, func() { zero.Max() }
	calls["All"], calls["Backward"] = func() { keysOf(zero.All()) }, func() { keysOf(zero.Backward()) }
	for method, call := range calls {
		assert.PanicsWithValue(t, "sortedmap: Map."+method+": the Map did not come from New or NewFunc", call)
	}
	assert.PanicsWithValue(t, "sortedmap: NewFunc: nil function", func() { NewFunc[int, int](nil) })

	m := New[int, []int]()
	m.Store(1, []int{1})
	assert.PanicsWithValue(t, "sortedmap: Map.Compute: nil function", func() { m.Compute(1, nil) })
	assert.PanicsWithValue(t, "sortedmap: Map.Compute: the function returned an unknown ComputeOp, 9", func() {
		m.Compute(1, func([]int, bool) ([]int, hashmap.ComputeOp) { return nil, 9 })
	})
	const uncomparable = ": runtime error: comparing uncomparable type []int"
	assert.PanicsWithValue(t, "sortedmap: Map.CompareAndSwap"+uncomparable, func() { m.CompareAndSwap(1, nil, nil) })
	assert.PanicsWithValue(t, "sortedmap: Map.CompareAndDelete"+uncomparable, func() { m.CompareAndDelete(1, nil) })
	inspect(t, m, true)
	v, _ := m.Load(1)
	assert.Equal(t, []int{1}, v)
}
