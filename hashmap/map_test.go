package hashmap

import (
	"maps"
	"math"
	"reflect"
	"runtime"
	"sync/atomic"
	"testing"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// filled returns a map from each number below n to itself.
func filled(n int) *Map[int, int] {
	m := new(Map[int, int])
	for i := range n {
		m.Store(i, i)
	}
	return m
}

func requireContents(t *testing.T, want map[int]int, m *Map[int, int]) {
	t.Helper()
	visits := 0
	for k, v := range m.All() {
		visits++
		if w, ok := want[k]; !ok || v != w {
			t.Fatalf("Range gives %d: %d", k, v)
		}
	}
	for k, w := range want {
		if v, ok := m.Load(k); !ok || v != w {
			t.Fatalf("Load(%d) = %d, %t; want %d", k, v, ok, w)
		}
	}
	require.Equal(t, len(want), visits)
	require.Equal(t, len(want), m.Size())
}

func TestLayout(t *testing.T) {
	assert.Equal(t, 2*unsafe.Sizeof(uintptr(0)), unsafe.Sizeof(Map[string, large]{}))
	assert.EqualValues(t, 128, unsafe.Sizeof(wholeBucket[int64, int64]{}))
	assert.EqualValues(t, 72, unsafe.Sizeof(wholeBucket[int64, struct{}]{}))
	assert.Zero(t, unsafe.Sizeof(wholeBucket[int8, int16]{})%8, "the next bucket's tags must be aligned")
}

func TestTheSlotsAreRightBehindTheirGroup(t *testing.T) {
	slotsFollow[int8, int8](t)
	slotsFollow[struct{}, struct{}](t)
	slotsFollow[string, complex128](t)
	slotsFollow[any, atomic.Int64](t)
}

func slotsFollow[K comparable, V any](t *testing.T) {
	b, o := new(wholeBucket[K, V]), new(wholeOverflow[K, V])
	assert.True(t, &b.slots == slotsOf[K, V](&b.head.group) && unsafe.Offsetof(b.head) == 0, "%T", b)
	assert.True(t, &o.slots == slotsOf[K, V](&o.head.group), "%T", o)
}

func TestMapsOfDifferentTypesCannotBeConverted(t *testing.T) {
	assert.False(t, reflect.TypeFor[*Map[int, int]]().ConvertibleTo(reflect.TypeFor[*Map[int, string]]()))
}

func isOneWord[V any]() bool { return oneWord(reflect.TypeFor[V]()) }

// A field of size zero can give a struct the alignment of a word, and the compiler
// still copies its other fields one by one.
func TestOnlyAValueThatCannotTearIsReplacedInPlace(t *testing.T) {
	type halves struct {
		_    [0]func()
		A, B int16
	}
	assert.True(t, isOneWord[*int]() && isOneWord[uintptr]() && isOneWord[func()]() && isOneWord[bool]() && isOneWord[struct{}]())
	assert.False(t, isOneWord[halves]() || isOneWord[[1]halves]() || isOneWord[complex64]() || isOneWord[string]() || isOneWord[any]())
	assert.Equal(t, unsafe.Sizeof(uintptr(0)) == 8, isOneWord[int64]())
}

func TestNewMayBeMovedBeforeUse(t *testing.T) {
	var m Map[int, int]
	reflect.ValueOf(&m).Elem().Set(reflect.ValueOf(New[int, int](100)).Elem()) // m = *New(100), unseen by vet
	m.Store(1, 2)
	requireContents(t, map[int]int{1: 2}, &m)
}

func TestCallsOnAPresentKeyDoNotAllocate(t *testing.T) {
	noAllocations(t, identity, identity)
	noAllocations(t, text, text)
	noAllocations(t, func(n int) any { return n }, bulky)
	noAllocations(t, bulky, nothing)
	noAllocations(t, identity, func(int) (v [4096]byte) { return v })
}

func TestRangeAndSweepDoNotAllocate(t *testing.T) {
	m := filled(10)
	assert.Zero(t, testing.AllocsPerRun(1, func() {
		m.Range(func(int, int) bool { return true })
		m.DeleteMatching(func(int, int) (bool, bool) { return false, false })
	}))
}

func TestAKeyInAnInterfaceDoesNotEscapeFromLoad(t *testing.T) {
	type pair struct {
		name string
		n    float64
	}
	var m Map[any, any]
	n, name := 1000, text(1000)
	for _, key := range []any{n, name, pair{name, 1}} {
		m.Store(key, key)
	}
	found := 0
	count := func(_ any, ok bool) {
		if ok {
			found++
		}
	}
	assert.Zero(t, testing.AllocsPerRun(1, func() {
		var onStack int
		count(m.Load(n))
		count(m.Load(name))
		count(m.Load(pair{name, 1}))
		count(m.Load(&onStack))
	}))
	assert.Equal(t, 2*3, found)
}

func noAllocations[K comparable, V any](t *testing.T, keyOf func(int) K, valueOf func(int) V) {
	var m Map[K, V]
	keys, value := make([]K, 150), valueOf(1)
	for i := range keys {
		keys[i] = keyOf(i)
		m.Store(keys[i], value)
	}
	assert.Zero(t, testing.AllocsPerRun(3, func() {
		for _, key := range keys {
			m.Load(key)
			m.Store(key, value)
			m.Swap(key, value)
			m.LoadOrStore(key, value)
			m.LoadOrCompute(key, func() (V, bool) { return value, false })
			m.Compute(key, func(V, bool) (V, ComputeOp) { return value, UpdateOp })
		}
	}), "%T", &m)
}

func TestKeysAndValuesTooLargeForAStack(t *testing.T) {
	type huge [150_000]byte
	var m Map[huge, huge]
	key, value := new(huge), new(huge)
	for i := range byte(8) {
		key[len(key)-1], value[len(value)-1] = i, i
		m.Store(*key, *key)
		value[0] = 1
		m.Store(*key, *value)
		*value, _ = m.Load(*key)
		require.True(t, value[0] == 1 && value[len(value)-1] == i)
	}
	assert.Equal(t, 8, m.DeleteMatching(func(huge, huge) (bool, bool) { return true, false }))
}

func TestUnhashableKeysPanic(t *testing.T) {
	var m Map[any, int]
	for size := range 2 { // without a table, and with one
		for _, key := range []any{[]int{1}, [1]any{func() {}}} {
			for _, call := range []func(){
				func() { m.Load(key) },
				func() { m.Delete(key) },
				func() { m.Store(key, 1) },
				func() { m.Compute(key, increment) },
			} {
				if size == 0 {
					m.Clear()
				}
				func() {
					defer func() { assert.ErrorContains(t, recover().(error), "unhashable") }()
					call()
				}()
				checkStructure(t, &m)
			}
		}
		assert.Equal(t, size, m.Size())
		m.Store(1, 1)
	}
}

func TestFloatKeys(t *testing.T) {
	var m Map[float64, int]
	m.Store(math.Copysign(0, -1), 1)
	m.Store(0, 2)
	for k, v := range m.All() {
		assert.True(t, math.Signbit(k) && v == 2, "the first key stays")
	}
	for i := range 1000 {
		m.Store(math.NaN(), i)
	}
	_, ok := m.LoadAndDelete(math.NaN())
	assert.False(t, ok)
	assert.Equal(t, 1001, m.Size())
	assert.Len(t, maps.Collect(m.All()), 1001)
	assert.Equal(t, 1, checkStructure(t, &m))

	visits := 0
	m.Range(func(k float64, _ int) bool { visits++; return k == k })
	assert.Equal(t, 2, visits, "a stop at a NaN")

	visits = 0
	for k := range m.All() {
		if k != k {
			visits++
			m.Clear()
		}
	}
	assert.Equal(t, 1, visits)
	assert.Zero(t, m.Size())
}

func TestDroppedKeysAndValuesAreCollected(t *testing.T) {
	type object [4]int
	var dropped []weak.Pointer[object]
	doomed := func() *object {
		p := new(object)
		dropped = append(dropped, weak.Make(p))
		return p
	}
	var inPlace Map[int, *object]
	var relocated, cleared Map[any, any]
	for i := range 14_000 { // enough for a resize in several parts
		if i%20 == 0 {
			inPlace.Store(i, doomed())
			relocated.Store(i, doomed())
			cleared.Store(doomed(), doomed())
		} else {
			relocated.Store(i, nil)
		}
	}
	key := doomed()
	relocated.Store(key, doomed())
	relocated.Delete(key)
	cleared.Clear()

	// Keep the old table alive, as a resize that has stalled would.
	old := relocated.root.table.Load()
	relocated.root.resize(old, 2*old.buckets())
	for i := 0; i < 14_000; i += 20 {
		if i%40 == 0 {
			inPlace.Store(i, nil)
			relocated.Store(i, nil)
		} else {
			inPlace.Delete(i)
			relocated.Delete(i)
		}
	}
	runtime.GC()
	runtime.GC() // the first may have scanned an interrupted frame conservatively
	for _, p := range dropped {
		require.Nil(t, p.Value())
	}
	runtime.KeepAlive([]any{&inPlace, &relocated, &cleared, old})
}

// Under -race, this fails if the detector misses the edge from a write to the call that sees it.
func TestAWriteHappensBeforeTheCallThatSeesIt(t *testing.T) {
	t.Run("one word", func(t *testing.T) { testHandOver(t, func(p *int) *int { return p }, func(p *int) *int { return p }) })
	t.Run("longer", func(t *testing.T) {
		testHandOver(t, func(p *int) [2]*int { return [2]*int{p} }, func(v [2]*int) *int { return v[0] })
	})
}

func testHandOver[V any](t *testing.T, wrap func(*int) V, unwrap func(V) *int) {
	type table = Map[int, V]
	made := func() V { p := new(int); *p = 42; return wrap(p) }
	for _, write := range []func(*table){
		func(m *table) { m.Store(0, made()) },
		func(m *table) { m.Delete(0); m.Store(0, made()) },
		func(m *table) { m.Clear(); m.Store(0, made()) },
		func(m *table) { m.Compute(0, func(V, bool) (V, ComputeOp) { return made(), UpdateOp }) },
	} {
		for _, read := range []func(*table) V{
			func(m *table) V { v, _ := m.Load(0); return v },
			func(m *table) V { return maps.Collect(m.All())[0] },
		} {
			for range 50 {
				m := new(table)
				m.Store(0, wrap(nil))
				go write(m)
				p := unwrap(read(m))
				for i := 1; p == nil; i++ {
					if p = unwrap(read(m)); i%100 == 0 {
						runtime.Gosched()
					}
				}
				require.Equal(t, 42, *p)
			}
		}
	}
}
