package blocking

import (
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// Serve completes every parked call that can now complete, and wakes the selects
// whose side is ready. Call it after a change to q, if the other side is waiting.
func (ws *Waiters[T]) Serve(q Queue[T]) {
	ws.lock(nobody)
	ws.serveAndUnlock(q)
}

// joinedAndUnlock is for a goroutine that has just joined a side. It looks at the queue once
// more, because that may have changed before the flag went up.
func (ws *Waiters[T]) joinedAndUnlock(q Queue[T], joined Side) {
	inline.Do(func() {
		if ws.mustBecomeAlert(joined) {
			ws.becomeAlert(joined)
		}
		if q.Ready(joined) || ws.rendezvous && ws.side(joined.opposite()).waiting() {
			ws.serveAndUnlock(q)
		} else {
			ws.unlock()
		}
	})
}

// A round is what is left to do after one spell of serving under the lock.
type round[T any] struct {
	served   park.Wakeups[call[T]]
	hindered Side
	added    bool // whether a parked Enqueue has added its item
}

func (ws *Waiters[T]) serveAndUnlock(q Queue[T]) {
	for {
		var r round[T]
		// Serving a consumer makes room for a producer, and the reverse.
		for !ws.consumers.parked.Empty() && ws.serveConsumer(q, &r) ||
			!ws.producers.parked.Empty() && ws.serveProducer(q, &r) {
		}
		if ws.consumers.mayHaveSelects() || ws.producers.mayHaveSelects() {
			ws.unlockAndWakeSelects(q, r.hindered)
		} else {
			ws.unlock()
		}
		if r.added && ws.audience != nil {
			ws.audience.Notify()
		}
		r.served.Wake()
		if r.hindered == nobody {
			return
		}
		// The call in the way may have looked at the flags before they went up.
		q.Settle(r.hindered)
		ws.lock(nobody)
	}
}

// serveConsumer reports whether it has completed the oldest parked Dequeue.
func (ws *Waiters[T]) serveConsumer(q Queue[T], r *round[T]) bool {
	s := &ws.consumers
	w := s.oldest()
	if w == nil || s.standsAside() && !q.Closed() {
		return false
	}
	attempt, closed := q.Take(&w.Value.item), false
	if attempt == Unable && q.Closed() { // an item may have come just before the Close
		attempt, closed = q.Take(&w.Value.item), true
	}
	switch {
	case attempt == Moved, ws.rendezvous && !closed && ws.takeFromProducer(w, r):
		ws.complete(s, w, moved)
	case attempt == Hindered:
		r.hindered = Consumers
		return false
	case closed:
		ws.complete(s, w, refused)
	default:
		return false
	}
	r.served.Add(w)
	return true
}

// serveProducer reports whether it has completed the oldest parked Enqueue.
func (ws *Waiters[T]) serveProducer(q Queue[T], r *round[T]) bool {
	s := &ws.producers
	w := s.oldest()
	if w == nil || s.standsAside() && !q.Closed() {
		return false
	}
	switch attempt := q.Put(&w.Value.item); {
	case attempt == Moved:
		ws.complete(s, w, moved)
		r.added = true
	case attempt == Hindered:
		r.hindered = Producers
		return false
	case q.Closed():
		ws.complete(s, w, refused)
	default:
		return false
	}
	r.served.Add(w)
	return true
}

// HandOff gives v straight to the oldest parked Dequeue, and reports whether it did.
// It is a short cut for a caller that has just seen the queue open and empty.
//
// Both calls take effect at that moment or, if the Dequeue came later, when it saw the same.
func (ws *Waiters[T]) HandOff(v T) bool { return ws.meet(Consumers, &v, false) }

// meet completes the oldest parked call of a side, with item as the other end of it.
// Unless the caller insists, it leaves alone calls that are standing aside for a select.
func (ws *Waiters[T]) meet(with Side, item *T, insist bool) bool {
	s := ws.side(with)
	ws.lock(nobody)
	w := s.oldest()
	if w == nil || s.standsAside() && !insist {
		ws.unlock()
		return false
	}
	if with == Consumers {
		w.Value.item[0] = *item
	} else {
		*item = w.Value.item[0]
	}
	ws.complete(s, w, moved)
	ws.unlock()
	w.Wake()
	return true
}
