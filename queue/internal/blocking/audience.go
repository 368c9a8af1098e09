package blocking

// The consumers of a broadcast do not compete: one item is for all of them. So nobody
// completes their calls. They are all woken, and each then fetches the item for itself, on
// its own processor. The flag and the last look before parking are those of [Waiters].

import (
	"cmp"
	"context"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
	"github.com/fenceline-go/fenceline/queue/internal/bitlock"
)

// An Audience is the waiting consumers of a queue that gives each item to all of them.
type Audience struct {
	flags  bitlock.Word // also the lock; Consumers is raised while a list is not empty
	pauses uint8        // before a call's last try; 0 if it parks at once

	parked    park.List[outcome]
	selecting park.List[chan struct{}] // these never sleep: their channels are closed
}

// A Seat is one consumer's place in an Audience.
type Seat struct {
	// Guarded by the lock, and made when first needed.
	call      *park.Waiter[outcome]
	selection *park.Waiter[chan struct{}] // its channel is nil unless it is in the list

	taken   core.Bool // from when a call parks until it wakes; only to report misuse
	spinner contend.Spinner
	ready   <-chan struct{} // a closed channel
}

// InitBroadcast is Init for a queue whose consumers wait in the Audience that it returns.
// Only its producers wait in ws, which notifies the Audience of the items that they add.
func (ws *Waiters[T]) InitBroadcast(capacity int) *Audience {
	ws.Init(capacity)
	ws.audience = &Audience{pauses: ws.consumers.pauses}
	return ws.audience
}

// Lock takes the lock that Put and Ready are called under, for a queue whose own state
// they need.
func (ws *Waiters[T]) Lock() { ws.lock(nobody) }

// Unlock undoes Lock.
func (ws *Waiters[T]) Unlock() { ws.unlock() }

func (a *Audience) lock(raise Side) { a.flags.Lock(uint32(raise)) }

func (a *Audience) unlock() {
	if a.parked.Empty() && a.selecting.Empty() {
		a.flags.Unlock(uint32(nobody))
	} else {
		a.flags.Unlock(uint32(Consumers))
	}
}

// Await returns nil once ready has reported true, or after a Notify or a Dismiss, which may
// be for a change that the caller has seen already. If ctx ends first, it returns its error.
// ready is called under the lock, and must look at the queue with SeqCst loads.
//
// Await panics in the name of caller if another call is parked in the seat.
func (a *Audience) Await(ctx context.Context, seat *Seat, caller string, ready func() bool) error {
	if a.pauses > 0 && seat.spinner.Pays() && seat.spinner.Spin(1, uint32(a.pauses), ready) {
		return nil
	}
	var done <-chan struct{}
	if !park.IsBackground(ctx) {
		done = ctx.Done()
	}

	a.lock(Consumers)
	if seat.taken.LoadRelaxed() {
		a.unlock()
		panic(caller + ": another goroutine is waiting on this subscriber; give each its own")
	}
	if seat.call == nil {
		seat.call = new(park.Waiter[outcome])
	}
	w := seat.call
	if !w.TryPrepare(done) {
		a.unlock() // the context's code may panic, or take locks
		w.Prepare(ctx)
		a.lock(Consumers)
	}
	if ready() {
		a.unlock()
		return nil
	}
	seat.taken.StoreRelaxed(true)
	w.Value = pending
	a.parked.Append(w)
	a.unlock()

	woken := w.Sleep() || a.withdraw(seat)
	seat.taken.StoreRelaxed(false)
	if !woken {
		return cmp.Or(ctx.Err(), context.Canceled) // never nil, whatever the context says
	}
	return nil
}

// withdraw is for a call whose context has ended. It reports whether the call had been
// chosen for waking before that.
func (a *Audience) withdraw(seat *Seat) (chosen bool) {
	a.lock(nobody)
	a.parked.Remove(seat.call)
	if chosen = seat.call.Value != pending; chosen {
		seat.call = nil // its Wake may still be on the way
	}
	a.unlock()
	return chosen
}

// NotEmpty is [queue.Selectable.NotEmpty]. If the caller has seen an item, it takes no lock.
// ready is as for Await. Each seat has its own channel, so that Dismiss wakes no other.
func (a *Audience) NotEmpty(seat *Seat, sawItem bool, ready func() bool) <-chan struct{} {
	if sawItem {
		return seat.readyChannel()
	}
	a.lock(Consumers)
	if ready() {
		a.unlock()
		return seat.readyChannel()
	}
	if seat.selection == nil {
		seat.selection = new(park.Waiter[chan struct{}])
	}
	w := seat.selection
	if w.Value == nil {
		w.Value = make(chan struct{})
		a.selecting.Append(w)
	}
	selected := w.Value
	a.unlock()
	return selected
}

func (seat *Seat) readyChannel() <-chan struct{} {
	if seat.ready == nil {
		if contend.InBubble() { // a channel made here would be fatal to use outside the bubble
			return readyInBubbles
		}
		seat.ready = closedChannel()
	}
	return seat.ready
}

// Notify wakes everyone who is waiting. It is for a caller that has just made a SeqCst
// change to the queue.
func (a *Audience) Notify() {
	inline.Do(func() {
		if a.flags.Load()&uint32(Consumers) != 0 { // pairs with the swap in lock
			a.wakeAll()
		}
	})
}

func (a *Audience) wakeAll() {
	var calls park.Wakeups[outcome]
	selects := make([]chan struct{}, 0, 8) // a few fit on the stack
	a.lock(nobody)
	for !a.parked.Empty() {
		a.choose(a.parked.First(), &calls)
	}
	for !a.selecting.Empty() {
		selects = append(selects, a.takeChannel(a.selecting.First()))
	}
	a.unlock()
	calls.Wake()
	for _, selected := range selects {
		close(selected)
	}
}

// Dismiss wakes whatever is waiting in one seat. Any goroutine may call it.
func (a *Audience) Dismiss(seat *Seat) {
	var call park.Wakeups[outcome]
	var selected chan struct{}
	a.lock(nobody)
	if seat.call != nil {
		a.choose(seat.call, &call)
	}
	if seat.selection != nil {
		selected = a.takeChannel(seat.selection)
	}
	a.unlock()
	call.Wake()
	if selected != nil {
		close(selected)
	}
}

// choose moves w from the list to those to wake. If its context has ended, that wakes it.
func (a *Audience) choose(w *park.Waiter[outcome], calls *park.Wakeups[outcome]) {
	if a.parked.Remove(w) && !w.Cancelled() {
		w.Value = moved
		calls.Add(w)
	}
}

// takeChannel takes w off the list. The caller must close its channel once the lock is free.
func (a *Audience) takeChannel(w *park.Waiter[chan struct{}]) (selected chan struct{}) {
	a.selecting.Remove(w)
	selected, w.Value = w.Value, nil
	return selected
}
