//go:build modelcheck

package modelcheck_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/core"
	. "github.com/fenceline-go/fenceline/modelcheck"
)

func spinLock(unlock core.Order, pause func()) func(*T) {
	return func(t *T) {
		var held core.Bool
		var n core.Plain[int]
		increment := func() {
			for held.Exchange(true, core.Acquire) {
				pause()
			}
			n.Set(n.Get() + 1)
			held.StoreExplicit(false, unlock)
		}
		together(increment, increment)
		assert.Equal(t, 2, n.Get())
	}
}

func TestSpinLock(t *testing.T) {
	for _, pause := range []func(){core.Pause, nothing} {
		passes(t, spinLock(core.Release, pause))
		fails(t, "data race", spinLock(core.Relaxed, pause))
	}
}

func TestRetryAfterALostRaceIsNoLivelock(t *testing.T) {
	passes(t, func(t *T) {
		var n core.Int32
		increment := func() {
			var b core.Backoff
			for old := n.LoadRelaxed(); !n.CompareAndSwap(old, old+1); old = n.LoadRelaxed() {
				b.Wait()
			}
		}
		together(increment, increment, increment)
		assert.Equal(t, int32(3), n.Load())
	})
}

func TestSpinSeesEveryValueThatEndsIt(t *testing.T) {
	assert.ElementsMatch(t, [][2]int32{{1, 1}, {2, 1}}, outcomes(t, func() (got [2]int32) {
		var x, y core.Int32
		Go(func() { x.StoreRelaxed(1); x.StoreRelaxed(2) })
		Go(func() { y.StoreRelaxed(1) })
		var b core.Backoff
		for got[0] == 0 || got[1] == 0 {
			got = [2]int32{x.LoadRelaxed(), y.LoadRelaxed()}
			b.Wait()
		}
		return got
	}))
}

func TestSpinThatCannotEndIsALivelock(t *testing.T) {
	fails(t, "livelock: thread 0 at spin_test.go:", func(*T) {
		var x core.Int32
		Go(func() { x.Store(1); x.Store(0) })
		for x.Load() != 1 { // can miss the 1
			core.Pause()
		}
	})
	fails(t, "livelock", func(*T) {
		for {
			core.Pause()
		}
	})
	fails(t, "livelock: no end after", func(*T) {
		for n := new(core.Int32); n.Add(1) > 0; {
			core.Pause()
		}
	})
}

func TestBoundedSpinReachesItsSlowPath(t *testing.T) {
	assert.ElementsMatch(t, []string{"spin", "last look", "gave up"}, outcomes(t, func() string {
		var x core.Bool
		Go(func() { x.Store(true) })
		for range 100 {
			if x.Load() {
				return "spin"
			}
			core.Pause()
		}
		if x.Load() {
			return "last look"
		}
		return "gave up"
	}))
}

// giveUpAfter calls end with the round in which the spin saw the store, or with rounds if it gave up.
func giveUpAfter(rounds int, end func(t *T, round int)) func(*T) {
	return func(t *T) {
		var x core.Bool
		Go(func() { x.Store(true) })
		i := 0
		for ; i < rounds && !x.Load(); i++ {
			core.Pause()
		}
		end(t, i)
	}
}

func TestShortSpinIsTriedEndingInEveryRound(t *testing.T) {
	body := giveUpAfter(20, func(t *T, round int) { assert.NotEqual(t, 13, round) })
	failure := record(body).failure
	assert.Contains(t, failure, "assertion failed")
	assert.Contains(t, record(body, Replay(replayToken.FindStringSubmatch(failure)[1])).failure, "assertion failed")
	assert.Equal(t, Result{Executions: 21, Complete: true}, Test(t, giveUpAfter(20, func(*T, int) {})))
}

