package sortedmap

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/hashmap"
)

// These tests run in bubbles. There a call that waits for ever is reported as a deadlock,
// and synctest.Wait returns only if every waiter has parked.

// spaced returns a map of 3,000 keys, a thousand apart, in two branches below the root.
func spaced() *Map[int, int] {
	m := New[int, int]()
	for i := range 3000 {
		m.Store(1000*i, i)
	}
	return m
}

// stall starts a Compute that holds the leaf of key until resume is called.
func stall(m *Map[int, int], key int) (resume func()) {
	resumed := make(chan struct{})
	go m.Compute(key, func(int, bool) (int, hashmap.ComputeOp) {
		<-resumed
		return -1, hashmap.UpdateOp
	})
	synctest.Wait()
	return func() { close(resumed); synctest.Wait() }
}

func TestAStalledWriterHoldsUpOnlyItsOwnLeaf(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const key = 500_000
		m := spaced()
		resume := stall(m, key)
		var stored atomic.Bool
		go func() { m.Store(key+1, 0); stored.Store(true) }()

		v, _ := m.Load(key)
		assert.Equal(t, 500, v)
		_, v, _ = m.Floor(key + 5)
		assert.Equal(t, 500, v)
		assert.Len(t, keysOf(m.All()), 3000)
		assert.Len(t, keysOf(m.Backward()), m.Size())

		// These split and merge leaves of the same branch, and that branch itself.
		parent := m.leafBelow(&m.tree.Load().root.node, key).parent.Load()
		for _, write := range []func(int){func(k int) { m.Store(k, 0) }, m.Delete} {
			for i := range 3000 {
				write(700_001 + 10*i)
			}
		}
		assert.NotZero(t, parent.ownState()&retired)

		synctest.Wait()
		assert.False(t, stored.Load())
		resume()
		v, _ = m.Load(key)
		assert.Equal(t, -1, v)
		assert.Equal(t, 3001, inspect(t, m, true).entries)
	})
}

func TestAStalledSplitHoldsUpNoReaderAndNoDistantSplit(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := spaced()
		for i := range jitter() {
			m.Store(2+i, 0) // fills the first leaf
		}
		root := &m.tree.Load().root
		first := root.table.Load().children[0]
		root.lock()
		first.lock()
		go m.Store(1, -1) // stops halfway through its split, since its parent is locked
		synctest.Wait()
		require.Equal(t, leafSlots, m.tree.Load().firstLeaf().size())

		v, _ := m.Load(1)
		assert.Equal(t, -1, v)
		assert.Len(t, keysOf(m.All()), 3001+jitter())
		for i := range 200 {
			m.Store(2_000_001+i, 0)
		}
		first.unlock()
		root.unlock()
		synctest.Wait()
		assert.Equal(t, 3201+jitter(), inspect(t, m, true).entries)
	})
}

func TestAStalledReaderHoldsUpNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var stalls atomic.Bool
		resumed := make(chan struct{})
		m := NewFunc[int, string](func(a, b int) int {
			if stalls.Swap(false) {
				<-resumed
			}
			return cmp.Compare(a, b)
		})
		m.Store(0, "old")
		stalls.Store(true)
		var got string
		go func() { got, _ = m.Load(0) }()
		synctest.Wait()
		for i := range 100 {
			m.Store(i, "new")
		}
		close(resumed)
		synctest.Wait()
		assert.Equal(t, "new", got)
	})
}

func TestACallerThatLoopsOnASlowComputeStarvesNobody(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // so a woken waiter never finds the lock free by luck
	synctest.Test(t, func(t *testing.T) {
		m := New[int, int]()
		var wg sync.WaitGroup
		wg.Go(func() {
			for range 100 {
				m.Compute(0, func(n int, _ bool) (int, hashmap.ComputeOp) {
					time.Sleep(time.Second)
					return n + 1, hashmap.UpdateOp
				})
			}
		})
		synctest.Wait()
		start := time.Now()
		for key := range 3 {
			wg.Go(func() {
				m.Store(key+1, 0)
				assert.LessOrEqual(t, time.Since(start), 10*time.Second)
			})
		}
		wg.Wait()
	})
}

func TestAComputeThatDoesNotReturnFreesItsLeaf(t *testing.T) {
	for _, leave := range []func(){runtime.Goexit, func() { panic("f") }} {
		synctest.Test(t, func(t *testing.T) {
			m := spaced()
			go func() {
				defer func() { _ = recover() }()
				m.Compute(0, func(int, bool) (int, hashmap.ComputeOp) {
					assert.Equal(t, []int{0, 1000}, keysOf(m.Between(0, 2000)), "f may scan")
					leave()
					return 0, hashmap.DeleteOp
				})
			}()
			synctest.Wait()
			assert.Equal(t, 3000, inspect(t, m, true).entries)
		})
	}
}

func TestClearDoesNotWaitAndEndsAScan(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m := spaced()
		defer stall(m, 0)()
		var keys []int
		for k := range m.All() {
			if keys = append(keys, k); k == 0 {
				m.Clear()
				m.Store(-1, 0)
				m.Store(9_000_000, 0)
			}
		}
		assert.LessOrEqual(t, len(keys), leafCapacity()+1)
		assert.True(t, slices.IsSorted(keys))
		assert.Equal(t, 9_000_000, keys[len(keys)-1])
	})
}
