package hashmap

import (
	"maps"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

func increment(n int, _ bool) (int, ComputeOp) { return n + 1, UpdateOp }

func TestComputeLosesNoUpdate(t *testing.T) {
	const goroutines, keys = 4, 1000
	rounds := testenv.Scale(40)
	var m Map[int, int]
	var computed atomic.Int32
	var group sync.WaitGroup
	for range goroutines {
		group.Go(func() {
			for i := range rounds * keys {
				m.LoadOrCompute(i%keys, func() (int, bool) { computed.Add(1); return 0, false })
				m.Compute(i%keys, increment)
			}
		})
	}
	group.Wait()
	assert.EqualValues(t, keys, computed.Load())
	for key := range keys {
		n, _ := m.Load(key)
		require.Equal(t, goroutines*rounds, n)
	}
}

func TestAFunctionThatDoesNotReturnChangesNothing(t *testing.T) {
	var m Map[int, int]
	m.Store(1, 10)
	for _, leave := range []func(){func() { panic("boom") }, runtime.Goexit} {
		for _, call := range []func(){
			func() { m.Compute(1, func(int, bool) (int, ComputeOp) { leave(); return 0, DeleteOp }) },
			func() { m.Compute(2, func(int, bool) (int, ComputeOp) { leave(); return 0, UpdateOp }) },
			func() { m.LoadOrCompute(2, func() (int, bool) { leave(); return 0, false }) },
			func() { m.DeleteMatching(func(int, int) (bool, bool) { leave(); return true, false }) },
		} {
			ended := make(chan any)
			go func() {
				defer func() { ended <- recover() }()
				call()
				t.Error("the call returned")
			}()
			assert.Contains(t, []any{"boom", nil}, <-ended)
			checkStructure(t, &m)
			assert.Equal(t, map[int]int{1: 10}, maps.Collect(m.All()))
		}
	}
}

func TestMisusePanicsAndChangesNothing(t *testing.T) {
	var m Map[int, any]
	m.Store(1, []int{1})
	for message, call := range map[string]func(){
		"Compute: nil function":        func() { m.Compute(1, nil) },
		"LoadOrCompute: nil function":  func() { m.LoadOrCompute(1, nil) },
		"Range: nil function":          func() { m.Range(nil) },
		"DeleteMatching: nil function": func() { m.DeleteMatching(nil) },
		"Compute: the function returned an unknown ComputeOp, 7": func() {
			m.Compute(1, func(any, bool) (any, ComputeOp) { return nil, 7 })
		},
		"CompareAndSwap: runtime error: comparing uncomparable type []int":   func() { m.CompareAndSwap(1, []int{1}, 2) },
		"CompareAndDelete: runtime error: comparing uncomparable type []int": func() { m.CompareAndDelete(1, []int{1}) },
	} {
		assert.PanicsWithValue(t, "hashmap: Map."+message, call)
		checkStructure(t, &m)
		assert.Equal(t, map[int]any{1: []int{1}}, maps.Collect(m.All()))
	}
	assert.False(t, m.CompareAndSwap(1, "another type", 2))
}

func TestComputeMayRead(t *testing.T) {
	var m Map[int, int]
	m.Store(1, 10)
	m.Compute(1, func(int, bool) (int, ComputeOp) {
		v, _ := m.Load(1)
		return v + m.Size() + len(maps.Collect(m.All())), UpdateOp
	})
	assert.Equal(t, map[int]int{1: 12}, maps.Collect(m.All()))
}

func TestDeleteMatchingKeepsWhatItDidBeforeAPanic(t *testing.T) {
	m := filled(1000)
	assert.Panics(t, func() {
		m.DeleteMatching(func(int, int) (bool, bool) {
			if m.Size() == 500 {
				panic("boom")
			}
			return true, false
		})
	})
	checkStructure(t, m)
	assert.Len(t, maps.Collect(m.All()), 500)
}

func TestDeleteMatchingVisitsEachKeyOnceAsItShrinksTheTable(t *testing.T) {
	const n = 14_000
	m, visits := filled(n), make([]int, n)
	assert.Equal(t, n-n/100, m.DeleteMatching(func(k, _ int) (bool, bool) { visits[k]++; return k%100 != 0, false }))
	assert.Equal(t, slices.Repeat([]int{1}, n), visits)
	assert.LessOrEqual(t, m.root.table.Load().buckets(), uint(256))
}

func TestDeleteMatchingStops(t *testing.T) {
	m, calls := filled(100), 0
	assert.Equal(t, 2, m.DeleteMatching(func(int, int) (bool, bool) { calls++; return calls != 2, calls == 3 }))
	assert.Equal(t, 3, calls)
	assert.Equal(t, 98, m.Size())
}

// stall starts a Compute that adds 1 to key once resume is called. It needs a synctest bubble.
func stall(m *Map[int, int], key int) (resume func()) {
	gate := make(chan struct{})
	go m.Compute(key, func(n int, loaded bool) (int, ComputeOp) {
		<-gate
		return increment(n, loaded)
	})
	synctest.Wait()
	return func() {
		close(gate)
		synctest.Wait()
	}
}

// synctest.Wait returns only once every goroutine is parked.
func TestWritersParkBehindASlowComputeAndReadersGoOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := filled(1)
		resume := stall(m, 0)
		for range 5 {
			go m.Compute(0, increment)
		}
		synctest.Wait()
		assert.Equal(t, map[int]int{0: 0}, maps.Collect(m.All()))
		v, loaded := m.LoadOrStore(0, 1)
		assert.True(t, v == 0 && loaded)
		resume()
		assert.Equal(t, map[int]int{0: 6}, maps.Collect(m.All()))
	})
}

