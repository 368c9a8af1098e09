package sortedmap

import (
	"cmp"
	"math/bits"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/internal/test/lintest"
	"github.com/fenceline-go/fenceline/internal/test/maptest"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	lin "github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/linearizability/scenario"
)

func TestLinearizable(t *testing.T) {
	t.Run("values of one word", func(t *testing.T) { testLinearizable(t, New[int, int], identity) })
	t.Run("longer values", func(t *testing.T) {
		testLinearizable(t, func() *Map[int, string] { return NewFunc[int, string](cmp.Compare) }, text)
	})
}

func testLinearizable[V comparable](t *testing.T, newMap func() *Map[int, V], valueOf func(int) V) {
	calls := maptest.Calls(rapid.IntRange(0, 9), rapid.Map(rapid.IntRange(0, 3), valueOf))
	lintest.Test(t, lin.MapModel[int, V](), scenario.Config[lin.MapCall[int, V], lin.Response[V]]{
		New: func() func(lin.MapCall[int, V]) lin.Response[V] {
			m := newMap()
			return func(call lin.MapCall[int, V]) lin.Response[V] {
				// So few keys would never fill a leaf. These splits are soon merged again.
				if tree := m.tree.Load(); tree != nil && call.Key%3 == 0 {
					splitNow(m.leafBelow(&tree.root.node, call.Key))
				}
				return maptest.Apply(m, call)
			}
		},
		Clients: slices.Repeat([]*rapid.Generator[lin.MapCall[int, V]]{calls}, 3),
		Runs:    5,
	}, 3000)
}

func splitNow[K, V any](l *leaf[K, V]) {
	if !l.lockInTree() {
		return
	}
	if n := l.size(); n >= 2 {
		l.split(n / 2)
	} else {
		l.unlock()
	}
}

// The state is a set of keys. An input is a key to store, or -1 to pop the least.
func TestPopMinIsLinearizable(t *testing.T) {
	const pop = -1
	model := lin.Model[uint8, int, int]{Step: func(keys uint8, input int) (uint8, int) {
		if input != pop {
			return keys | 1<<input, 0
		}
		return keys & (keys - 1), bits.TrailingZeros8(keys)
	}}
	inputs := rapid.OneOf(rapid.Just(pop), rapid.IntRange(0, 7), rapid.IntRange(0, 7))
	lintest.Test(t, model, scenario.Config[int, int]{
		New: func() func(int) int {
			m := New[int, int]()
			return func(input int) int {
				if input != pop {
					m.Store(input, 0)
					splitNow(m.tree.Load().firstLeaf())
					return 0
				}
				if key, _, ok := m.PopMin(); ok {
					return key
				}
				return 8
			}
		},
		Clients: slices.Repeat([]*rapid.Generator[int]{inputs}, 3),
		Runs:    5,
	}, 1000)
}

// Under -race, this also shows that Compute orders the ordinary memory behind a value.
func TestComputeLosesNoUpdate(t *testing.T) {
	const writers, keys = 16, 100
	rounds := testenv.Scale(20)
	m := New[int, *int]()
	var wg sync.WaitGroup
	for range writers {
		wg.Go(func() {
			for i := range rounds * keys {
				m.Compute(i*37%keys, func(n *int, loaded bool) (*int, hashmap.ComputeOp) {
					if !loaded {
						n = new(int)
					}
					*n++
					return n, hashmap.UpdateOp
				})
			}
		})
	}
	wg.Wait()
	for _, n := range m.All() {
		assert.Equal(t, writers*rounds, *n)
	}
	assert.Equal(t, keys, inspect(t, m, true).entries)
}

func TestTorture(t *testing.T) {
	for _, churn := range []torture.Churn{
		{Readers: 2, Writers: 2, Keys: 20, Rounds: testenv.Scale(200)}, // a few busy leaves
		{Readers: 1, Writers: 5, Keys: 800, Rounds: testenv.Scale(2)},  // branches come and go
	} {
		byNumber := NewFunc[any, string](torture.Interfaces.Compare)
		assert.NoError(t, torture.SortedMap(byNumber, torture.Interfaces, torture.Strings, churn))
		inspect(t, byNumber, true)
		natural := New[string, *torture.Item]()
		assert.NoError(t, torture.SortedMap(natural, torture.SortedStrings, torture.Pointers, churn))
		inspect(t, natural, true)
	}
}
