//go:build modelcheck

package sync_test

import (
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	standard "sync"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	. "github.com/fenceline-go/fenceline/modelcheck"
	"github.com/fenceline-go/fenceline/modelcheck/sync"
)

func TestMain(m *testing.M) {
	testenv.SeedRapid()
	os.Exit(m.Run())
}

func passes(t *testing.T, body func(*T)) {
	t.Helper()
	assert.True(t, Test(t, body).Complete)
	Test(t, body, Preemptions(2))
	Test(t, body, Random(200, 1))
}

func fails(t *testing.T, want string, body func(*T)) {
	t.Helper()
	for _, options := range [][]Option{nil, {Preemptions(2)}, {Random(500, 1)}} {
		assert.Regexp(t, want, MustFail(t, body, options...))
	}
}

func together(fs ...func()) {
	var wg sync.WaitGroup
	for _, f := range fs {
		wg.Go(f)
	}
	wg.Wait()
}

func holding(l sync.Locker, f func()) func() {
	return func() {
		l.Lock()
		defer l.Unlock()
		f()
	}
}

type counter struct{ core.Plain[int] }

func (c *counter) increment() { c.Set(c.Get() + 1) }
func (c *counter) read()      { c.Get() }

func TestEachStandInHasTheStandardMethods(t *testing.T) {
	signatures := func(typ reflect.Type) (list []string) {
		for m := range reflect.New(typ).Methods() {
			list = append(list, m.Name, reflect.New(typ).Method(m.Index).Type().String())
		}
		return list
	}
	for ours, theirs := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[sync.Mutex]():     reflect.TypeFor[standard.Mutex](),
		reflect.TypeFor[sync.RWMutex]():   reflect.TypeFor[standard.RWMutex](),
		reflect.TypeFor[sync.WaitGroup](): reflect.TypeFor[standard.WaitGroup](),
		reflect.TypeFor[sync.Once]():      reflect.TypeFor[standard.Once](),
		reflect.TypeFor[sync.Cond]():      reflect.TypeFor[standard.Cond](),
	} {
		assert.Equal(t, signatures(theirs), signatures(ours))
	}
}

func TestLocksExcludeInEveryOrder(t *testing.T) {
	for _, newLock := range []func() sync.Locker{func() sync.Locker { return new(sync.Mutex) }, func() sync.Locker { return new(sync.RWMutex) }} {
		orders := map[string]bool{}
		passes(t, func(*T) {
			var order core.Plain[string]
			mu := newLock()
			add := func(s string) func() { return holding(mu, func() { order.Set(order.Get() + s) }) }
			together(add("a"), add("b"), add("c"))
			orders[order.Get()] = true
		})
		assert.Len(t, orders, 6)
		fails(t, `deadlock: .* waits for ever in l.*\.Lock`, func(*T) {
			a, b := newLock(), newLock()
			together(holding(a, holding(b, func() {})), holding(b, holding(a, func() {})))
		})
		fails(t, `panic: .*nlock of unlocked`, func(*T) { newLock().Unlock() })
	}
}

func TestTryLocks(t *testing.T) {
	sums := map[int]bool{}
	passes(t, func(t *T) {
		var mu sync.Mutex
		var n counter
		try := func() {
			if mu.TryLock() {
				n.increment()
				mu.Unlock()
			}
		}
		together(try, try)
		sums[n.Get()] = true
		assert.True(t, mu.TryLock())
	})
	assert.Equal(t, map[int]bool{1: true, 2: true}, sums)
	passes(t, func(t *T) {
		var rw sync.RWMutex
		var n counter
		together(func() {
			if rw.TryLock() {
				n.increment()
				rw.Unlock()
			}
		}, func() {
			if rw.TryRLock() {
				n.read()
				rw.RUnlock()
			}
		})
		assert.True(t, rw.TryRLock() && !rw.TryLock())
		rw.RUnlock()
		assert.True(t, rw.TryLock() && !rw.TryRLock())
	})
}

