package mpmc

import (
	"context"
	"iter"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

var _ queue.Selectable[int] = (*Queue[int])(nil)

// Enqueue waits for room and adds v. It returns ctx.Err() if ctx ends, and
// [queue.ErrClosed] if the queue is closed. In both cases v has not been added.
func (q *Queue[T]) Enqueue(ctx context.Context, v T) error {
	return inline.Err(func() error {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		if q.waiters.Waiting(blocking.Consumers) && q.openAndEmpty() && q.waiters.HandOff(v) {
			return nil
		}
		if !q.waiters.Rendezvous() && q.TryEnqueue(v) {
			return nil
		}
		return q.waiters.AwaitRoom(ctx, waitableRing[T]{q}, v)
	})
}

// Dequeue waits for an item and removes it. It returns ctx.Err() if ctx ends,
// and [queue.ErrClosed] once the queue is closed and drained.
func (q *Queue[T]) Dequeue(ctx context.Context) (v T, err error) {
	err = inline.Err(func() (err error) {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		var ok bool
		switch {
		case q.waiters.Rendezvous():
			if q.waiters.Waiting(blocking.Producers) && q.openAndEmpty() {
				v, ok = q.waiters.TakeOver()
			}
		case !q.waiters.ConsumersPark() || q.hasTurn(&q.head, filled):
			// A TryDequeue that finds no item may pause for one, and then confirms that there
			// is none. A call that is going to park needs neither.
			v, ok = q.TryDequeue()
		}
		if !ok {
			v, err = q.waiters.AwaitItem(ctx, waitableRing[T]{q})
		}
		return err
	})
	return v, err
}

// EnqueueBatch adds all of src, waiting for room as needed. It returns how many items it
// added, even if it also returns an error.
func (q *Queue[T]) EnqueueBatch(ctx context.Context, src []T) (int, error) {
	return q.waiters.EnqueueBatch(ctx, waitableRing[T]{q}, src, func(from int) int { return q.TryEnqueueBatch(src[from:]) })
}

// DequeueBatch waits for at least one item and removes up to len(dst). With an
// empty dst it returns at once.
func (q *Queue[T]) DequeueBatch(ctx context.Context, dst []T) (int, error) {
	return q.waiters.DequeueBatch(ctx, waitableRing[T]{q}, dst, func(from int) int { return q.TryDequeueBatch(dst[from:]) })
}

// All dequeues items until the queue is closed and drained, or ctx ends.
func (q *Queue[T]) All(ctx context.Context) iter.Seq[T] { return blocking.All(ctx, q.Dequeue) }

// NotEmpty returns a channel that is ready once the queue has an item or is closed; see
// [queue.Selectable].
func (q *Queue[T]) NotEmpty() <-chan struct{} {
	return q.waiters.NotEmpty(waitableRing[T]{q}, q.hasTurn(&q.head, filled))
}

// NotFull returns a channel that is ready once the queue has room or is closed; see
// [queue.Selectable].
func (q *Queue[T]) NotFull() <-chan struct{} {
	return q.waiters.NotFull(waitableRing[T]{q}, q.hasTurn(&q.tail, free))
}

// hasTurn is a hint that the next claim at a cursor would succeed.
func (q *Queue[T]) hasTurn(cursor *core.Uint64, turn uint64) bool {
	lap, i := q.split(cursor.LoadRelaxed())
	if i >= uint64(len(q.slots)) { // there are none
		q.mustBeMade()
		return false
	}
	return q.slots[i].stamp.LoadRelaxed() == lap+turn
}

// notify follows a change that the given sides may be waiting for.
func (q *Queue[T]) notify(sides blocking.Side) {
	inline.Do(func() {
		if q.waiters.Waiting(sides) {
			q.waiters.Serve(waitableRing[T]{q})
		}
	})
}

// waitableRing is the ring as package blocking sees it.
type waitableRing[T any] struct{ *Queue[T] }

func (q waitableRing[T]) Put(src *[1]T) blocking.Attempt {
	tail := position(&q.tail)
	return q.attempt(q.enqueueAt(tail, &src[0]), free, tail)
}

func (q waitableRing[T]) Take(dst *[1]T) blocking.Attempt {
	head := position(&q.head)
	return q.attempt(q.dequeueAt(head, &dst[0]), filled, head)
}

func (c *cursors) attempt(moved bool, turn, at uint64) blocking.Attempt {
	switch {
	case moved:
		return blocking.Moved
	case c.refusesAt(turn, at):
		return blocking.Unable
	}
	return blocking.Hindered
}

func (q waitableRing[T]) Settle(side blocking.Side) {
	cursor, turn := &q.head, uint64(filled)
	if side == blocking.Producers {
		cursor, turn = &q.tail, free
	}
	var peer contend.Vigil
	for !q.hasTurn(cursor, turn) && !q.refusesAt(turn, position(cursor)) {
		peer.Wait()
	}
}

func (q waitableRing[T]) Ready(side blocking.Side) bool {
	if side == blocking.Producers {
		tail := position(&q.tail)
		return tail&q.stopBit != 0 || position(&q.head)&^q.stopBit+q.oneLap != tail
	}
	return !q.openAndEmpty()
}
