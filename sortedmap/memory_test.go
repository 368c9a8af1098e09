package sortedmap

import (
	"cmp"
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/hashmap"
)

func TestRemovedValuesAreCollected(t *testing.T) {
	type blob [64]byte
	t.Run("one word", func(t *testing.T) { testCollected(t, func(b *blob) *blob { return b }) })
	t.Run("longer", func(t *testing.T) { testCollected(t, func(b *blob) any { return b }) })
}

func testCollected[T, V any](t *testing.T, wrap func(*T) V) {
	const n = 3000
	m := New[int, V]()
	var values []weak.Pointer[T]
	store := func(key int) {
		v := new(T)
		values = append(values, weak.Make(v))
		m.Store(key, wrap(v))
	}
	check := func(after string) {
		runtime.GC()
		alive := 0
		for _, v := range values {
			alive += oneIf(v.Value() != nil)
		}
		assert.Equal(t, m.Size(), alive, after)
	}
	for i := range 2 * n {
		store(i * 1237 % n)
	}
	check("Store")
	for i := range n / 2 {
		m.Delete(i * 1237 % n)
	}
	check("Delete")
	for range n / 4 {
		m.PopMin()
	}
	check("PopMin")
	m.Clear()
	check("Clear")
}

func TestMemoryComesBack(t *testing.T) {
	const n = 30_000
	before := liveHeap()
	m := New[int, int]()
	for i := range n {
		m.Store(i, i)
	}
	full := liveHeap() - before
	for i := range n {
		if i%100 != 0 {
			m.Delete(i)
		}
	}
	assert.Less(t, liveHeap()-before, full/20)
	assert.Equal(t, n/100, m.Size())
}

func TestTinyMapsAreSmall(t *testing.T) {
	maps := make([]*Map[int, int], 2000)
	before := liveHeap()
	for i := range maps {
		maps[i] = New[int, int]()
	}
	assert.Less(t, (liveHeap()-before)/len(maps), 150, "empty")
	for _, m := range maps {
		m.Store(1, 1)
	}
	assert.Less(t, (liveHeap()-before)/len(maps), 1200, "with one entry")
	runtime.KeepAlive(maps)
}

func TestCallsThatAddNoKeyDoNotAllocate(t *testing.T) {
	type wide [20]int
	testAllocations(t, New[int, int](), identity)
	testAllocations(t, New[string, any](), text)
	testAllocations(t, NewFunc[wide, wide](func(a, b wide) int { return cmp.Compare(a[7], b[7]) }), func(n int) wide { return wide{7: n} })
	testAllocations(t, NewFunc[any, string](func(a, b any) int { return cmp.Compare(a.(int), b.(int)) }), func(n int) any { return n })
}

func testAllocations[K any, V comparable](t *testing.T, m *Map[K, V], keyOf func(int) K) {
	var value V
	for n := range 200 {
		m.Store(keyOf(n), value)
	}
	key, hi, steps := keyOf(50), keyOf(150), 0
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		m.Load(key)
		m.Store(key, value)
		m.CompareAndSwap(key, value, value)
		m.Compute(key, func(v V, _ bool) (V, hashmap.ComputeOp) { steps++; return v, hashmap.UpdateOp })
		m.Delete(key)
		m.LoadOrStore(key, value)
		m.Floor(key)
		for range m.Between(key, hi) {
			steps++
		}
	}), "%T", m)
	assert.Equal(t, 11*101, steps)
}
