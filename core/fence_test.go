//go:build !modelcheck

package core_test

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

func fullFence() { core.Fence(core.SeqCst) }

// storeBuffering has two goroutines each store to one variable, fence, and load
// the other. It returns how often both missed the other's store.
//
// A heavy fence takes far longer than a store stays buffered, so a single try in
// each round would seldom overlap it. Instead both sides count upwards freely and
// log what they saw, and any two tries can make the forbidden pair.
func storeBuffering(rounds int, fences ...func()) (missed int) {
	var sides [2]struct {
		count core.Int
		_     backend.Pad
		saw   []int // saw[i] is the other's count after storing i+1
		_     backend.Pad
	}
	var started, finished core.Int
	together(2, func(me int) {
		side, other := &sides[me], &sides[1-me]
		side.saw = make([]int, 0, 100*rounds)
		started.Add(1)
		spinUntil(func() bool { return started.Load() == 2 })
		for i := 1; i <= cap(side.saw) && finished.LoadRelaxed() < 2; i++ {
			side.count.StoreRelaxed(i)
			fences[me]()
			side.saw = append(side.saw, other.count.LoadRelaxed())
			if i == rounds {
				finished.Add(1)
			}
		}
	})
	for i, saw := range sides[0].saw {
		// Try i missed the other side's try number saw, so that try must have seen try i.
		if saw < len(sides[1].saw) && sides[1].saw[saw] <= i {
			missed++
		}
	}
	return missed
}

// skipUnlessReordered ends a test that has found no reordering. That shows nothing where
// there is none without fences either: on one processor, or on the portable back end.
func skipUnlessReordered(t *testing.T) {
	t.Helper()
	if storeBuffering(testenv.Scale(50000), func() {}, func() {}) == 0 {
		t.Skip("nothing was reordered without fences either")
	}
}

func TestSeqCstFencesForbidStoreBuffering(t *testing.T) {
	assert.Zero(t, storeBuffering(testenv.Scale(50000), fullFence, fullFence))
	assert.Zero(t, storeBuffering(testenv.Scale(5000), fullFence, core.HeavyFence))
	skipUnlessReordered(t)
}

func testAsymmetricFences(t *testing.T) {
	for range 10 {
		assert.Zero(t, storeBuffering(testenv.Scale(2000), core.LightFence, core.HeavyFence))
	}
	skipUnlessReordered(t)
}

func TestAsymmetricFencesForbidStoreBuffering(t *testing.T) {
	t.Run("membarrier allowed", testAsymmetricFences)
	t.Run("membarrier refused", func(t *testing.T) { testenv.WithoutMembarrier(t, testAsymmetricFences) })
	t.Run("membarrier switched off", func(t *testing.T) {
		testenv.WhereMembarrierKills(t, []string{"FENCELINE_NO_MEMBARRIER=1"}, testAsymmetricFences)
	})
	t.Run("membarrier refused after use", func(t *testing.T) {
		core.HeavyFence()
		testenv.WithoutMembarrier(t, testAsymmetricFences)
	})
}

func TestFencesCheckTheirOrder(t *testing.T) {
	for name, fence := range map[string]func(core.Order){"Fence": core.Fence, "SignalFence": core.SignalFence} {
		for _, o := range allOrders {
			assert.Zero(t, testing.AllocsPerRun(10, func() { fence(o) }), "%s(%v) allocates", name, o)
		}
		for _, o := range unknownOrders {
			assert.PanicsWithError(t, "core: "+name+": "+o.String()+" is not a memory order", func() { fence(o) })
		}
	}
}

func TestKillDependency(t *testing.T) { assert.Equal(t, "same", core.KillDependency("same")) }

// On wasm nothing preempts a loop, so there this hangs unless Wait yields.
func TestBackoffLetsOthersRunOnOneProcessor(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var backoff core.Backoff
	for range 3 {
		var done core.Bool
		go done.Store(true)
		waits := 0
		for ; !done.Load(); waits++ {
			core.Pause()
			backoff.Wait()
		}
		assert.Less(t, waits, 1000, "spun until it was preempted")
		backoff.Reset()
	}
}

// The other goroutine can run only if this one yields, or is preempted after 10 ms.
func TestSpinNeverYields(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	ranFirst := func(pause func(*core.Backoff)) (times int) {
		for range 100 {
			var ran core.Bool
			go func() { ran.Store(true); ran.NotifyOne() }()
			var backoff core.Backoff
			for range 10 {
				pause(&backoff)
			}
			if ran.Load() {
				times++
			}
			ran.Wait(false, core.Acquire)
		}
		return times
	}
	assert.Greater(t, ranFirst((*core.Backoff).Wait), 50)
	assert.Less(t, ranFirst((*core.Backoff).Spin), 50)
}
