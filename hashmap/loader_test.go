package hashmap

import (
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

const loadTime = 100 * time.Millisecond

// slowly returns a loader of value, which takes loadTime on the clock of a synctest bubble.
func slowly(value int) func() (int, bool) {
	return func() (int, bool) { time.Sleep(loadTime); return value, false }
}

func TestLoadersOfDifferentKeysRunAtOnce(t *testing.T) {
	for _, test := range []struct{ before, loaders int }{{0, 64}, {6100, 64}, {0, 2000}} {
		synctest.Test(t, func(t *testing.T) {
			m, start, want := filled(test.before), time.Now(), map[int]int{}
			var group sync.WaitGroup
			for key := range test.before + test.loaders {
				if want[key] = key; key >= test.before {
					group.Go(func() { m.LoadOrCompute(key, slowly(key)) })
				}
			}
			synctest.Wait()
			assert.Equal(t, test.before, m.Size())
			group.Wait()
			assert.Equal(t, loadTime, time.Since(start))
			requireContents(t, want, m)
		})
	}
}

// Any call that waited would move the bubble's clock.
func TestALoaderHoldsUpNoOtherKeyAndNoResize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, start := new(Map[int, int]), time.Now()
		go m.LoadOrCompute(-1, slowly(7))
		synctest.Wait()
		for key := range 14_000 {
			m.Store(key, key)
		}
		assert.EqualValues(t, 4096, m.root.table.Load().buckets())
		assert.Equal(t, 14_000, m.DeleteMatching(func(int, int) (bool, bool) { return true, false }))
		m.Delete(-1)
		assert.False(t, m.CompareAndSwap(-1, 0, 1))
		requireContents(t, nil, m)
		assert.Zero(t, time.Since(start))

		previous, _ := m.Swap(-1, 8) // the gate has come along
		assert.Equal(t, 7, previous)
		checkStructure(t, m)
	})
}

func TestCallsThatWouldAddTheKeyWaitForItsLoader(t *testing.T) {
	for want, call := range map[int]func(*Map[int, int]){
		1: func(m *Map[int, int]) { m.Store(0, 1) },
		2: func(m *Map[int, int]) { m.Swap(0, 2) },
		7: func(m *Map[int, int]) { m.LoadOrStore(0, 3) },
		8: func(m *Map[int, int]) { m.Compute(0, increment) },
	} {
		synctest.Test(t, func(t *testing.T) {
			m, start := new(Map[int, int]), time.Now()
			go m.LoadOrCompute(0, slowly(7))
			synctest.Wait()
			call(m)
			assert.Equal(t, loadTime, time.Since(start))
			synctest.Wait()
			requireContents(t, map[int]int{0: want}, m)
			checkStructure(t, m)
		})
	}
}

func TestWaitersGetTheLoadersValueEvenIfItIsGoneAtOnce(t *testing.T) {
	for _, remove := range []func(*Map[int, int]){func(m *Map[int, int]) { m.Delete(0) }, (*Map[int, int]).Clear} {
		synctest.Test(t, func(t *testing.T) {
			m := new(Map[int, int])
			var group sync.WaitGroup
			group.Go(func() { m.LoadOrCompute(0, slowly(7)); remove(m) })
			synctest.Wait()
			for range 50 {
				group.Go(func() {
					v, loaded := m.LoadOrCompute(0, slowly(8))
					assert.True(t, v == 7 && loaded)
				})
			}
			group.Wait()
			requireContents(t, nil, m)
		})
	}
}

func TestAfterALoaderFailsOneWaiterRunsItsOwn(t *testing.T) {
	for _, fail := range []func(){func() {}, func() { panic("boom") }, runtime.Goexit} {
		synctest.Test(t, func(t *testing.T) {
			m, start, loaders := new(Map[int, int]), time.Now(), 0
			var group sync.WaitGroup
			group.Go(func() {
				defer func() { _ = recover() }()
				m.LoadOrCompute(0, func() (int, bool) { time.Sleep(loadTime); fail(); return 7, true })
			})
			synctest.Wait()
			for range 5 {
				group.Go(func() {
					v, _ := m.LoadOrCompute(0, func() (int, bool) { loaders++; return slowly(8)() })
					assert.Equal(t, 8, v)
				})
			}
			group.Wait()
			assert.Equal(t, 1, loaders)
			assert.InDelta(t, 2*loadTime, time.Since(start), float64(loadTime/2))
			checkStructure(t, m)
		})
	}
}

func TestALoopOfFailingLoadersLetsAStoreIn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var m Map[int, int]
		go func() {
			time.Sleep(loadTime / 2)
			m.Store(0, 1)
		}()
		for rounds, loaded := 0, false; !loaded; rounds++ {
			require.Less(t, rounds, 10)
			_, loaded = m.LoadOrCompute(0, func() (int, bool) { time.Sleep(loadTime); return 0, true })
		}
	})
}

func TestClearDoesNotWaitForALoader(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		m, start := filled(3), time.Now()
		go m.LoadOrCompute(5, slowly(7))
		synctest.Wait()
		m.Clear()
		m.Store(5, 8)
		assert.Zero(t, time.Since(start))
		time.Sleep(2 * loadTime)
		requireContents(t, map[int]int{5: 8}, m)
	})
}

func TestALoaderMayUseTheMapForOtherKeys(t *testing.T) {
	const depth = 5000
	var m Map[int, int]
	var triangle func(n int) int
	triangle = func(n int) int {
		sum, _ := m.LoadOrCompute(n, func() (int, bool) {
			if n == 0 {
				assert.Less(t, longestListOfGates(&m), 30)
				return 0, false
			}
			m.Store(-n, 0)
			m.Delete(-n)
			return n + triangle(n-1), false
		})
		return sum
	}
	var group sync.WaitGroup
	for range 3 {
		group.Go(func() { assert.Equal(t, depth*(depth+1)/2, triangle(depth)) })
	}
	group.Wait()
	assert.Equal(t, depth+1, m.Size())
}

func longestListOfGates(m *Map[int, int]) (longest int) {
	first := m.root.table.Load()
	for i := range uint64(first.buckets()) {
		t, b := first.lock(i)
		n := 0
		for g := t.firstGate(i); g != nil; g = g.next.Get() {
			n++
		}
		b.unlock()
		longest = max(longest, n)
	}
	return longest
}

// Loaders, writers and resizes all at once. Under -race, running is also checked for a race.
func TestAKeyHasOneLoaderAtATimeAndStaysAbsentMeanwhile(t *testing.T) {
	const keys = 60
	var m Map[int, int]
	var running [keys]bool
	var group sync.WaitGroup
	for g := range 6 {
		group.Go(func() {
			for i := range testenv.Scale(20_000) {
				key := i * (g + 1) % keys
				switch {
				case i/500%2 == 1:
					m.Delete(key)
				case g == 0:
					m.Store(key, key)
				default:
					m.LoadOrCompute(key, func() (int, bool) {
						alone := !running[key]
						running[key] = true
						runtime.Gosched()
						if _, present := m.Load(key); present || !alone {
							t.Errorf("key %d: present %t, alone %t", key, present, alone)
						}
						running[key] = false
						return key, i%3 == 0
					})
				}
			}
		})
	}
	group.Wait()
	checkStructure(t, &m)
}
