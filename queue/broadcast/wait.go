package broadcast

import (
	"context"
	"iter"

	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

// Enqueue waits until no subscriber holds it back, and adds v. It returns ctx.Err() if ctx
// ends, and [queue.ErrClosed] if the queue is closed. In both cases v has not been added.
func (q *Queue[T]) Enqueue(ctx context.Context, v T) error {
	return inline.Err(func() error {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		q.lapped.giveWay()
		if tail := position(&q.tail); q.fill(tail, &v) { // TryEnqueue's first attempt, without the call
			q.subscribers.Notify()
			if tail%64 == 0 { // a signal to preempt nearly always finds a loop of these pinned
				contend.SafePoint()
			}
			return nil
		}
		if q.TryEnqueue(v) {
			return nil
		}
		return q.producers.AwaitRoom(ctx, waitable[T]{q}, v)
	})
}

// EnqueueBatch adds all of src, waiting for room as needed. It returns how many items it
// added, even if it also returns an error. Other producers' items may come between them.
func (q *Queue[T]) EnqueueBatch(ctx context.Context, src []T) (int, error) {
	q.mustBeMade()
	return q.producers.EnqueueBatch(ctx, waitable[T]{q}, src, func(from int) int { return q.TryEnqueueBatch(src[from:]) })
}

// Dequeue waits for an item and returns it. It returns ctx.Err() if ctx ends, and
// [queue.ErrClosed] once s is drained. It panics if it finds another goroutine parked on s.
func (s *Subscriber[T]) Dequeue(ctx context.Context) (v T, err error) {
	err = inline.Err(func() (err error) {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		if !s.takeNext(&v) {
			v, err = s.awaitItem(ctx)
		}
		return err
	})
	return v, err
}

// awaitItem is the rest of a Dequeue that did not find its item at the cursor.
func (s *Subscriber[T]) awaitItem(ctx context.Context) (v T, err error) {
	s.queue()
	for {
		// A look at tail would slow the producers, so that is left to Await if it can be.
		if !s.seesItem() {
			if served, err := s.await(ctx, "broadcast.Subscriber.Dequeue", &v); served || err != nil {
				return v, err
			}
		}
		if s.takeNext(&v) || s.takeOldest(&v) {
			return v, nil
		}
		if s.Drained() {
			return v, queue.ErrClosed
		}
	}
}

// DequeueBatch waits for at least one item and returns up to len(dst), with no gap among
// them; see [Subscriber.TryDequeueBatch]. With an empty dst it returns at once.
func (s *Subscriber[T]) DequeueBatch(ctx context.Context, dst []T) (int, error) {
	s.queue()
	served, err := false, ctx.Err()
	for err == nil && len(dst) > 0 {
		if served {
			return s.takeBatch(dst, 1), nil
		}
		if n := s.takeBatch(dst, 0); n > 0 {
			return n, nil
		}
		if s.Drained() {
			return 0, queue.ErrClosed
		}
		served, err = s.await(ctx, "broadcast.Subscriber.DequeueBatch", &dst[0])
	}
	return 0, err
}

// await waits until s has an item or is drained. It reports whether a producer has dequeued
// that item for it, into *dst.
func (s *Subscriber[T]) await(ctx context.Context, caller string, dst *T) (served bool, err error) {
	return inline.Call2(func() (served bool, err error) { // each frame above a parked goroutine costs a mispredicted return
		from := s.cursor.LoadRelaxed()
		if served, err = s.q.subscribers.Await(ctx, caller, &s.seat, listener[T]{s}, dst); served {
			lap, i := s.split(from)
			if next := s.advance(lap, i+1); next >= s.checkInAt || s.q.waitsFor(from) {
				s.tellProducers(from, next)
			}
		}
		return served, err
	})
}

// All dequeues items until s is drained, or ctx ends. Leaving the loop does not close s.
func (s *Subscriber[T]) All(ctx context.Context) iter.Seq[T] {
	s.queue()
	return blocking.All(ctx, s.Dequeue)
}

// NotEmpty returns a channel that is ready once s has an item or is drained; see
// [queue.Selectable].
func (s *Subscriber[T]) NotEmpty() <-chan struct{} {
	return s.queue().subscribers.NotEmpty(&s.seat, listener[T]{s}, s.seesItem())
}

// seesItem is a hint that the slot at the cursor has the next item, or a later one.
func (s *Subscriber[T]) seesItem() bool {
	lap, i := s.split(s.cursor.LoadRelaxed())
	return s.slots[i].stamp.LoadRelaxed() >= lap
}

// listener is a subscriber as the producers see it while it waits.
type listener[T any] struct{ *Subscriber[T] }

func (s listener[T]) Ready() bool {
	cursor := position(&s.cursor)
	return isClosed(cursor) || position(&s.q.tail) != cursor
}

// Take is takeNext, but leaves it to await to tell the producers.
func (s listener[T]) Take(dst *T) bool {
	cursor := s.cursor.LoadRelaxed()
	lap, i := s.split(cursor)
	if s.slots[i].read(lap, dst) && s.move(cursor, s.advance(lap, i+1)) {
		return true
	}
	*dst = *new(T)
	return false
}

// serveProducers follows a change that parked producers may be waiting for.
func (q *Queue[T]) serveProducers() {
	if q.producers.Waiting(blocking.Producers) {
		q.producers.Serve(waitable[T]{q})
	}
}

// waitable is the queue as the waiting producers see it. No consumer waits with them.
type waitable[T any] struct{ *Queue[T] }

func (waitable[T]) TryDequeue() (v T, ok bool)  { return v, false }
func (waitable[T]) Take(*[1]T) blocking.Attempt { return blocking.Unable }

func (q waitable[T]) Put(src *[1]T) blocking.Attempt {
	switch {
	case q.Closed() || !q.raiseLimit():
		return blocking.Unable
	case q.fill(position(&q.tail), &src[0]):
		return blocking.Moved
	}
	return blocking.Hindered
}

// Settle waits for the producer of the lap before, if that is what was in the way.
func (q waitable[T]) Settle(blocking.Side) {
	var peer contend.Vigil
	lap, i := q.split(q.end())
	for q.slots[i].stamp.LoadRelaxed() < lap-q.oneLap {
		peer.Wait()
	}
}

func (q waitable[T]) Ready(blocking.Side) bool { return q.Closed() || q.raiseLimit() }
