package hashmap

import (
	"fmt"
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

type large struct {
	name    string
	numbers [40]int
}

func identity(n int) int   { return n }
func text(n int) string    { return strings.Repeat("k", n%20) + fmt.Sprint(n) }
func nothing(int) struct{} { return struct{}{} }
func bulky(n int) large    { return large{text(n), [40]int{39: n}} }

func float(n int) float64 {
	if odd := []float64{0, math.Copysign(0, -1), math.NaN(), math.Inf(1)}; n < len(odd) {
		return odd[n]
	}
	return float64(n) / 3
}

func boxed(n int) any { return []any{float(n / 5), n, text(n), [2]int8{int8(n)}, nil}[n%5] }

func TestBehavesLikeAGoMap(t *testing.T) {
	type id int16
	var targets [400]byte
	t.Run("ints", likeAGoMap(identity, identity))
	t.Run("strings", likeAGoMap(text, text))
	t.Run("interfaces", likeAGoMap(boxed, func(n int) any { return text(n) }))
	t.Run("floats", likeAGoMap(float, func(n int) [3]byte { return [3]byte{2: byte(n)} }))
	t.Run("named integers", likeAGoMap(func(n int) id { return id(-n) }, func(n int) int64 { return int64(n) << 40 }))
	t.Run("pointers", likeAGoMap(func(n int) *byte { return &targets[n] }, func(n int) bool { return n%2 == 0 }))
	t.Run("large", likeAGoMap(bulky, bulky))
	t.Run("no value", likeAGoMap(identity, nothing))
	t.Run("no key or value", likeAGoMap(nothing, nothing))
}

func likeAGoMap[K, V comparable](keyOf func(int) K, valueOf func(int) V) func(*testing.T) {
	keys, values := rapid.Map(rapid.IntRange(0, 40), keyOf), rapid.Map(rapid.IntRange(0, 3), valueOf)
	return rapid.MakeCheck(func(t *rapid.T) {
		m, want := New[K, V](rapid.IntRange(-1, 20).Draw(t, "hint")), map[K]V{}
		for range testenv.Scale(20) + 2 {
			key, value, other := keys.Draw(t, "key"), values.Draw(t, "value"), values.Draw(t, "other")
			callBoth(t, m, want, keyOf, key, value, other)
			require.Equal(t, len(want), m.Size())
		}
		checkStructure(t, m)
		got := maps.Collect(m.All())
		require.Len(t, got, len(want))
		for k, v := range want {
			loaded, ok := m.Load(k)
			require.True(t, !ok && k != k || ok && loaded == v && got[k] == v, "key %v", k)
		}
	})
}

// callBoth makes one call on m, does the same to want, and compares the results.
func callBoth[K, V comparable](t *rapid.T, m *Map[K, V], want map[K]V, keyOf func(int) K, key K, value, other V) {
	old, present := want[key]
	returns := func(v V, ok bool) func(V, bool) {
		return func(gotV V, gotOK bool) { require.Equal(t, []any{v, ok}, []any{gotV, gotOK}) }
	}
	oldOrValue := value
	if present {
		oldOrValue = old
	}
	methods := strings.Fields(`Fill Drain Store Load Swap LoadAndStore LoadOrStore LoadOrCompute Compute
		CompareAndSwap CompareAndDelete LoadAndDelete Delete DeleteMatching Clear`)
	switch rapid.SampledFrom(methods).Draw(t, "method") {
	case "Fill":
		for n := range rapid.IntRange(0, 399).Draw(t, "keys") {
			m.Store(keyOf(n), value)
			want[keyOf(n)] = value
		}
	case "Drain":
		for n := rapid.IntRange(0, 399).Draw(t, "keep"); n < 400; n++ {
			m.Delete(keyOf(n))
			delete(want, keyOf(n))
		}
	case "Store":
		m.Store(key, value)
		want[key] = value
	case "Load":
		returns(old, present)(m.Load(key))
	case "Swap":
		returns(old, present)(m.Swap(key, value))
		want[key] = value
	case "LoadAndStore":
		returns(oldOrValue, present)(m.LoadAndStore(key, value))
		want[key] = value
	case "LoadOrStore":
		returns(oldOrValue, present)(m.LoadOrStore(key, value))
		want[key] = oldOrValue
	case "LoadOrCompute":
		cancel := rapid.Bool().Draw(t, "cancel")
		got, loaded := m.LoadOrCompute(key, func() (V, bool) { require.False(t, present); return value, cancel })
		if !cancel {
			want[key], old = oldOrValue, oldOrValue
		}
		returns(old, present)(got, loaded)
	case "Compute":
		op := rapid.SampledFrom([]ComputeOp{UpdateOp, DeleteOp, CancelOp}).Draw(t, "op")
		got, ok := m.Compute(key, func(v V, loaded bool) (V, ComputeOp) { returns(old, present)(v, loaded); return value, op })
		switch op {
		case UpdateOp:
			want[key], old, present = value, value, true
		case DeleteOp:
			delete(want, key)
			present = false
		}
		returns(old, present)(got, ok)
	case "CompareAndSwap":
		require.Equal(t, present && old == other, m.CompareAndSwap(key, other, value))
		if present && old == other {
			want[key] = value
		}
	case "CompareAndDelete":
		require.Equal(t, present && old == other, m.CompareAndDelete(key, other))
		if old == other {
			delete(want, key)
		}
	case "LoadAndDelete":
		returns(old, present)(m.LoadAndDelete(key))
		delete(want, key)
	case "Delete":
		m.Delete(key)
		delete(want, key)
	case "DeleteMatching":
		before := len(want)
		maps.DeleteFunc(want, func(_ K, v V) bool { return v == value })
		require.Equal(t, before-len(want), m.DeleteMatching(func(_ K, v V) (bool, bool) { return v == value, false }))
	case "Clear":
		m.Clear()
		clear(want)
	}
}

// checkStructure checks the invariants of a map that is at rest, and returns the
// largest number of groups in a bucket.
func checkStructure[K comparable, V any](t require.TestingT, m *Map[K, V]) (longest int) {
	table := m.root.table.Load()
	if table == nil {
		return 0
	}
	insist := func(ok bool, rule string) {
		if !ok {
			require.Fail(t, rule)
		}
	}
	insist(table.next.Load() == nil, "no resize is under way")
	insist(table.extraGates.Load() == 0 && table.latest.Load() == table, "the contents are up to date")
	for i := range uint64(table.buckets()) {
		b := table.bucket(i)
		groups := []*group{&b.group}
		for o := table.overflows(i).Load(); o != nil; o = o.next.Load() {
			insist(o.tags.Load() != 0, "an overflow group is not empty")
			groups = append(groups, &o.group)
		}
		longest = max(longest, len(groups))
		insist(b.state.Load() == unlocked || b.state.Load() == offered, "a bucket is unlocked")
		insist(table.firstGate(i) == nil, "a bucket has no gate")
		insist(b.tags.Load()&overflowed != 0 == (len(groups) > 1), "the overflow bits say whether there are overflow groups")
		for _, g := range groups {
			insist(table.inPlace || free(g.tags.Load()) != 0, "a group has a spare slot")
			for j := range groupSlots {
				slot, tag := &slotsOf[K, V](g)[j], tagIn(g.tags.Load(), j)
				if hash := hashOf(table, slot.key.Get()); tag != 0 {
					insist(tag == tagOf(hash) && table.bucket(hash) == b, "an entry is where its hash says")
					insist(g == &b.group || b.tags.Load()&overflowBit(hash) != 0, "an entry that overflows has set its bit")
				} else {
					insist(reflect.ValueOf(slot).Elem().IsZero(), "a free slot is empty")
				}
			}
		}
	}
	return longest
}
