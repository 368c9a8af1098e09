//go:build modelcheck

package modelcheck_test

import (
	"context"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
	. "github.com/fenceline-go/fenceline/modelcheck"
)

func waiters(n int, change func(x *core.Int32)) func(*T) {
	return func(*T) {
		var x core.Int32
		for range n {
			Go(func() { x.Wait(0, core.Relaxed) })
		}
		change(&x)
	}
}

func TestNotifyWakesOnlyThoseThatCppPromises(t *testing.T) {
	passes(t, waiters(1, func(x *core.Int32) { x.StoreRelaxed(1); x.NotifyOne() }))
	passes(t, waiters(2, func(x *core.Int32) { x.StoreRelaxed(1); x.NotifyAll() }))
	passes(t, waiters(2, func(x *core.Int32) { x.StoreRelaxed(1); x.NotifyOne(); x.NotifyOne() }))
	fails(t, "lost wake-up", waiters(2, func(x *core.Int32) { x.Store(1); x.NotifyOne() }))
	fails(t, "lost wake-up", waiters(1, func(x *core.Int32) { x.Store(1) }))
	fails(t, "lost wake-up", waiters(1, func(x *core.Int32) { x.NotifyAll(); x.Store(1) }))
	fails(t, "deadlock", waiters(1, func(x *core.Int32) { x.NotifyAll() }))
	fails(t, "deadlock", waiters(1, func(x *core.Int32) { x.Store(1); x.NotifyAll(); x.Store(0) }))
}

func TestWakeUpCanBePassedOn(t *testing.T) {
	passes(t, func(*T) {
		var x core.Int32
		for range 2 {
			Go(func() { x.Wait(0, core.Acquire); x.NotifyOne() })
		}
		x.StoreRelease(1)
		x.NotifyOne()
	})
}

func TestWaitOrdersNothingByItself(t *testing.T) {
	handOver := func(o core.Order) func(*T) {
		return func(*T) {
			var data core.Plain[int]
			var x core.Int32
			Go(func() { data.Set(1); x.Store(1); x.NotifyAll() })
			x.Wait(0, o)
			data.Get()
		}
	}
	passes(t, handOver(core.Acquire))
	fails(t, "data race", handOver(core.Relaxed))
}

func TestNotifyingOnlyWhenSomeoneWaitsNeedsAFence(t *testing.T) {
	skipNotify := func(notifier, waiter func()) func(*T) {
		return func(*T) {
			var x, waiting core.Bool
			Go(func() {
				x.StoreRelease(true)
				if notifier(); waiting.LoadAcquire() {
					x.NotifyAll()
				}
			})
			waiting.StoreRelease(true)
			waiter()
			x.Wait(false, core.Acquire)
		}
	}
	passes(t, skipNotify(core.LightFence, core.HeavyFence))
	fails(t, "lost wake-up", skipNotify(nothing, core.HeavyFence))
}

func TestCancellation(t *testing.T) {
	assert.ElementsMatch(t, []error{nil, context.Canceled}, outcomes(t, func() error {
		var x core.Int32
		ctx, cancel := WithCancel()
		Go(func() { x.Store(1); cancel() })
		return x.WaitContext(ctx, 0, core.Acquire)
	}))
	passes(t, func(t *T) {
		var x core.Int32
		var cause core.Plain[int]
		ctx, cancel := WithCancel()
		Go(func() { cause.Set(1); cancel() })
		assert.ErrorIs(t, x.WaitContext(ctx, 0, core.Relaxed), context.Canceled)
		assert.Equal(t, 1, cause.Get())
	})
}

func TestOrdinaryContextEndsAWaitButIsIncomplete(t *testing.T) {
	r := record(func(t *T) {
		var x core.Int32
		ctx, cancel := context.WithCancel(context.Background())
		Go(func() { x.Load(); cancel() })
		assert.Error(t, x.WaitContext(ctx, 0, core.Relaxed))
	})
	assert.Empty(t, r.failure)
	assert.Contains(t, r.log, "does not come from WithCancel")
}

func TestMutex(t *testing.T) {
	passes(t, func(t *T) {
		var mu park.Mutex
		var n core.Plain[int]
		increment := func() { mu.Lock(); n.Set(n.Get() + 1); mu.Unlock() }
		together(increment, increment, increment)
		assert.Equal(t, 3, n.Get())
	})
	fails(t, "deadlock", func(*T) {
		var a, b park.Mutex
		both := func(first, second *park.Mutex) {
			first.Lock()
			defer first.Unlock()
			second.Lock()
			defer second.Unlock()
		}
		together(func() { both(&a, &b) }, func() { both(&b, &a) })
	})
}

func TestParkingRunsUnderTheModel(t *testing.T) {
	passes(t, func(t *T) {
		var bucket park.Bucket
		var x core.Bool
		key := unsafe.Pointer(&x)
		Go(func() { x.StoreRelaxed(true); bucket.Notify(key, false) })
		assert.NoError(t, bucket.Wait(context.Background(), key, x.LoadRelaxed))
	})
}
