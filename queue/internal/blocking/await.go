package blocking

import (
	"cmp"
	"context"

	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
	"github.com/fenceline-go/fenceline/queue"
)

// A call pauses and tries once more before it parks. Meanwhile a busy other side has its
// cache lines to itself, and can do a run of operations. A consumer's pause delays the next
// item. A producer's does not, with a full queue ahead, so it may be longer.
//
// Spinning for longer loses. It keeps a goroutine that this one has just woken from the
// processor, and goroutines that take turns are quicker on one core than on two.
const (
	consumerPauses    = 16
	maxProducerPauses = 64
	minSpinCapacity   = 16 // with less, a run is too short to pay for its cache misses
)

// Init sets ws up for a queue of the given capacity.
func (ws *Waiters[T]) Init(capacity int) {
	ws.rendezvous = capacity == 0
	if capacity >= minSpinCapacity {
		ws.consumers.pauses = consumerPauses
		ws.producers.pauses = uint8(min(capacity, maxProducerPauses))
	}
}

// ConsumersPark reports whether a consumer that finds no item is likely to end up parked.
func (ws *Waiters[T]) ConsumersPark() bool {
	return ws.consumers.pauses == 0 || ws.consumers.spinner.Failing()
}

// PauseConsumer takes as long as a waiting consumer does before its last try.
func PauseConsumer() { contend.Pause(consumerPauses) }

// AwaitRoom is the rest of an Enqueue that found no room.
func (ws *Waiters[T]) AwaitRoom(ctx context.Context, q Queue[T], v T) error {
	_, err := ws.await(ctx, q, &ws.producers, Producers, v)
	return err
}

// AwaitItem is the rest of a Dequeue that found no item.
func (ws *Waiters[T]) AwaitItem(ctx context.Context, q Queue[T]) (v T, err error) {
	return ws.await(ctx, q, &ws.consumers, Consumers, v)
}

// await waits until the call has been served, or ctx ends. A producer passes its item,
// and a consumer passes the zero T and gets one back.
func (ws *Waiters[T]) await(ctx context.Context, q Queue[T], s *side[T], which Side, item T) (T, error) {
	if s.pauses > 0 && s.spinner.Pays() && s.spin(q, which, &item) {
		return item, nil
	}
	var done <-chan struct{}
	if !park.IsBackground(ctx) {
		done = ctx.Done()
	}

	ws.lock(which)
	w, isFirst := s.idle.take()
	if !w.TryPrepare(done) {
		ws.unlock() // the context's code may panic, or take locks
		w.Prepare(ctx)
		ws.lock(which)
	}
	w.Value.item[0] = item
	s.parked.Append(w)
	ws.joinedAndUnlock(q, which)

	if !w.Sleep() {
		return ws.withdraw(ctx, s, w)
	}
	item, outcome := w.Value.item[0], w.Value.outcome
	w.Value = call[T]{}
	if isFirst {
		s.idle.returnFirst()
	} else {
		ws.lock(nobody)
		s.idle.returnAnother(w)
		ws.unlock()
	}
	return item, outcome.err()
}

// spin reports whether the call succeeded after a pause.
func (s *side[T]) spin(q Queue[T], which Side, item *T) (ok bool) {
	s.spinner.Spin(1, uint32(s.pauses), func() bool {
		if which == Producers {
			ok = q.TryEnqueue(*item)
		} else {
			*item, ok = q.TryDequeue()
		}
		return ok || q.Closed()
	})
	return ok
}

// withdraw ends a call whose context has ended, unless it has been served already.
func (ws *Waiters[T]) withdraw(ctx context.Context, s *side[T], w *waiter[T]) (item T, err error) {
	ws.lock(nobody)
	s.parked.Remove(w)
	item, outcome := w.Value.item[0], w.Value.outcome
	w.Value = call[T]{}
	switch {
	case outcome != pending: // its Wake may still be on the way
		s.idle.discard(w)
	case w == s.idle.first:
		s.idle.returnFirst()
	default:
		s.idle.returnAnother(w)
	}
	ws.unlock()

	if outcome == pending {
		return item, cmp.Or(ctx.Err(), context.Canceled) // never nil, whatever the context says
	}
	return item, outcome.err()
}

func (o outcome) err() error {
	if o == refused {
		return queue.ErrClosed
	}
	return nil
}
