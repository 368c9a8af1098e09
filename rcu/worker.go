package rcu

import (
	"context"
	"slices"
	"time"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// work runs retired functions until there are none left. One grace period covers all
// that have gathered since the last.
func (d *Domain) work() {
	list := &d.retired
	for {
		for list.hasWork() {
			newest, last := list.gather()
			open := d.openSections(make([]section, 0, 16))
			list.heldUp.StoreRelaxed(len(open) > 0)
			_ = await(context.Background(), open) // cannot fail: that context never ends
			list.heldUp.StoreRelaxed(false)
			d.run(newest, last)
		}
		list.working.Store(false) // pairs with the load in Retire, and with startWorking
		if !list.hasWork() || !list.startWorking() {
			return
		}
	}
}

func (list *retireList) hasWork() bool {
	return list.newest.Load().count() > list.done.LoadRelaxed() // pairs with the swap in add
}

// gather returns the newest block, and the number of the last function in it. A grace period
// interrupts every running thread, so unless a Barrier waits, a small batch gets time to grow.
func (list *retireList) gather() (*block, uint64) {
	const gatherTime = 250 * time.Microsecond
	worthAGracePeriod := uint64(standin.Size(4096, 2))
	for patient := true; ; patient = false {
		b := list.newest.LoadAcquire() // pairs with the swap in add
		last, done := b.count(), list.done.LoadRelaxed()
		if !patient || last-done >= worthAGracePeriod || b.awaited.LoadRelaxed() > done {
			return b, last
		}
		standin.Sleep(gatherTime)
	}
}

// run calls the pending functions up to number last, which is in the block newest.
func (d *Domain) run(newest *block, last uint64) {
	list := &d.retired
	done := list.done.LoadRelaxed()
	blocks := []*block{newest}
	for b := newest; b.before.Get() > done; {
		b = b.older.Get()
		blocks = append(blocks, b)
	}

	var running *block
	defer func() {
		if running == nil {
			return
		}
		if cause := recover(); cause != nil {
			panic(cause) // and nothing more may run while the program dies
		}
		// The function called runtime.Goexit, so another goroutine must carry on.
		list.finish(running, done+1)
		standin.Go(d.work)
	}()
	for _, b := range slices.Backward(blocks) {
		b.older.Set(nil)
		running = b
		for end := min(last, b.count()); done < end; done++ {
			b.functions.Take(int(done - b.before.Get()))()
			list.finish(b, done+1)
		}
	}
	running = nil
}

// finish announces that the function with this number, which is in b, has returned. With the
// two fences, either a Barrier sees that, or this sees that it waits.
func (list *retireList) finish(b *block, number uint64) {
	list.done.StoreRelease(number) // pairs with the acquires in Barrier and Pending
	core.LightFence()              // pairs with the HeavyFence in Barrier
	if number <= b.awaited.LoadRelaxed() {
		list.done.NotifyAll()
	}
}
