package stack_test

import (
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	"github.com/fenceline-go/fenceline/stack"
)

func matchesSlice[T any](values *rapid.Generator[T]) func(*rapid.T) {
	return func(t *rapid.T) {
		var s stack.Stack[T]
		var model []T // top first
		requireTop := func(v T, ok bool) {
			var want T
			if len(model) > 0 {
				want = model[0]
			}
			require.Equal(t, len(model) > 0, ok)
			require.Equal(t, want, v)
		}
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) {
				require.Equal(t, len(model) == 0, s.Empty())
				requireTop(s.Peek())
			},
			"Push": func(t *rapid.T) {
				for _, v := range rapid.SliceOfN(values, 1, 20).Draw(t, "values") {
					s.Push(v)
					model = slices.Insert(model, 0, v)
				}
			},
			"Pop": func(*rapid.T) {
				requireTop(s.Pop())
				model = model[min(1, len(model)):]
			},
			"PopAll": func(t *rapid.T) {
				require.Equal(t, append([]T(nil), model...), s.PopAll())
				model = nil
			},
		})
	}
}

func TestMatchesSlice(t *testing.T) {
	rapid.Check(t, matchesSlice(rapid.Int()))
	rapid.Check(t, matchesSlice(rapid.Ptr(rapid.String(), true)))
	rapid.Check(t, matchesSlice(rapid.Just(struct{}{})))
}

func TestEachItemComesOutOnce(t *testing.T) {
	for _, goroutines := range []int{2, 16} {
		require.NoError(t, torture.Stack(new(stack.Stack[*torture.Item]), goroutines, testenv.Scale(200_000)/goroutines))
	}
}

func TestForgetsPoppedItems(t *testing.T) {
	var s stack.Stack[*[64]byte]
	push := func() weak.Pointer[[64]byte] {
		p := new([64]byte)
		s.Push(p)
		return weak.Make(p)
	}
	swept := push()
	s.PopAll()
	kept, popped := push(), push()
	s.Pop()

	runtime.GC()
	require.Nil(t, swept.Value())
	require.Nil(t, popped.Value())
	require.NotNil(t, kept.Value())
	runtime.KeepAlive(&s)
}

func TestNoKindOfItemIsBoxed(t *testing.T) {
	type wide struct {
		name string
		_    [100]int
	}
	var interfaces stack.Stack[any]
	var structs stack.Stack[wide]
	require.Zero(t, testing.AllocsPerRun(100, func() {
		interfaces.Push(t)
		interfaces.Peek()
		interfaces.Pop()
		structs.Push(wide{name: "a"})
		structs.Peek()
		structs.Pop()
	}))
}

func TestAStackStartsSmall(t *testing.T) {
	stacks := make([]stack.Stack[int], 1000)
	require.Equal(t, unsafe.Sizeof(uintptr(0)), unsafe.Sizeof(stacks[0]))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for i := range stacks {
		stacks[i].Push(i)
	}
	runtime.ReadMemStats(&after)
	padding := 2 * uint64(unsafe.Sizeof(core.Pad{}))
	require.Less(t, (after.TotalAlloc-before.TotalAlloc)/uint64(len(stacks)), padding+400)
}

// The clock stands still in a bubble, so no pause may depend on it.
func TestWorksInABubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		require.NoError(t, torture.Stack(new(stack.Stack[*torture.Item]), 4, 1000))
	})
}