func TestReadLocks(t *testing.T) {
	passes(t, func(*T) {
		var rw sync.RWMutex
		var n counter
		together(holding(rw.RLocker(), n.read), holding(rw.RLocker(), n.read), holding(&rw, n.increment))
	})
	fails(t, "data race", func(*T) { // one reader orders nothing for the next
		var rw sync.RWMutex
		var n counter
		var done core.Bool
		Go(func() {
			holding(rw.RLocker(), n.increment)()
			done.StoreRelaxed(true)
		})
		if done.LoadRelaxed() {
			holding(rw.RLocker(), n.read)()
		}
	})
	fails(t, "deadlock", func(*T) {
		var rw sync.RWMutex
		together(holding(rw.RLocker(), holding(rw.RLocker(), func() {})), holding(&rw, func() {}))
	})
	fails(t, "RUnlock of unlocked", func(*T) { new(sync.RWMutex).RUnlock() })
}

func TestWaitGroup(t *testing.T) {
	fails(t, "assertion failed", func(t *T) {
		var n core.Int
		increment := func() { n.Store(n.Load() + 1) }
		together(increment, increment)
		assert.Equal(t, 2, n.Load())
	})
	fails(t, "data race", func(*T) {
		var wg sync.WaitGroup
		var n counter
		Go(func() { wg.Add(1); n.increment(); wg.Done() }) // Add comes too late
		wg.Wait()
		n.read()
	})
	fails(t, `deadlock: .* waits for ever in wg.Wait`, func(*T) {
		var wg sync.WaitGroup
		wg.Add(2)
		Go(wg.Done)
		wg.Wait()
	})
	fails(t, "negative WaitGroup counter", func(*T) { new(sync.WaitGroup).Done() })
	fails(t, "negative WaitGroup counter", func(*T) {
		var wg sync.WaitGroup
		Go(wg.Done)
		wg.Add(1)
	})
}

func TestWaitGroupIsNotReusedDuringAWait(t *testing.T) {
	worker := func(first, second int) func(*T) {
		return func(*T) {
			var wg sync.WaitGroup
			wg.Add(1)
			Go(func() {
				wg.Add(first)
				wg.Add(second)
				wg.Done()
			})
			wg.Wait()
			wg.Go(func() {})
			wg.Wait()
		}
	}
	passes(t, worker(1, -1))
	fails(t, "WaitGroup is reused before previous Wait has returned", worker(-1, 1))
}

func TestTasksAndReadersAreNotTriedInEveryOrder(t *testing.T) {
	assert.Equal(t, Result{Executions: 1, Complete: true}, Test(t, func(*T) {
		var rw sync.RWMutex
		together(slices.Repeat([]func(){holding(rw.RLocker(), func() {})}, 100)...)
	}))
}

func TestACopyHasTheStateOfItsOriginal(t *testing.T) {
	assert.Equal(t, unsafe.Sizeof(standard.Mutex{}), unsafe.Sizeof(sync.Mutex{}))
	Test(t, func(t *T) {
		var once sync.Once
		calls := 0
		once.Do(func() { calls++ })
		once = sync.Once{}
		once.Do(func() { calls++ })
		assert.Equal(t, 2, calls)
	})
	fails(t, "deadlock", func(*T) {
		var original, duplicate sync.Mutex
		original.Lock()
		reflect.ValueOf(&duplicate).Elem().Set(reflect.ValueOf(&original).Elem())
		duplicate.Lock()
	})
}

// The exhaustive search takes short cuts that the bounded one does not.
func TestTheSearchMissesNoOrderOfLocksAndGroups(t *testing.T) {
	names := strings.Fields("Lock RLock TryLock TryRLock RUnlock Add Done Task Wait Once")
	rapid.Check(t, func(r *rapid.T) {
		calls := rapid.SliceOfN(rapid.SampledFrom(names), 2, 4).Draw(r, "calls")
		tasks := rapid.IntRange(0, 1).Draw(r, "tasks")
		explore := func(cfg rc11.Config) (outcomes map[string]bool, failed bool) {
			outcomes = map[string]bool{}
			return outcomes, rc11.Explore(cfg, func(main *rc11.Thread) {
				var s shared
				var seen [2]string
				s.wg.Add(tasks)
				play := func(thread int) {
					for i := thread; i < len(calls); i += 2 {
						seen[thread] += fmt.Sprint(s.call(calls[i]))
					}
				}
				other := Go(func() { play(1) })
				play(0)
				other.Join()
				outcomes[fmt.Sprint(seen)] = true
			}).Failure != nil
		}
		want, mustFail := explore(rc11.Config{Bounded: true, Preemptions: 100})
		got, failed := explore(rc11.Config{})
		require.Equal(r, mustFail, failed)
		if !failed {
			require.Equal(r, want, got)
		}
	})
}

