// Package blocking builds a queue's waiting calls and its select channels out of its
// Try calls.
//
// A call that cannot go on takes a lock, raises its side's flag, joins a list, and looks
// at the queue once more before it parks. A call that changes the queue then looks at the
// other side's flag. Each writes and then reads, so if both pairs are ordered at least one
// sees the other, and no wake-up is lost.
//
// Whoever finds a flag raised serves the parked calls, as on a channel: it moves each
// one's item for it, oldest first, and only then wakes it. So a woken call has nothing
// left to compete for, and the slot that it needed can be used again at once.
package blocking

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
	"github.com/fenceline-go/fenceline/queue"
)

// A Queue is what this package needs of one. Each call is given it afresh, because a
// stored pointer would go stale if the queue were moved before its first use.
type Queue[T any] interface {
	queue.Queue[T]
	// Put and Take move items if they can, and return how many. Unlike the
	// Try calls they serve nobody, so they may be called under the lock.
	Put(src []T) int
	Take(dst []T) int
	// Ready reports whether the queue is closed, or may have what a side waits for.
	// It reads the positions with SeqCst loads.
	Ready(Side) bool
}

// Waiters is everyone who waits on one queue.
type Waiters[T any] struct {
	flags
	consumers, producers side[T]
	_                    core.Pad
}

// A side is the waiting consumers, or the waiting producers.
type side[T any] struct {
	// Guarded by the lock.
	parked   park.List[call[T]]
	selected chan struct{} // handed out to selects, and not yet closed
	spares   spares[T]

	ready   core.Pointer[<-chan struct{}] // a closed channel
	spinner contend.Spinner
	pauses  uint32 // before a call's last try; 0 if it parks at once
}

func (s *side[T]) waiting() bool { return !s.parked.Empty() || s.selected != nil }

type waiter[T any] = park.Waiter[call[T]]

// A call is a parked Enqueue or Dequeue. Until it is woken, the lock guards it.
type call[T any] struct {
	item    [1]T
	outcome outcome
}

type outcome uint8

const (
	pending outcome = iota
	moved
	refused // the queue is closed
)

// Serve completes every parked call that can now complete, and wakes the selects
// whose side is ready. Call it after a change to q, if the other side is waiting.
func (ws *Waiters[T]) Serve(q Queue[T]) {
	ws.lock(nobody)
	ws.serveAndUnlock(q)
}

func (ws *Waiters[T]) serveAndUnlock(q Queue[T]) {
	var served park.Wakeups[call[T]]
	// Serving a consumer makes room for a producer, and the reverse.
	for !ws.consumers.parked.Empty() && ws.serveConsumer(q, &served) ||
		!ws.producers.parked.Empty() && ws.serveProducer(q, &served) {
	}
	if ws.consumers.selected != nil || ws.producers.selected != nil {
		ws.wakeSelects(q)
	}
	ws.unlock(ws.waitingSides())
	served.Wake()
}

// serveConsumer reports whether the oldest parked Dequeue has left the list.
func (ws *Waiters[T]) serveConsumer(q Queue[T], served *park.Wakeups[call[T]]) bool {
	w := ws.consumers.parked.First()
	switch item := w.Value.item[:]; {
	case w.Cancelled(): // its context wakes it
		return ws.consumers.parked.Remove(w)
	case q.Take(item) == 1:
		w.Value.outcome = moved
	case !q.Closed():
		return false
	case q.Take(item) == 1: // it came just before the Close
		w.Value.outcome = moved
	default:
		w.Value.outcome = refused
	}
	ws.consumers.parked.Remove(w)
	served.Add(w)
	return true
}

// serveProducer reports whether the oldest parked Enqueue has left the list.
func (ws *Waiters[T]) serveProducer(q Queue[T], served *park.Wakeups[call[T]]) bool {
	w := ws.producers.parked.First()
	switch {
	case w.Cancelled(): // its context wakes it
		return ws.producers.parked.Remove(w)
	case q.Put(w.Value.item[:]) == 1:
		w.Value.outcome = moved
	case !q.Closed():
		return false
	default:
		w.Value.outcome = refused
	}
	ws.producers.parked.Remove(w)
	served.Add(w)
	return true
}

// HandOff gives v straight to the oldest parked Dequeue, and reports whether there was one.
// It is a short cut for a caller that has just seen the queue open and empty.
//
// Both calls take effect at that moment or, if the Dequeue came later, when it saw the same.
func (ws *Waiters[T]) HandOff(v T) bool {
	ws.lock(nobody)
	w := ws.consumers.parked.First()
	if w == nil || w.Cancelled() {
		ws.unlock(ws.waitingSides())
		return false
	}
	ws.consumers.parked.Remove(w)
	w.Value.item[0], w.Value.outcome = v, moved
	ws.keepAlert(Consumers)
	ws.unlock(ws.waitingSides())
	w.Wake()
	return true
}

// mustServe is called under the lock by a goroutine that has just joined a side, because
// the queue may have changed before the flag went up.
func (ws *Waiters[T]) mustServe(q Queue[T], joined Side) bool {
	return inline.Call(func() bool {
		if ws.needsHeavyFence(joined) {
			ws.heavyFence(joined)
		}
		return q.Ready(joined)
	})
}

func (ws *Waiters[T]) heavyFence(joined Side) {
	ws.makeAlert(joined)
	ws.unlock(ws.waitingSides()) // the other side must not have to wait for the fence
	core.HeavyFence()            // pairs with the LightFence in MayBeWaiting
	ws.lock(nobody)
}

func (ws *Waiters[T]) waitingSides() (sides Side) {
	if ws.consumers.waiting() {
		sides = Consumers
	}
	if ws.producers.waiting() {
		sides |= Producers
	}
	return sides
}
