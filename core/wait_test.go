//go:build !modelcheck

package core_test

import (
	"context"
	"reflect"
	"runtime"
	"runtime/pprof"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// Most of these tests run in a synctest bubble, where synctest.Wait returns only
// when every waiter is parked, and a lost wake-up is reported as a deadlock.

// parked starts wait and lets it block. The result says whether it has returned since.
func parked(wait func()) (returned func() bool) {
	var done core.Bool
	go func() { wait(); done.Store(true) }()
	synctest.Wait()
	return func() bool { synctest.Wait(); return done.Load() }
}

func TestWaitComparesTheWholeValue(t *testing.T) {
	forEachSubject(t, func(s suite, t *testing.T) { s.(interface{ testWait(*testing.T) }).testWait(t) })
}

func (s subject[T]) testWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		x := s.fresh()
		for i, old := range s.values {
			for _, next := range s.values[i+1:] {
				o := loadOrders[i%len(loadOrders)]
				x.Store(old)
				x.Wait(next, o)
				first := parked(func() { x.Wait(old, o) })
				second := parked(func() { assert.NoError(t, x.WaitContext(t.Context(), old, o)) })
				x.NotifyAll()
				require.False(t, first() || second(), "returned with the value still %v", old)

				x.Store(next)
				x.NotifyOne()
				require.True(t, first() != second(), "NotifyOne wakes one")
				x.NotifyAll()
				require.True(t, first() && second())
			}
		}
	})
}

func TestNotifyOneWakesTheOldest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var x core.Uint32
		var waiters []func() bool
		for range 20 {
			waiters = append(waiters, parked(func() { x.Wait(0, core.Acquire) }))
		}
		x.Store(1)
		for woken := range waiters {
			x.NotifyOne()
			for i, returned := range waiters {
				require.Equal(t, i <= woken, returned())
			}
		}
	})
}

func TestNotifyWakesOnlyItsOwnWaiters(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		xs := make([]core.Uint32, 600) // more than there are buckets, so some share
		var waiters []func() bool
		for i := range xs {
			waiters = append(waiters, parked(func() { xs[i].Wait(0, core.Acquire) }))
			xs[i].Store(1)
		}
		for i := len(xs) - 1; i >= 0; i-- {
			require.False(t, waiters[i]())
			xs[i].NotifyOne()
			require.True(t, waiters[i]())
		}
	})
}

func TestWaitParksGoroutinesNotThreads(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const waiters = 2000
		threads := pprof.Lookup("threadcreate")
		before := threads.Count()
		var x, woken core.Int32
		for range waiters {
			go func() { x.Wait(0, core.Acquire); woken.Add(1) }()
		}
		synctest.Wait()
		assert.Less(t, threads.Count()-before, 2*runtime.GOMAXPROCS(0)+20)
		assert.Zero(t, woken.Load())

		x.StoreRelease(1)
		x.NotifyAll()
		synctest.Wait()
		assert.EqualValues(t, waiters, woken.Load())
	})
}

func TestWaitContextEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var x core.Int64
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
		defer cancel()
		start := time.Now()
		assert.ErrorIs(t, x.WaitContext(ctx, 0, core.Acquire), context.DeadlineExceeded)
		assert.Equal(t, time.Hour, time.Since(start))
		assert.ErrorIs(t, x.WaitContext(ctx, 1, core.Acquire), context.DeadlineExceeded, "an ended context wins")
	})
}

// However a cancellation and a NotifyOne interleave, one waiter returns with the value.
func TestCancellationNeverSwallowsNotifyOne(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		for round := range testenv.Scale(3000) {
			var x core.Uint32
			var err error
			ctx, cancel := context.WithCancel(t.Context())
			first := parked(func() { err = x.WaitContext(ctx, 0, core.Acquire) })
			second := parked(func() { x.Wait(0, core.Acquire) })
			x.Store(1)
			steps := []func(){cancel, x.NotifyOne, cancel}[round%2:][:2]
			if round%4 < 2 {
				together(2, func(i int) { steps[i]() })
			} else {
				steps[0]()
				steps[1]()
			}
			require.True(t, first())
			require.Equal(t, err != nil, second(), "the first waiter returned %v", err)
			x.NotifyAll()
			require.True(t, second())
		}
	})
}

// A waiter's record holds the address that it waits on, so one left behind keeps x alive.
func TestWaitLeavesNothingBehind(t *testing.T) {
	var gone weak.Pointer[core.Pointer[int]]
	synctest.Test(t, func(t *testing.T) {
		x := new(core.Pointer[int])
		gone = weak.Make(x)
		ctx, cancel := context.WithCancel(t.Context())
		for range 10 {
			go x.Wait(nil, core.Acquire)
			go func() { assert.Error(t, x.WaitContext(ctx, nil, core.Acquire)) }()
		}
		synctest.Wait()
		cancel()
		synctest.Wait()
		x.Store(new(int))
		x.NotifyOne()
		x.NotifyAll()
	})
	runtime.GC()
	assert.Nil(t, gone.Value())
}

func TestNotifyWithNobodyWaitingTakesNoLock(t *testing.T) {
	x := new(core.Uint32)
	synctest.Test(t, func(t *testing.T) { // a waiter that has come and gone does not count
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		assert.Error(t, x.WaitContext(ctx, 0, core.Relaxed))
	})
	field := reflect.ValueOf(park.For(unsafe.Pointer(x))).Elem().FieldByName("mu")
	require.Equal(t, reflect.TypeFor[sync.Mutex](), field.Type())
	lock := (*sync.Mutex)(field.Addr().UnsafePointer())
	lock.Lock() // a notifier that wanted it would hang
	defer lock.Unlock()
	assert.Zero(t, testing.AllocsPerRun(10, func() { x.NotifyOne(); x.NotifyAll() }))
}

// Each side's store is a plain move on amd64, free to pass the notifier's look for waiters.
func TestNoWakeUpIsLost(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var turn core.Uint32
		rounds := testenv.Scale(50000)
		together(2, func(me int) {
			for range rounds {
				turn.Wait(uint32(1-me), core.Acquire)
				turn.StoreRelease(uint32(1 - me))
				turn.NotifyOne()
			}
		})
		assert.Zero(t, turn.Load())
	})
}

func TestFlagWaits(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var f core.Flag
		f.Wait(true, core.Acquire)
		first := parked(func() { f.Wait(false, core.Acquire) })
		second := parked(func() { assert.NoError(t, f.WaitContext(t.Context(), false, core.Acquire)) })
		f.TestAndSet(core.Release)
		f.NotifyOne()
		require.True(t, first() && !second())
		f.NotifyAll()
		require.True(t, second())
	})
}

func TestViewsOfOneVariableShareTheirWaiters(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var v uint32
		returned := parked(func() { core.RefOf(&v).Wait(0, core.Acquire) })
		core.AsUint32(&v).Store(1)
		core.AsUint32(&v).NotifyOne()
		require.True(t, returned())
	})
}

func TestWaitThatPanicsLeavesOthersWaiting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var x core.Atomic[any]
		x.Store(1)
		returned := parked(func() { x.Wait(1, core.Acquire) })
		x.Store([]int{1})
		require.PanicsWithValue(t, "core: Atomic.Wait: cannot compare values of type []int", func() { x.Wait([]int{1}, core.Acquire) })
		require.False(t, returned())
		x.NotifyOne()
		require.True(t, returned())
	})
}