func TestLongSpinReachesItsSlowPath(t *testing.T) {
	for _, rounds := range []int{16_384, 1 << 20} {
		assert.Contains(t, MustFail(t, giveUpAfter(rounds, func(t *T, round int) { assert.Less(t, round, rounds) })), "assertion failed")
	}
	MustFail(t, func(t *T) {
		var x core.Bool
		Go(func() { x.Store(true) })
		for heapCounter = 0; !x.Load(); heapCounter++ {
			if heapCounter == 16_384 {
				t.FailNow()
			}
			core.Pause()
		}
	})
}

var heapCounter int

func TestSpinThatIsTooLongToExploreIsIncomplete(t *testing.T) {
	for rounds, want := range map[int]string{16_384: "gives up after too many rounds", 1 << 30: "counts its rounds and was cut"} {
		r := record(giveUpAfter(rounds, func(*T, int) {}))
		assert.Regexp(t, `incomplete: .* at spin_test.go:\d+ `+want, r.log)
		assert.False(t, r.Complete)
	}
}

func TestSpinThatAllocatesOrCyclesDoesNotCount(t *testing.T) {
	var keep *[2]int
	assert.True(t, Test(t, func(*T) {
		var x core.Bool
		Go(func() { x.Store(true) })
		for i := 0; !x.Load(); i = (i + 1) % 11 {
			keep = &[2]int{i}
			core.Pause()
		}
	}).Complete)
	assert.NotNil(t, keep)
}

func TestLoopWithAnAtomicBound(t *testing.T) {
	runs := 0
	loopTo := func(n int) func(*T) {
		return func(*T) {
			runs++
			var size core.Int
			size.Store(n)
			for i := 0; i < size.Load(); i++ {
			}
		}
	}
	assert.True(t, Test(t, loopTo(100), MaxRuns(1)).Complete)
	assert.Equal(t, 2, runs, "one run finds that the loop ends, and one explores it")
	assert.Regexp(t, `no end after 10000 operations, which is the limit .* modelcheck.MaxOperations`, record(loopTo(20_000)).failure)
	assert.True(t, Test(t, loopTo(20_000), MaxOperations(30_000), MaxRuns(1)).Complete)
	assert.Contains(t, record(loopTo(1<<30)).failure, "which is the limit for a spin")
}

func TestSpinOnAPlainIsARace(t *testing.T) {
	fails(t, "data race", func(*T) {
		var stop core.Plain[bool]
		Go(func() { stop.Set(true) })
		for !stop.Get() {
		}
	})
}

func TestBoundedSpinInsideAnEndlessOne(t *testing.T) {
	passes(t, func(*T) {
		var x, y core.Bool
		Go(func() { y.Store(true) })
		for !y.Load() {
			for i := 0; i < 10 && !x.Load(); i++ {
				core.Pause()
			}
		}
	})
}

func TestCountedLoopKeepsEveryRound(t *testing.T) {
	assert.ElementsMatch(t, []int32{0, 1, 2, 3, 4, 5, 6}, outcomes(t, func() (sum int32) {
		var x core.Int32
		Go(func() { x.Store(1) })
		for range 6 {
			sum += x.Load()
		}
		return sum
	}))
}

func TestLoopThatWritesEndsButIsIncomplete(t *testing.T) {
	body := func(*T) {
		var stop core.Bool
		var rounds core.Int32
		Go(func() { rounds.Load(); stop.Store(true) })
		for !stop.LoadRelaxed() {
			rounds.Add(1)
			core.Pause()
		}
	}
	for name, options := range searches {
		assert.Empty(t, record(body, options...).failure, name)
	}
	assert.Contains(t, record(body).log, "incomplete: it cut short a loop that writes")
}

func TestSpinOnAnOrdinaryVariableIsIncomplete(t *testing.T) {
	r := record(func(*T) {
		stop := false
		Go(func() { stop = true })
		for !stop {
			core.Pause()
		}
	})
	assert.Empty(t, r.failure)
	assert.Contains(t, r.log, "does not go through core")
}

