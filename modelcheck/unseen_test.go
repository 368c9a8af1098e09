//go:build modelcheck

package modelcheck_test

import (
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap"
	. "github.com/fenceline-go/fenceline/modelcheck"
)

const shortPatience = 150 * time.Millisecond

func beImpatient(t *testing.T) {
	usual := *Patience
	*Patience = shortPatience
	t.Cleanup(func() { *Patience = usual })
}

func refused(t *testing.T, body func(*T)) string {
	t.Helper()
	r := record(body)
	assert.Contains(t, r.failure, "modelcheck: cannot check this test: ")
	assert.False(t, r.Complete)
	return r.failure
}

func TestOperationsOfOtherGoroutinesAreRefused(t *testing.T) {
	var at atomic.Value
	increment := func(n *core.Int) {
		at.Store(nextLine())
		n.Store(n.Load() + 1)
	}
	jobs, done := make(chan *core.Int), make(chan bool)
	defer close(jobs)
	go func() {
		for n := range jobs {
			increment(n)
			done <- true
		}
	}()
	for name, body := range map[string]func(*T){
		"WaitGroup": func(t *T) {
			var n core.Int
			var wg sync.WaitGroup
			wg.Go(func() { increment(&n) })
			wg.Go(func() { increment(&n) })
			wg.Wait()
			assert.Equal(t, 2, n.Load())
		},
		"started by another": func(*T) {
			var outer, inner sync.WaitGroup
			outer.Go(func() {
				inner.Go(func() { increment(new(core.Int)) })
				inner.Wait()
			})
			outer.Wait()
		},
		"not waited for": func(*T) { go increment(new(core.Int)) },
		"spun on": func(*T) {
			var n core.Int
			go increment(&n)
			for n.Load() == 0 {
			}
		},
		"started before the test": func(*T) {
			var n core.Int
			jobs <- &n
			<-done
			n.Load()
		},
	} {
		t.Run(name, func(t *testing.T) {
			failure := refused(t, body)
			assert.Contains(t, failure, "the operation at "+at.Load().(string)+" comes from a goroutine that the checker did not start")
			assert.Contains(t, failure, "modelcheck.Go")
		})
	}
}

func TestEachWayIntoTheCheckerRefusesOtherGoroutines(t *testing.T) {
	for _, f := range []func(*T){
		func(*T) { new(core.Plain[int]).Get() },
		func(*T) { new(core.Plain[int]).Set(1) },
		func(*T) { new(core.Racy[int]).Get() },
		func(*T) { new(core.Racy[int]).Set(1) },
		func(*T) { Go(nothing) },
		func(t *T) { t.Error("lost") },
	} {
		assert.Contains(t, refused(t, func(t *T) {
			var wg sync.WaitGroup
			wg.Go(func() { f(t) })
			wg.Wait()
		}), "the operation at unseen_test.go:")
	}
}

func TestUnrelatedGoroutinesGetOrdinaryAtomics(t *testing.T) {
	var n, setting core.Int
	add, added := make(chan bool), make(chan bool)
	defer close(add)
	go func() {
		for range add {
			n.Add(1 + setting.Load())
			added <- true
		}
	}()
	runs := 0
	assert.True(t, Test(t, func(t *T) {
		runs++
		add <- true
		<-added
		setting.Load()
		spinLock(core.Release, core.Pause)(t)
	}).Complete)
	assert.Equal(t, runs, n.Load())
}

func TestBlockingOutsideTheCheckerIsRefused(t *testing.T) {
	beImpatient(t)
	var (
		at      atomic.Value
		channel = make(chan int)
		mu      sync.Mutex
		wg      sync.WaitGroup
	)
	mu.Lock()
	wg.Add(1)
	for on, wait := range map[string]func(){
		"a channel": func() {
			at.Store(nextLine())
			<-channel
		},
		"a sync.Mutex": func() {
			at.Store(nextLine())
			mu.Lock()
			defer mu.Unlock()
		},
		"a sync.WaitGroup": func() {
			at.Store(nextLine())
			wg.Wait()
		},
	} {
		failure := refused(t, func(*T) { together(nothing, wait) })
		assert.Contains(t, failure, "thread 2 is blocked at "+at.Load().(string)+" on "+on)
	}
}

func TestSpinningOutsideTheCheckerIsRefused(t *testing.T) {
	beImpatient(t)
	for _, c := range []struct {
		want string
		spin func(over *atomic.Bool)
	}{
		{"spins at unseen_test.go:", func(over *atomic.Bool) {
			for !over.Load() {
			}
		}},
		{"spins at unseen_test.go:", func(over *atomic.Bool) {
			isOver := func() bool { return over.Load() }
			for !isOver() {
				time.Sleep(time.Millisecond)
			}
		}},
		{"spins at unseen_test.go:", func(over *atomic.Bool) { yieldUntil(over.Load) }},
		{"without an operation of core", func(over *atomic.Bool) { poll(over.Load) }},
	} {
		var over atomic.Bool
		assert.Contains(t, refused(t, func(*T) { together(func() { c.spin(&over) }, nothing) }), c.want)
		over.Store(true)
	}
}

func yieldUntil(done func() bool) {
	for !done() {
		runtime.Gosched()
	}
}

func poll(done func() bool) {
	for !done() {
		time.Sleep(time.Millisecond)
	}
}

func TestAThreadThatWakesAfterItsRefusalDisturbsNoLaterSearch(t *testing.T) {
	beImpatient(t)
	wake, woken := make(chan bool), make(chan bool)
	var stray core.Int
	refused(t, func(*T) {
		<-wake
		close(woken)
		stray.Add(1)
	})
	assert.Equal(t, 3, Test(t, func(t *T) {
		select {
		case wake <- true:
			<-woken
			runtime.Gosched()
		default:
		}
		storeBuffering(core.SeqCst, core.SeqCst, nothing, nothing)(t)
	}).Executions)
	assert.Zero(t, stray.Load())
}

