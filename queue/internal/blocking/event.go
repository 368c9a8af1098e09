package blocking

import (
	"context"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/internal/contend"
	"github.com/fenceline-go/fenceline/internal/inline"
	"github.com/fenceline-go/fenceline/internal/park"
	"github.com/fenceline-go/fenceline/queue"
)

// An Event is where one side of a queue waits for the other.
//
// A waiter arms the event and then looks at the queue; a notifier changes the queue
// and then looks at the event. Each writes and then reads, so if both pairs are
// ordered at least one sees the other, and no wake-up is lost. [Event.Notify]
// leaves that order to the queue's own SeqCst operations. [Event.NotifySole]
// provides it, for a queue that has none.
//
// A notifier disarms the event and serves the oldest waiter: it makes that waiter's
// Try call for it, and then wakes it. The notifier can thus use the slot again at
// once, and a small queue moves more items for each switch of goroutines.
//
// Later operations find the event disarmed, and are fast. The woken waiter answers
// for the rest: it arms the event again, and serves the next if there is work for it.
type Event[T any] struct {
	state core.Uint32
	sole  bool // notified through NotifySole
	side[T]

	_     backend.Pad
	quiet int // NotifySole calls since one found a waiter; the notifier's own

	_       backend.Pad
	spinner contend.Spinner
	mu      backend.Mutex
	line    park.Line[request[T]]
	spares  spares[T]
}

// The states of an Event.
const (
	idle    = iota
	armed   // a waiter wants to be served
	watched // idle, but NotifySole is ordering itself, so a waiter needs no HeavyFence
)

// A request is a parked call. It belongs to whoever takes it out of the line.
type request[T any] struct {
	ctx    context.Context
	item   T
	served bool
}

// Notify serves a waiter. The caller has just changed the queue with a SeqCst
// operation, on a word that its Len or Closed reads with another.
func (e *Event[T]) Notify() {
	inline.Do(func() {
		if e.state.Load() == armed { // pairs with the swap in arm
			e.wake()
		}
	})
}

func (e *Event[T]) wake() {
	if seen := uint32(armed); e.state.CompareExchange(&seen, idle, core.Relaxed, core.Relaxed) {
		e.serve()
	}
}

func (e *Event[T]) serve() {
	e.mu.Lock()
	w := e.line.Take()
	e.mu.Unlock() // before the try, which may notify the other side
	if w != nil {
		r := &w.Value
		r.served = Err(r.ctx) == nil && e.try(&r.item)
		w.Wake()
	}
}

// Await repeats the side's Try call until it succeeds, the queue is closed or ctx ends.
// A producer passes its item, and a consumer passes the zero T and gets one back.
func (e *Event[T]) Await(ctx context.Context, item T) (_ T, err error) {
	finished := func() bool {
		if e.try(&item) {
			return true
		}
		closed := e.queue.Closed()
		if closed && !e.try(&item) { // an item may have come just before the Close
			err = queue.ErrClosed
		}
		return closed
	}
	for done := e.spinner.Spin(e.pauses, finished); !done; done = finished() {
		if e.park(ctx, &item) {
			return item, nil
		}
		if err := ctx.Err(); err != nil {
			return item, err
		}
	}
	return item, err
}

// park sleeps at most once. It reports whether the call was served.
func (e *Event[T]) park(ctx context.Context, item *T) (served bool) {
	inline.Do(func() { // every frame above a parked goroutine costs a mispredicted return
		e.mu.Lock()
		if e.arm() == idle && e.sole {
			e.mu.Unlock()     // a notifier must not have to wait for the fence
			core.HeavyFence() // pairs with the LightFence in Watched
			return
		}
		if e.ready() {
			e.mu.Unlock()
			return
		}
		w := e.spares.get()
		w.Value = request[T]{ctx: ctx, item: *item}
		e.line.Append(w)
		if !w.Sleep(ctx, &e.mu) && !e.withdraw(w) {
			w.AwaitWake()
		}
		*item, served = w.Value.item, w.Value.served
		e.leave(w)
	})
	return served
}

// arm is called under the lock, so a notifier that disarms the event finds the waiter in line.
func (e *Event[T]) arm() (was uint32) {
	return e.state.Swap(armed) // pairs with the load in Notify and the exchange in NotifySole
}

// withdraw reports false if a notifier has already taken w.
func (e *Event[T]) withdraw(w *waiter[T]) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.line.Remove(w)
}

// leave answers for the waiters that are still in line.
func (e *Event[T]) leave(w *waiter[T]) {
	e.mu.Lock()
	e.spares.put(w)
	others := !e.line.Empty()
	if others {
		e.arm()
	}
	e.mu.Unlock()
	if others && e.ready() {
		e.wake()
	}
}
