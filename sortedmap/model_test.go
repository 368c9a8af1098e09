package sortedmap

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/internal/test/maptest"
	lin "github.com/fenceline-go/fenceline/linearizability"
)

func keysOf[K, V any](scan iter.Seq2[K, V]) (keys []K) {
	for k := range scan {
		keys = append(keys, k)
	}
	return keys
}

func identity(n int) int { return n }
func text(n int) string  { return fmt.Sprintf("%05d", n) }

const rising, falling = 1, -1

// universe is the number of keys in the model: enough for branches below the root.
const universe = 4000

func TestAgainstAModel(t *testing.T) {
	type name string
	t.Run("ints", func(t *testing.T) { testAgainstAModel(t, New[int, int], identity, identity) })
	t.Run("strings", func(t *testing.T) {
		testAgainstAModel(t, New[name, string], func(n int) name { return name(strings.Repeat("b", n/500) + "a" + text(n)) }, text)
	})
	t.Run("floats", func(t *testing.T) {
		testAgainstAModel(t, New[float32, int], func(n int) float32 { return []float32{float32(n - 20), float32(math.NaN())}[oneIf(n == 0)] }, identity)
	})
	t.Run("a function", func(t *testing.T) {
		backwards := func() *Map[int, string] { return NewFunc[int, string](func(a, b int) int { return b - a }) }
		testAgainstAModel(t, backwards, func(n int) int { return -n }, text)
	})
}

// A model has a key and a value for each number below universe. keyOf keeps their order.
type model[K cmp.Ordered, V comparable] struct {
	*Map[K, V]
	keys    []K
	entries [universe]lin.Response[V]
	valueOf func(int) V
}

func testAgainstAModel[K cmp.Ordered, V comparable](t *testing.T, newMap func() *Map[K, V], keyOf func(int) K, valueOf func(int) V) {
	keys := make([]K, universe)
	for n := range keys {
		keys[n] = keyOf(n)
	}
	rapid.Check(t, func(t *rapid.T) {
		m := &model[K, V]{Map: newMap(), keys: keys, valueOf: valueOf}
		t.Repeat(map[string]func(*rapid.T){"call": m.call, "compute": m.compute, "run": m.run, "pop": m.pop, "scan": m.scan, "nearest": m.nearest})
		inspect(t, m.Map, true)
		m.follow(t, m.All(), 0, rising, universe, func(int) bool { return true })
	})
}

var (
	numbers = rapid.IntRange(0, universe-1)
	few     = rapid.IntRange(0, 2)
)

func (m *model[K, V]) set(n int, present bool, value V) {
	if m.entries[n] = (lin.Response[V]{}); present {
		m.entries[n] = lin.Response[V]{Value: value, OK: true}
		m.Store(m.keys[n], value)
	} else {
		m.Delete(m.keys[n])
	}
}

// next returns the first number from n on, in the given direction, whose key is present.
func (m *model[K, V]) next(n, step int) int {
	for 0 <= n && n < universe && !m.entries[n].OK {
		n += step
	}
	return n
}

// expect requires that a result is the entry for n, or nothing if n is out of range.
func (m *model[K, V]) expect(t *rapid.T, n int) func(K, V, bool) {
	return func(k K, v V, ok bool) {
		if ok != (0 <= n && n < universe) || ok && (cmp.Compare(k, m.keys[n]) != 0 || v != m.entries[n].Value) {
			t.Fatalf("got %v, %v, %v; want entry %d", k, v, ok, n)
		}
	}
}

func (m *model[K, V]) call(t *rapid.T) {
	call := maptest.Calls(numbers, rapid.Map(few, m.valueOf)).Draw(t, "call")
	got := maptest.Apply(m.Map, lin.MapCall[K, V]{Method: call.Method, Key: m.keys[call.Key], Old: call.Old, New: call.New})
	after, legal := lin.MapModel[int, V]().Allow(m.entries[call.Key], lin.Operation[lin.MapCall[int, V], lin.Response[V]]{Input: call, Output: got})
	require.True(t, legal, "got %v", got)
	m.entries[call.Key] = after
}