func TestASlowThreadIsNotRefused(t *testing.T) {
	beImpatient(t)
	const slow = 2 * shortPatience
	compute := func() {
		for start := time.Now(); time.Since(start) < slow; {
		}
	}
	awaitWorker := func(work func()) func() {
		return func() {
			var wg sync.WaitGroup
			wg.Go(work)
			wg.Wait()
		}
	}
	sleep := func() { time.Sleep(slow) }
	for _, dawdle := range []func(){compute, sleep, awaitWorker(compute), awaitWorker(sleep)} {
		assert.Empty(t, record(func(*T) { share(dawdle, nothing) }, MaxRuns(1)).failure)
	}
}

// share is together, for threads that also share something that the checker can see.
func share(a, b func()) {
	var seen core.Int
	together(func() { seen.Add(1); a() }, func() { seen.Add(1); b() })
}

func TestWhatIsUnseenMakesASearchIncomplete(t *testing.T) {
	for want, body := range map[string]func(*T){
		`unseen_test.go:\d+ uses sync/atomic, which the checker cannot see \(use package core\)`: func(t *T) {
			var seen core.Int
			var n interface{ increment() } = new(lossyCounter)
			increment := func() { seen.Add(1); n.increment() }
			together(increment, increment)
		},
		`unseen_test.go:\d+ uses sync/atomic, which`: func(*T) {
			var p core.Pointer[lossyCounter]
			p.Store(new(lossyCounter))
			share(func() { p.Load().increment() }, nothing)
		},
		`unseen_test.go:\d+ uses sync/atomic`: func(*T) {
			m := hashmap.New[int, *atomic.Int64](0)
			m.Store(1, new(atomic.Int64))
			share(func() {
				if n, ok := m.Load(1); ok {
					n.Add(1)
				}
			}, nothing)
		},
		`unseen_test.go:\d+ uses sync.Mutex, .*import \S+/modelcheck/sync`: func(*T) {
			var mu sync.Mutex
			Go(func() { mu.Lock(); defer mu.Unlock() })
			share(nothing, nothing)
		},
		`unseen_test.go:\d+ uses a channel`: func(*T) {
			c := make(chan int, 1)
			Go(func() { c <- 1 })
			share(nothing, nothing)
		},
		`unseen_test.go:\d+ uses sync.WaitGroup.Go, .*modelcheck.Go`: func(*T) {
			var wg sync.WaitGroup
			wg.Go(nothing)
			wg.Wait()
			share(nothing, nothing)
		},
		`unseen_test.go:\d+ uses time.AfterFunc`: func(*T) {
			defer time.AfterFunc(time.Hour, nothing).Stop()
			share(nothing, nothing)
		},
		`unseen_test.go:\d+ calls rand.Uint64, whose results the checker does not explore`: func(t *T) {
			assert.NotZero(t, rand.Uint64())
		},
		`unseen_test.go:\d+ calls time.Now`: func(t *T) {
			var ready core.Bool
			Go(func() { ready.Store(true) })
			for deadline := time.Now().Add(time.Hour); !ready.Load(); {
				assert.True(t, time.Now().Before(deadline))
			}
		},
		`the threads shared nothing that the checker can see`: func(*T) {
			n := 0
			together(func() { n++ }, func() { n++ })
		},
	} {
		r := record(body)
		assert.Regexp(t, "the search is incomplete: .*"+want, r.log)
		assert.False(t, r.Complete)
	}
}

func TestThreadsThatMeetOnlyOutOfSightAreRefused(t *testing.T) {
	assert.Regexp(t, `its threads shared nothing that the checker can see\nnote: unseen_test.go:\d+ uses sync/atomic`, refused(t, func(t *T) {
		var n lossyCounter
		other := Go(func() { n.increment() })
		n.increment()
		other.Join()
		assert.EqualValues(t, 2, n.n.Load())
	}))
	refused(t, func(*T) {
		var n lossyCounter
		together(n.increment, n.increment)
	})
}

type lossyCounter struct{ n atomic.Int64 }

func (c *lossyCounter) increment() { c.n.Store(c.n.Load() + 1) }

func TestTheBodyMayUseSyncAndSeededRandomness(t *testing.T) {
	var runs atomic.Int64
	assert.True(t, Test(t, func(t *T) {
		runs.Add(1 + rand.New(rand.NewPCG(1, 2)).Int64N(2))
		spinLock(core.Release, core.Pause)(t)
	}).Complete)
}

func TestARaceUnderARealMutexPointsToTheStandIn(t *testing.T) {
	assert.Regexp(t, `(?s)data race: .*note: unseen_test.go:\d+ uses sync.Mutex, .*/modelcheck/sync`, record(func(*T) {
		var mu sync.Mutex
		var n core.Plain[int]
		increment := func() {
			mu.Lock()
			defer mu.Unlock()
			n.Set(n.Get() + 1)
		}
		together(increment, increment)
	}).failure)
}

// Each search escapes with a chance of 2⁻⁶³ or less.
func TestABranchOnChanceIsFound(t *testing.T) {
	for range 50 {
		assert.Contains(t, refused(t, func(*T) {
			var x core.Int
			if rand.IntN(2) == 0 {
				x.Store(1)
			}
			x.Load()
		}), "randomness")
		assert.NotEmpty(t, record(func(t *T) { assert.Zero(t, rand.IntN(2)) }).failure)
	}
}
