package hashmap

import (
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/lintest"
	"github.com/fenceline-go/fenceline/internal/test/maptest"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	lin "github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/linearizability/scenario"
)

func TestLinearizable(t *testing.T) {
	t.Run("values of one word", func(t *testing.T) { testLinearizable(t, identity) })
	t.Run("longer values", func(t *testing.T) { testLinearizable(t, text) })
}

func testLinearizable[V comparable](t *testing.T, valueOf func(int) V) {
	calls := maptest.Calls(rapid.IntRange(0, 9), rapid.Map(rapid.IntRange(0, 3), valueOf))
	lintest.Test(t, lin.MapModel[int, V](), scenario.Config[lin.MapCall[int, V], lin.Response[V]]{
		New: func() func(lin.MapCall[int, V]) lin.Response[V] {
			m := new(Map[int, V])
			var made atomic.Uint32
			return func(call lin.MapCall[int, V]) lin.Response[V] {
				// So few keys would never cause a resize: go up to 8 buckets and back to 1.
				if n, table := made.Add(1), m.root.table.Load(); n%3 == 0 && table != nil {
					if table.buckets() == 1 || table.buckets() < 8 && n%2 == 0 {
						m.root.resize(table, 2*table.buckets())
					} else {
						m.root.resize(table, table.buckets()/2)
					}
				}
				return maptest.Apply(m, call)
			}
		},
		Clients: slices.Repeat([]*rapid.Generator[lin.MapCall[int, V]]{calls}, 3),
		Runs:    10,
	}, 5000)
}

func TestTorture(t *testing.T) {
	for _, churn := range []torture.Churn{
		{Readers: 2, Writers: 2, Keys: 4, Rounds: testenv.Scale(3000)},  // a few busy buckets
		{Readers: 2, Writers: 3, Keys: 300, Rounds: testenv.Scale(30)},  // many resizes
		{Readers: 1, Writers: 2, Keys: testenv.Scale(20000), Rounds: 1}, // resizes in several parts
	} {
		assert.NoError(t, torture.Map(new(Map[string, any]), torture.Strings, torture.Interfaces, churn))
		assert.NoError(t, torture.Map(new(Map[any, string]), torture.Interfaces, torture.Strings, churn))
		assert.NoError(t, torture.Map(new(Map[string, *torture.Item]), torture.Strings, torture.Pointers, churn))
	}
}
