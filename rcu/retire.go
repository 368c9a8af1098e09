package rcu

import (
	"context"
	"time"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/reclaim"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// A retireList holds the retired functions, numbered from 1. Whoever adds one while no
// worker is running starts one; see [Domain.work].
type retireList struct {
	newest    core.Pointer[block]
	working   core.Bool
	allowance core.Uint64 // a function up to this number need not check the backlog
	_         core.Pad
	done      core.Uint64 // the number of the last function that has returned
	heldUp    core.Bool   // the worker is waiting for a reader
}

// A block holds consecutive functions. Every block but the newest is full.
type block struct {
	functions reclaim.Batch[func()]
	before    core.Plain[uint64] // how many functions came before this block
	older     core.Plain[*block] // once the block is listed, only the worker uses this
	awaited   core.Uint64        // the highest number here that a Barrier has waited for
}

// blockSize is how many retired functions share an allocation.
func blockSize() int { return standin.Size(256, 2) }

// count returns how many functions have been retired, up to the end of b. b may be nil.
func (b *block) count() uint64 {
	if b == nil {
		return 0
	}
	return b.before.Get() + uint64(b.functions.Len())
}

// Retire arranges for f to run once, after a grace period. It never waits for a reader, so
// it may be called inside a read section, or by a retired function.
//
// The functions run in order on one goroutine, which exists only while some are pending, and
// gathers them for up to a millisecond before each grace period. So each must return, or end
// in runtime.Goexit. A panic in one ends the program, as in any goroutine. In a
// testing/synctest bubble, call Barrier before the test ends.
//
// If more than about 260,000 functions are pending, Retire sleeps so that they can catch up,
// for at most 10 ms and one turn of the scheduler. So the backlog grows further only while a
// reader or a function that blocks is holding it up. From about 200,000 on, one call in 256
// sleeps, which is usually enough to slow down the goroutines that cause the backlog.
func (d *Domain) Retire(f func()) {
	if f == nil {
		panic("rcu: Domain.Retire: nil function")
	}
	list := &d.retired
	number := list.add(f)
	// Both this and the worker write and then read, with SeqCst. So either this sees that
	// the worker has stopped, or the worker sees the new function.
	if !list.working.Load() && list.startWorking() { // pairs with the store in work
		standin.Go(d.work)
	}
	if number > list.allowance.LoadRelaxed() {
		list.limitBacklog(number)
	}
}

// add appends f, with order SeqCst, and returns its number.
func (list *retireList) add(f func()) uint64 {
	for {
		b := list.newest.LoadAcquire() // pairs with the swap below
		if b != nil {
			if n, ok := b.functions.Append(f); ok {
				return b.before.Get() + uint64(n)
			}
		}
		next := new(block)
		next.older.Set(b)
		next.before.Set(b.count())
		next.functions.Init(blockSize())
		next.functions.Append(f)
		if list.newest.CompareAndSwap(b, next) { // pairs with the loads above and in hasWork, gather, Barrier and Pending
			return next.before.Get() + 1
		}
	}
}

// startWorking reports whether it is the caller who must run the worker.
func (list *retireList) startWorking() bool {
	return !list.working.Exchange(true, core.Acquire) // pairs with the store in work
}

// Once the worker is softBacklog functions behind, one call of Retire in each block waits for it.
// That spares the goroutines that seldom call it. Beyond maxBacklog, every call waits.
func softBacklog() uint64 { return uint64(standin.Size(3<<16, 2)) }
func maxBacklog() uint64  { return uint64(standin.Size(4<<16, 3)) }

// backlogCredit is how many more calls of Retire pass unhindered once waiting has proved useless.
func backlogCredit() uint64 { return uint64(standin.Size(1<<14, 1)) }

// limitBacklog waits for the worker while it is too far behind the function just added.
func (list *retireList) limitBacklog(number uint64) {
	const patience = 10 * time.Millisecond
	granted, done := list.allowance.LoadRelaxed(), list.done.LoadRelaxed()
	if number <= done+softBacklog() {
		list.allowance.FetchMax(done+softBacklog(), core.Relaxed)
		return
	}
	if number <= done+maxBacklog() && number%uint64(blockSize()) != 0 {
		return
	}
	standin.SleepUntil(func() bool {
		return number <= list.done.LoadRelaxed()+softBacklog() || list.heldUp.LoadRelaxed()
	}, patience)
	if list.done.LoadRelaxed() == done {
		// The worker is stuck, perhaps behind this very caller, so waiting is of no use for now.
		// Of the callers that find this out together, only one extends the allowance.
		list.allowance.CompareExchange(&granted, max(granted, number)+backlogCredit(), core.Relaxed, core.Relaxed)
	}
}

// Barrier waits until the functions retired before the call have run, or returns
// ctx.Err(). Inside a read section or a retired function it would wait for itself.
func (d *Domain) Barrier(ctx context.Context) error {
	list := &d.retired
	b := list.newest.LoadAcquire() // pairs with the swap in add
	last := b.count()
	for announced := false; ; announced = true {
		done := list.done.LoadAcquire() // pairs with the release in finish
		switch err := ctx.Err(); {
		case err != nil || done >= last:
			return err
		case !announced:
			b.awaited.FetchMax(last, core.Relaxed)
			core.HeavyFence() // pairs with the LightFence in finish
		default:
			_ = list.done.WaitContext(ctx, done, core.Relaxed) // the next round sees the error
		}
	}
}

// Pending returns how many retired functions have yet to finish.
func (d *Domain) Pending() int {
	done := d.retired.done.LoadAcquire()                      // pairs with the release in finish
	return int(d.retired.newest.LoadAcquire().count() - done) // pairs with the swap in add
}
