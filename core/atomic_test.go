package core_test

import (
	"math"
	"runtime"
	"strings"
	"testing"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

func lockFree[T comparable]() [2]bool {
	return [2]bool{new(core.Atomic[T]).IsLockFree(), core.RefOf(new(T)).IsLockFree()}
}

func TestWhatIsLockFree(t *testing.T) {
	narrow, word, wide := backend.LockFreeNarrow, backend.LockFree64, backend.LockFree128()
	for name, c := range map[string]struct{ got, want [2]bool }{
		"1 byte":          {lockFree[bool](), [2]bool{narrow, narrow}},
		"3 bytes":         {lockFree[[3]byte](), [2]bool{true, false}},
		"4 with padding":  {lockFree[gap4](), [2]bool{true, true}},
		"7 bytes":         {lockFree[[7]byte](), [2]bool{word, false}},
		"8 bytes":         {lockFree[complex64](), [2]bool{word, word}},
		"12 bytes":        {lockFree[[3]float32](), [2]bool{wide, false}},
		"16 bytes":        {lockFree[pair](), [2]bool{wide, wide}},
		"17 bytes":        {lockFree[[17]byte](), [2]bool{}},
		"pointer":         {lockFree[*int](), [2]bool{true, true}},
		"wrapped pointer": {lockFree[struct{ c [1]chan int }](), [2]bool{true, true}},
		"weak pointer":    {lockFree[weak.Pointer[int]](), [2]bool{true, true}}, // WeakPointer relies on this layout
		"two pointers":    {lockFree[[2]*int](), [2]bool{}},
		"string":          {lockFree[string](), [2]bool{}},
		"interface":       {lockFree[error](), [2]bool{}},
	} {
		assert.Equal(t, c.want, c.got, name)
	}
	assert.Equal(t, narrow, new(core.Int16).IsLockFree())
	assert.Equal(t, word, new(core.Float64).IsLockFree())
	assert.True(t, new(core.Int).IsLockFree() && new(core.Bool).IsLockFree() && new(core.WeakPointer[int]).IsLockFree())
	if strings.HasPrefix(runtime.GOARCH, "mips") {
		assert.Equal(t, strings.Contains(runtime.GOARCH, "64"), word)
	}
}

// filled returns a T whose every byte, padding included, is b.
func filled[T any](b byte) *T {
	p := new(T)
	for i := range unsafe.Sizeof(*p) {
		*(*byte)(unsafe.Add(unsafe.Pointer(p), i)) = b
	}
	return p
}

// checkPadding takes a function that sets all of a T's fields, and none of its padding.
func checkPadding[T comparable](t *testing.T, set func(p *T, v uint8)) {
	with := func(padding byte, v uint8) *T {
		p := filled[T](padding)
		set(p, v)
		return p
	}
	stored := new(core.Atomic[T])
	stored.Store(*with(0xaa, 1))
	for _, x := range []cell[T]{stored, core.RefOf(with(0xaa, 1))} {
		assert.False(t, x.CompareExchange(with(0xaa, 2), *with(0, 9), core.SeqCst, core.SeqCst), "%T", x)
		assert.True(t, x.CompareExchange(with(0x55, 1), *with(0x33, 2), core.SeqCst, core.SeqCst), "%T", x)
		assert.True(t, x.CompareExchangeWeak(with(0xff, 2), *with(0x11, 3), core.SeqCst, core.SeqCst), "%T", x)
		assert.True(t, x.CompareAndSwap(*with(0, 3), *with(0x77, 4)), "%T", x)
		assert.True(t, x.Load() == *with(0, 4), "%T", x)
	}
}

func TestPaddingAndBlankFieldsNeverCount(t *testing.T) {
	type blank struct{ _, a uint8 }
	type blankFloat struct {
		_ [3]float64
		a uint8
	}
	checkPadding(t, func(p *blank, v uint8) { p.a = v })
	checkPadding(t, func(p *blankFloat, v uint8) { p.a = v })
	checkPadding(t, func(p *gap4, v uint8) { p.a, p.b = 7, uint16(v) })
	checkPadding(t, func(p *gap16, v uint8) { p.a, p.b = v, 7 })
	// Arrays are copied as blocks, padding and all.
	checkPadding(t, func(p *[2]gap4, v uint8) { p[0].a, p[0].b, p[1].a, p[1].b = 7, 7, v, 7 })
	checkPadding(t, func(p *[4]blank, v uint8) { p[0].a, p[1].a, p[2].a, p[3].a = 7, 7, 7, v })
	checkPadding(t, func(p *[2]gap16, v uint8) { p[0].a, p[0].b, p[1].a, p[1].b = 7, 7, 7, uint64(v) })
}

// matches reports whether an Atomic that holds a compares equal to b.
func matches[T comparable](a, b T) bool {
	var x core.Atomic[T]
	x.Store(a)
	return x.CompareAndSwap(b, b)
}

func TestComparisonRules(t *testing.T) {
	type reading struct {
		unit  string
		value [2]float32
		note  any
	}
	nan, minusZero := float32(math.NaN()), negativeZero[float32]()
	clone := strings.Clone
	assert.True(t, matches(clone("text"), clone("text")), "strings compare by content")
	assert.True(t, matches(reading{clone("m"), [2]float32{nan}, clone("x")}, reading{clone("m"), [2]float32{nan}, clone("x")}))
	assert.False(t, matches(reading{unit: "m"}, reading{unit: "s"}))
	assert.False(t, matches(reading{value: [2]float32{1: minusZero}}, reading{}))
	assert.True(t, matches[any](reading{note: nan}, reading{note: nan}), "floats compare by bits inside interfaces")
	assert.False(t, matches[any](minusZero, float32(0)))
	assert.False(t, matches[any](int32(1), uint32(1)))
	assert.False(t, matches[any](nil, (*int)(nil)))
	assert.False(t, matches[any]([]int{}, map[int]int{}), "as with ==, different types need not be comparable")
	assert.False(t, matches(new(int), new(int)))
	assert.True(t, matches(struct{}{}, struct{}{}))
	assert.True(t, matches([0]string{}, [0]string{}))
}

func TestCompareThatPanicsLeavesTheValueUsable(t *testing.T) {
	for name, x := range map[string]cell[any]{"Atomic": new(core.Atomic[any]), "Ref": core.RefOf(new(any))} {
		for _, v := range []any{[]int{1}, [1]any{[]int{1}}} {
			x.Store(v)
			assert.PanicsWithValue(t, "core: "+name+".CompareAndSwap: cannot compare values of type []int", func() { x.CompareAndSwap(v, 2) })
			assert.Equal(t, v, x.Swap(3))
			assert.True(t, x.CompareAndSwap(3, 4))
		}
	}
}

// In a slice of these, every other Atomic starts on a multiple of 16.
func TestWideValuesWorkAtEitherAlignment(t *testing.T) {
	const guard = 0x0123456789abcdef
	rows := make([]struct {
		x     core.Atomic[pair]
		guard uint64
	}, 4)
	for i := range rows {
		rows[i].guard = guard
		rows[i].x.Store(pair{uint64(i), ^uint64(i)})
	}
	for i := range rows {
		assert.Equal(t, pair{uint64(i), ^uint64(i)}, rows[i].x.Load())
		assert.EqualValues(t, uint64(guard), rows[i].guard)
	}
}

func TestWideValueSurvivesStackGrowth(t *testing.T) {
	var x core.Atomic[pair]
	x.Store(pair{1, 2})
	assert.Equal(t, 1000, descend(1000))
	assert.Equal(t, pair{1, 2}, x.Load())
}

func descend(depth int) int {
	var frame [128]int
	if frame[depth%128] = depth; depth == 0 {
		return 0
	}
	return descend(depth-1) + frame[depth%128] - depth + 1
}

// checkKeepsAlive swaps fresh objects through x while the collector runs.
func checkKeepsAlive[T comparable](t *testing.T, x cell[T], wrap func(*[64]int) T) {
	for round := range testenv.Scale(20) {
		var seen weak.Pointer[[64]int]
		together(2, func(side int) {
			if side == 0 {
				runtime.GC()
				return
			}
			for i := range 100 {
				object := &[64]int{round}
				seen = weak.Make(object)
				switch v := wrap(object); i % 3 {
				case 0:
					x.StoreRelease(v)
				case 1:
					x.Swap(v)
				default:
					x.CompareAndSwap(x.Load(), v)
				}
			}
		})
		runtime.GC()
		require.NotNil(t, seen.Value(), "%T", x)
		require.Equal(t, round, seen.Value()[0])

		var zero T
		x.Store(zero)
		runtime.GC()
		require.Nil(t, seen.Value(), "%T", x)
	}
}

func TestPointersStayVisibleToTheCollector(t *testing.T) {
	type object = *[64]int
	type tagged struct {
		tag uintptr
		p   object
	}
	itself := func(p object) object { return p }
	checkKeepsAlive(t, new(core.Pointer[[64]int]), itself)
	checkKeepsAlive(t, new(core.Atomic[object]), itself)
	checkKeepsAlive(t, core.RefOf(new(object)), itself)
	checkKeepsAlive(t, new(core.Atomic[tagged]), func(p object) tagged { return tagged{1, p} })
	checkKeepsAlive(t, new(core.Atomic[any]), func(p object) any { return p })
}

func TestWeakPointerLetsItsObjectGo(t *testing.T) {
	var x core.WeakPointer[[64]int]
	object := new([64]int)
	handle := weak.Make(object)
	x.Store(handle)
	runtime.GC()
	assert.Same(t, object, x.Load().Value())
	runtime.GC()
	assert.Nil(t, x.Load().Value())
	assert.False(t, x.CompareAndSwap(weak.Pointer[[64]int]{}, handle), "a dead pointer is not the zero one")
	assert.True(t, x.CompareAndSwap(handle, weak.Pointer[[64]int]{}))
}

func allocations[T comparable](v T) float64 {
	x, p := new(core.Atomic[T]), new(T)
	return testing.AllocsPerRun(10, func() {
		x.Store(v)
		seen := x.Swap(x.Load())
		x.CompareExchange(&seen, v, core.AcqRel, core.Acquire)
		core.RefOf(p).CompareAndSwap(seen, v)
	})
}

func TestOperationsDoNotAllocate(t *testing.T) {
	assert.Zero(t, allocations(uint8(1)))
	assert.Zero(t, allocations(gap16{1, 2}))
	assert.Zero(t, allocations(new(int)))
	assert.Zero(t, allocations("text"))
	assert.Zero(t, allocations(vector{1, 2, 3}))
}
