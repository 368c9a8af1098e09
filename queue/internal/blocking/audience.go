package blocking

// The consumers of a broadcast do not compete: one item is for all of them, and each has its
// own place in the queue. So a producer wakes them all, and each that parks brings its own view
// of the queue. The flag and the last look before parking are those of [Waiters].

import (
	"cmp"
	"context"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
	"github.com/fenceline-go/fenceline/queue/internal/bitlock"
)

// A Listener is one consumer's view of a queue that gives each item to all of them. Both of
// its methods are called under the lock, so they wait for nobody.
type Listener[T any] interface {
	// Ready reports whether there is an item or never will be. It uses SeqCst loads.
	Ready() bool
	// Take makes one attempt to move the next item to *dst.
	Take(dst *T) bool
}

// An Audience is the waiting consumers of such a queue.
type Audience[T any] struct {
	flags     bitlock.Word // also the lock; Consumers is raised while a list is not empty
	pauses    uint8        // before a call's last try; 0 if it parks at once
	handsOver bool         // whether a parked call is given its item, or only woken

	parked    park.List[listening[T]]
	count     int                      // of parked
	selecting park.List[chan struct{}] // these never sleep: their channels are closed
}

// A listening is a parked call. Until it is woken, the lock guards it.
type listening[T any] struct {
	listener Listener[T]
	outcome  outcome // refused if it must fetch the item itself, or there is none
	item     T
}

// A Seat is one consumer's place in an Audience.
type Seat[T any] struct {
	taken   core.Bool // from when a call parks until it wakes; only to report misuse
	spinner contend.Spinner

	// Guarded by the lock, and made when first needed.
	call      *park.Waiter[listening[T]]
	selection *park.Waiter[chan struct{}] // its channel is nil unless it is in the list

	ready <-chan struct{} // a closed channel
}

// In a small ring, taking the item for a parked call frees its slot at once, which halves the
// number of parks. In a roomy one it would only cost the producer a cache miss and a copy for each.
func minRoomyCapacity() int { return standin.Size(16, 2) }

// InitBroadcast is Init for a queue whose consumers wait in the Audience that it returns.
// Only its producers wait in ws, which notifies the Audience of the items that they add.
func (ws *Waiters[T]) InitBroadcast(capacity int) *Audience[T] {
	ws.Init(capacity)
	a := &Audience[T]{pauses: ws.consumers.pauses, handsOver: capacity < minRoomyCapacity()}
	ws.audience = a
	return a
}

// Lock takes the lock that Put and Ready are called under, for a queue whose own state
// they need.
func (ws *Waiters[T]) Lock() { ws.lock(nobody) }

// Unlock undoes Lock.
func (ws *Waiters[T]) Unlock() { ws.unlock() }

func (a *Audience[T]) lock(raise Side) { a.flags.Lock(uint32(raise)) }

func (a *Audience[T]) unlock() {
	waiting := Consumers
	if a.parked.Empty() && a.selecting.Empty() {
		waiting = nobody
	}
	a.flags.Unlock(uint32(waiting))
}

// Await waits until l may be ready, or returns the error of ctx if that ends first. It reports
// whether whoever woke it has taken an item for it, which is then in *dst. If not, the caller
// must look for itself, and may find that it has to wait again.
//
// It panics in the name of caller if another call is parked in the seat.
func (a *Audience[T]) Await(ctx context.Context, caller string, seat *Seat[T], l Listener[T], dst *T) (served bool, err error) {
	if a.pauses > 0 && seat.spinner.Pays() && seat.spinner.Spin(1, uint32(a.pauses), l.Ready) {
		return false, nil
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
		seat.call = &park.Waiter[listening[T]]{Value: listening[T]{listener: l}}
	}
	w := seat.call
	if !w.TryPrepare(done) {
		a.unlock() // the context's code may panic, or take locks
		w.Prepare(ctx)
		a.lock(Consumers)
	}
	if l.Ready() {
		a.unlock()
		return false, nil
	}
	seat.taken.StoreRelaxed(true)
	w.Value.outcome = pending
	a.parked.Append(w)
	a.count++
	a.unlock()

	if !w.Sleep() {
		a.withdraw(seat)
	}
	switch w.Value.outcome {
	case pending:
		err = cmp.Or(ctx.Err(), context.Canceled) // never nil, whatever the context says
	case moved:
		*dst, w.Value.item, served = w.Value.item, *new(T), true
	}
	seat.taken.StoreRelaxed(false)
	return served, err
}