// ticketLock has each of n threads take a lock once. await is to return when serving is ticket.
func ticketLock(n int, await func(serving *core.Int, ticket int)) func(*T) {
	return func(*T) {
		var next, serving core.Int
		var guarded core.Plain[int]
		for range n {
			Go(func() {
				ticket := next.FetchAdd(1, core.Relaxed)
				await(&serving, ticket)
				guarded.Set(ticket)
				serving.StoreRelease(ticket + 1)
			})
		}
	}
}

func TestFailedRoundsOfASimpleSpinAddNoExecutions(t *testing.T) {
	for _, await := range []func(*core.Int, int){
		func(serving *core.Int, ticket int) {
			for serving.LoadAcquire() != ticket {
			}
		},
		func(serving *core.Int, ticket int) {
			for {
				if now := serving.LoadAcquire(); now == ticket {
					return
				}
				core.Pause()
			}
		},
	} {
		assert.Equal(t, Result{Executions: 24, Complete: true}, Test(t, ticketLock(4, await)))
	}
	assert.Equal(t, Result{Executions: 720, Complete: true}, Test(t, ticketLock(6, func(serving *core.Int, ticket int) {
		var b core.Backoff
		for serving.LoadAcquire() != ticket {
			b.Wait()
		}
	})))
}

func TestFailedRoundsThatLeaveATraceAreExplored(t *testing.T) {
	var spun bool
	note := func() { spun = true; core.Pause() }
	for _, await := range []func(*core.Int){
		func(x *core.Int) {
			for x.Load() == 0 {
				spun = true
				core.Pause()
			}
		},
		func(x *core.Int) {
			for x.Load() == 0 {
				note()
			}
		},
	} {
		assert.ElementsMatch(t, []bool{false, true}, outcomes(t, func() bool {
			var x core.Int
			spun = false
			Go(func() { x.Store(1) })
			await(&x)
			return spun
		}))
	}
}

func TestASpinThatIsEnteredAgainHasNotFailed(t *testing.T) {
	assert.ElementsMatch(t, []int{0, 1, 2}, outcomes(t, func() (twos int) {
		var x core.Int
		x.Store(1)
		Go(func() { x.Store(2) })
		for range 2 {
			for {
				if v := x.Load(); v != 0 {
					twos += v - 1
					break
				}
			}
			core.Pause()
		}
		return twos
	}))
}

func TestAFailedRoundCanRace(t *testing.T) {
	fails(t, "data race", func(*T) {
		var ready core.Bool
		var cancelled core.Plain[bool]
		Go(func() { ready.Store(true); cancelled.Set(true) })
		for !ready.Load() && !cancelled.Get() {
			core.Pause()
		}
	})
}

func TestPollingWithSleepGetsAVerdict(t *testing.T) {
	poll := func(set bool) func(*T) {
		return func(*T) {
			var ready core.Bool
			Go(func() { ready.Store(set) })
			for ; !ready.Load(); time.Sleep(time.Millisecond) {
			}
		}
	}
	assert.Regexp(t, `incomplete: a loop at spin_test.go:\d+ is so slow`, record(poll(true), MaxRuns(10)).log)
	assert.Regexp(t, `cannot check this test: thread 0 polls at spin_test.go`, record(poll(false)).failure)
}

func TestAWorkerThatRecoversAndRetriesIsEnded(t *testing.T) {
	worker := func(check func(*T, int)) func(*T) {
		return func(t *T) {
			var x core.Int
			Go(func() { x.Store(1) })
			attempt := func() (ok bool) {
				defer func() { _ = recover() }()
				for x.Load() == 0 {
					core.Pause()
				}
				check(t, x.Load())
				return true
			}
			for !attempt() {
			}
		}
	}
	passes(t, worker(func(*T, int) {}))
	fails(t, "assertion failed", worker(func(t *T, _ int) { t.FailNow() }))
}