func TestAResizeBehindASlowComputeHoldsUpOnlyItsMover(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := filled(1000)
		old := m.root.table.Load()
		stalled := 0
		for old.index(hashOf(old, stalled))/16 != old.buckets()/32 { // half way through the resize
			stalled++
		}
		resume := stall(m, stalled)
		go m.root.resize(old, 2*old.buckets())
		synctest.Wait()
		require.Same(t, old, m.root.table.Load())

		want := maps.Collect(m.All())
		require.Len(t, want, 1000)
		for key := range 10_000 {
			if old.index(hashOf(old, key)) != old.index(hashOf(old, stalled)) {
				m.Store(key, -key)
				want[key] = -key
			}
		}
		requireContents(t, want, m)
		resume()
		want[stalled]++
		assert.EqualValues(t, 2048, m.root.table.Load().buckets(), "the mover catches up with the keys that have come")
		assert.Less(t, checkStructure(t, m), longChain)
		requireContents(t, want, m)
	})
}

func TestAResizeThatWasHeldUpCatchesUpInSeveralParts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := filled(6000)
		old, stalled := m.root.table.Load(), 0
		resume := stall(m, stalled)
		go m.root.resize(old, 2*old.buckets())
		synctest.Wait()
		for key := range 26_000 {
			if old.index(hashOf(old, key)) != old.index(hashOf(old, stalled)) {
				m.Store(key, key)
			}
		}
		resume()
		assert.EqualValues(t, 8192, m.root.table.Load().buckets())
		assert.Less(t, checkStructure(t, m), longChain)
	})
}

func TestClearDoesNotWaitForACompute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := filled(3)
		resume := stall(m, 0)
		m.Clear()
		m.Store(0, 7)
		resume()
		requireContents(t, map[int]int{0: 7}, m)
	})
}

func TestALoopOfSlowComputesLetsAWaiterIn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := filled(1)
		go func() {
			time.Sleep(time.Millisecond)
			m.Store(0, -1)
		}()
		for rounds, n := 0, 0; n >= 0; rounds++ {
			require.Less(t, rounds, 100)
			n, _ = m.Compute(0, func(n int, _ bool) (int, ComputeOp) {
				time.Sleep(time.Second)
				return n, CancelOp
			})
		}
	})
}
