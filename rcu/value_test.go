package rcu_test

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/rcu"
)

func TestValueMatchesVariable(t *testing.T) {
	versions := rapid.SampledFrom([]*int{nil, new(1), new(2), new(2)})
	rapid.Check(t, func(t *rapid.T) {
		var v rcu.Value[int]
		var model *int
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) { require.Same(t, model, v.Load()) },
			"Store": func(t *rapid.T) {
				model = versions.Draw(t, "p")
				v.Store(model)
			},
			"Swap": func(t *rapid.T) {
				p := versions.Draw(t, "p")
				require.Same(t, model, v.Swap(p))
				model = p
			},
			"CompareAndSwap": func(t *rapid.T) {
				old, p := versions.Draw(t, "old"), versions.Draw(t, "p")
				require.Equal(t, old == model, v.CompareAndSwap(old, p))
				if old == model {
					model = p
				}
			},
			"Update": func(t *rapid.T) {
				p := versions.Draw(t, "p")
				require.Same(t, model, v.Update(func(old *int) *int {
					require.Same(t, model, old)
					return p
				}))
				model = p
			},
		})
	})
}

func TestUpdateRetriesAfterAnotherWriter(t *testing.T) {
	var v rcu.Value[int]
	v.Store(new(1))
	replaced := v.Update(func(old *int) *int {
		if *old == 1 {
			v.Store(new(10))
		}
		return new(*old + 1)
	})
	require.Equal(t, 10, *replaced)
	require.Equal(t, 11, *v.Load())
}

func TestNoUpdateIsLost(t *testing.T) {
	const writers = 4
	updates := testenv.Scale(20_000)
	var v rcu.Value[int]
	v.Store(new(0))
	var group sync.WaitGroup
	for range writers {
		group.Go(func() {
			for range updates {
				v.Update(func(old *int) *int { return new(*old + 1) })
			}
		})
	}
	group.Wait()
	require.Equal(t, writers*updates, *v.Load())
}

func TestAnUpdateThatPanicsChangesNothing(t *testing.T) {
	var v rcu.Value[int]
	v.Store(new(1))
	require.PanicsWithValue(t, "oops", func() { v.Update(func(*int) *int { panic("oops") }) })
	v.Update(func(old *int) *int { return new(*old + 1) })
	require.Equal(t, 2, *v.Load())
}