// withdraw is for a call whose context has ended. It may have been served before that.
func (a *Audience[T]) withdraw(seat *Seat[T]) {
	a.lock(nobody)
	a.remove(seat.call)
	if seat.call.Value.outcome != pending {
		seat.call = nil // its Wake may still be on the way
	}
	a.unlock()
}

// NotEmpty is [queue.Selectable.NotEmpty]. If the caller has seen an item, it takes no lock.
// Each seat has its own channel, so that Dismiss wakes no other.
func (a *Audience[T]) NotEmpty(seat *Seat[T], l Listener[T], sawItem bool) <-chan struct{} {
	if sawItem {
		return seat.readyChannel()
	}
	a.lock(Consumers)
	if l.Ready() {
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

func (seat *Seat[T]) readyChannel() <-chan struct{} {
	if seat.ready == nil {
		if contend.InBubble() { // a channel made here would be fatal to use outside the bubble
			return readyInBubbles
		}
		seat.ready = closedChannel()
	}
	return seat.ready
}

// Notify serves the parked calls and wakes the selects. It is for a caller that has just made
// a SeqCst change to the queue.
func (a *Audience[T]) Notify() {
	inline.Do(func() {
		if a.flags.Load()&uint32(Consumers) != 0 { // pairs with the swap in lock
			a.serveAll()
		}
	})
}

// callsInARound keeps a crowd from holding the lock for long at a time.
func callsInARound() int { return standin.Size(32, 1) }

// serveAll leaves alone the calls that park meanwhile, unless another goroutine is serving too.
func (a *Audience[T]) serveAll() {
	selects := make([]chan struct{}, 0, 8) // a few fit on the stack
	a.lock(nobody)
	for !a.selecting.Empty() {
		selects = append(selects, a.takeChannel(a.selecting.First()))
	}
	for left := a.count; ; a.lock(nobody) {
		left = min(left, a.count)
		var served park.Wakeups[listening[T]]
		for range min(left, callsInARound()) {
			if w := a.parked.First(); a.complete(w) {
				if a.handsOver && w.Value.listener.Take(&w.Value.item) {
					w.Value.outcome = moved
				}
				served.Add(w)
			}
			left--
		}
		a.unlock()
		served.Wake()
		if left == 0 {
			break
		}
	}
	for _, selected := range selects {
		close(selected)
	}
}

// complete takes w off the list, and reports whether the caller must wake it once the lock is
// free. If its context has ended, that wakes it.
func (a *Audience[T]) complete(w *park.Waiter[listening[T]]) bool {
	if !a.remove(w) || w.Cancelled() {
		return false
	}
	w.Value.outcome = refused
	return true
}

func (a *Audience[T]) remove(w *park.Waiter[listening[T]]) (wasParked bool) {
	if wasParked = a.parked.Remove(w); wasParked {
		a.count--
	}
	return wasParked
}

// Dismiss wakes whatever is waiting in one seat, with no item. Any goroutine may call it.
func (a *Audience[T]) Dismiss(seat *Seat[T]) {
	var selected chan struct{}
	a.lock(nobody)
	w := seat.call
	parked := w != nil && a.complete(w)
	if seat.selection != nil {
		selected = a.takeChannel(seat.selection)
	}
	a.unlock()
	if parked {
		w.Wake()
	}
	if selected != nil {
		close(selected)
	}
}

// takeChannel takes w off the list. The caller must close its channel once the lock is free.
func (a *Audience[T]) takeChannel(w *park.Waiter[chan struct{}]) (selected chan struct{}) {
	a.selecting.Remove(w)
	selected, w.Value = w.Value, nil
	return selected
}