func (m *model[K, V]) compute(t *rapid.T) {
	n, value, op := numbers.Draw(t, "key"), m.valueOf(few.Draw(t, "value")), hashmap.ComputeOp(few.Draw(t, "op"))
	want := m.entries[n]
	actual, ok := m.Compute(m.keys[n], func(old V, loaded bool) (V, hashmap.ComputeOp) {
		require.Equal(t, want, lin.Response[V]{Value: old, OK: loaded})
		return value, op
	})
	switch op {
	case hashmap.UpdateOp:
		want = lin.Response[V]{Value: value, OK: true}
		m.entries[n] = want
	case hashmap.DeleteOp:
		want.OK, m.entries[n] = false, lin.Response[V]{}
	}
	require.Equal(t, want, lin.Response[V]{Value: actual, OK: ok})
}

// run stores or deletes many keys, to split and merge nodes.
func (m *model[K, V]) run(t *rapid.T) {
	n, value, present := numbers.Draw(t, "from"), m.valueOf(few.Draw(t, "value")), few.Draw(t, "store") > 0
	step := rapid.SampledFrom([]int{1, universe - 1, 3, 1237}).Draw(t, "step")
	for range rapid.SampledFrom([]int{5, 40, 300, 2500}).Draw(t, "length") {
		m.set(n, present, value)
		n = (n + step) % universe
	}
}

func (m *model[K, V]) pop(t *rapid.T) {
	if rapid.IntRange(0, 20).Draw(t, "clear") == 13 {
		m.Clear()
		clear(m.entries[:])
	}
	n := 0
	for range rapid.IntRange(1, 200).Draw(t, "pops") {
		n = m.next(n, rising)
		if m.expect(t, n)(m.PopMin()); n < universe {
			m.entries[n] = lin.Response[V]{}
		}
	}
}

func (m *model[K, V]) nearest(t *rapid.T) {
	n := numbers.Draw(t, "key")
	m.expect(t, m.next(0, rising))(m.Min())
	m.expect(t, m.next(universe-1, falling))(m.Max())
	m.expect(t, m.next(n, rising))(m.Ceiling(m.keys[n]))
	m.expect(t, m.next(n, falling))(m.Floor(m.keys[n]))
}

// scan has a body that writes on either side of the scan, and stops early.
func (m *model[K, V]) scan(t *rapid.T) {
	a, b, steps := numbers.Draw(t, "a"), numbers.Draw(t, "b"), rapid.IntRange(1, 300).Draw(t, "steps")
	offsets := rapid.SliceOfN(rapid.IntRange(-40, 40), 0, 3).Draw(t, "offsets")
	present, value := rapid.Bool().Draw(t, "store"), m.valueOf(few.Draw(t, "value"))
	body := func(n int) bool {
		for _, offset := range offsets {
			m.set((n+offset+universe)%universe, present, value)
		}
		steps--
		return steps > 0
	}
	switch rapid.IntRange(0, 4).Draw(t, "kind") {
	case 0:
		m.follow(t, m.All(), 0, rising, universe, body)
	case 1:
		m.follow(t, m.Backward(), universe-1, falling, universe, body)
	case 2:
		m.follow(t, m.From(m.keys[a]), a, rising, universe, body)
	case 3:
		m.follow(t, m.BackwardFrom(m.keys[a]), a, falling, universe, body)
	default:
		m.follow(t, m.Between(m.keys[a], m.keys[b]), a, rising, b, body)
	}
}

// follow requires that each step of a scan yields the next entry below limit that the model then has.
func (m *model[K, V]) follow(t *rapid.T, scan iter.Seq2[K, V], n, step, limit int, body func(n int) bool) {
	for k, v := range scan {
		n = m.next(n, step)
		if m.expect(t, n)(k, v, true); n >= limit {
			t.Fatalf("the scan went on to %v", k)
		}
		if !body(n) {
			return
		}
		n += step
	}
	n = m.next(n, step)
	require.False(t, 0 <= n && n < limit, "the scan ended before entry %d", n)
}

func TestMatchingFindsEveryTag(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bytes := rapid.SliceOfN(rapid.Uint8(), leafSlots, leafSlots).Draw(t, "tags")
		var tags byteArray
		for slot, b := range bytes {
			tags.set(slot, b)
		}
		for slot, b := range bytes {
			require.Equal(t, b, tags.get(slot))
			require.Equal(t, tags.matching(b).with(slot), tags.matching(b))
			require.Equal(t, slices.Index(bytes, b), tags.matching(b).first())
		}
	})
}