type shared struct {
	rw   sync.RWMutex
	wg   sync.WaitGroup
	once sync.Once
	n    int
}

func (s *shared) call(name string) (saw int) {
	switch name {
	case "Lock":
		holding(&s.rw, func() { s.n++; saw = s.n })()
	case "RLock":
		holding(s.rw.RLocker(), func() { saw = s.n })()
	case "TryLock":
		if s.rw.TryLock() {
			s.rw.Unlock()
			return 1
		}
	case "TryRLock": // and keep it
		if s.rw.TryRLock() {
			return 1
		}
	case "RUnlock":
		s.rw.RUnlock()
	case "Add":
		s.wg.Add(1)
	case "Done":
		s.wg.Done()
	case "Task":
		s.wg.Add(1)
		s.wg.Done()
	case "Wait":
		s.wg.Wait()
	case "Once":
		s.once.Do(func() { saw = 1 })
	}
	return saw
}

func TestStopExcusesOnlyTheBodysWait(t *testing.T) {
	Test(t, func(*T) {
		var n core.Int
		together(func() { n.Add(1) }, func() { n.Add(1) })
	}, Stop())
	assert.Contains(t, MustFail(t, func(*T) {
		var mu sync.Mutex
		together(holding(&mu, func() {}), holding(&mu, func() {}))
	}, Stop()), "deadlock")
}

func TestOnce(t *testing.T) {
	passes(t, func(t *T) {
		var once sync.Once
		var n counter
		use := func() {
			once.Do(n.increment)
			assert.Equal(t, 1, n.Get())
		}
		together(use, use, use)
	})
	fails(t, "deadlock", func(*T) {
		var once sync.Once
		once.Do(func() { once.Do(func() {}) })
	})
	var before sync.Once
	before.Do(func() {})
	Test(t, func(t *T) { before.Do(t.Fail) })
}

func TestCond(t *testing.T) {
	waiters := func(wake func(*sync.Cond)) func(*T) {
		return func(*T) {
			var ready core.Plain[bool]
			c := sync.NewCond(new(sync.Mutex))
			wait := holding(c.L, func() {
				for !ready.Get() {
					c.Wait()
				}
			})
			together(wait, wait, func() {
				holding(c.L, func() { ready.Set(true) })()
				wake(c)
			})
		}
	}
	passes(t, waiters((*sync.Cond).Broadcast))
	passes(t, waiters(func(c *sync.Cond) { c.Signal(); c.Signal() }))
	fails(t, `deadlock: .* waits for ever in c.Wait`, waiters((*sync.Cond).Signal))
	fails(t, "deadlock", func(*T) { // a signal is not kept for later
		c := sync.NewCond(new(sync.Mutex))
		together(c.Signal, holding(c.L, c.Wait))
	})
}

func TestOutsideATestTheyWorkAsUsual(t *testing.T) {
	var (
		mu    sync.Mutex
		rw    sync.RWMutex
		once  sync.Once
		n, m  int
		turns = sync.Cond{L: &mu}
	)
	turn := func(mine int) func() {
		return func() {
			once.Do(holding(&rw, func() { m++ }))
			holding(rw.RLocker(), func() { assert.Equal(t, 1, m) })()
			holding(&mu, func() {
				for n != mine {
					turns.Wait()
				}
				n++
				turns.Broadcast()
			})()
		}
	}
	together(turn(2), turn(1), turn(0))
	assert.Equal(t, 3, n)
	assert.True(t, mu.TryLock() && rw.TryRLock() && !rw.TryLock())
}
