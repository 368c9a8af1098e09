package spsc

import (
	"context"
	"iter"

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
			q.producer.quiet = 0
			return nil
		}
		if p := &q.producer; p.next >= p.limit && !q.seesRoom() {
			return q.waiters.AwaitRoom(ctx, waitable[T]{q}, v)
		}
		q.TryEnqueue(v)
		return nil
	})
}

func (q *Queue[T]) openAndEmpty() bool {
	return !q.closed.LoadRelaxed() && q.length(q.head.LoadRelaxed(), q.producer.next) == 0
}

// Dequeue waits for an item and removes it. It returns ctx.Err() if ctx ends,
// and [queue.ErrClosed] once the queue is closed and drained. While the queue is nearly
// empty and the producer is busy, it looks for new items only every few hundred
// nanoseconds, because each look slows the producer down.
func (q *Queue[T]) Dequeue(ctx context.Context) (v T, err error) {
	err = inline.Err(func() (err error) {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		if c := &q.consumer; c.next >= c.limit {
			if q.closeBehind() {
				blocking.PauseConsumer()
			}
			if !q.seesItems() {
				v, err = q.waiters.AwaitItem(ctx, waitable[T]{q})
				return err
			}
		}
		v, _ = q.TryDequeue()
		return nil
	})
	return v, err
}

// closeBehind reports whether the last look at tail found only a short run of items. The
// consumer is then on the heels of a busy producer, and each look costs both of them a
// cache miss. A run of one is no sign of that, so items that come singly never wait.
func (q *Queue[T]) closeBehind() bool {
	run := q.consumer.next - q.runStart
	q.runStart = q.consumer.next
	return run > 1 && run < min(q.size()/8, 128)
}

// EnqueueBatch adds all of src, waiting for room as needed. It returns how many items it
// added, even if it also returns an error.
func (q *Queue[T]) EnqueueBatch(ctx context.Context, src []T) (int, error) {
	return q.waiters.EnqueueBatch(ctx, waitable[T]{q}, src, func(from int) int { return q.TryEnqueueBatch(src[from:]) })
}

// DequeueBatch waits for at least one item and removes up to len(dst). With an
// empty dst it returns at once.
func (q *Queue[T]) DequeueBatch(ctx context.Context, dst []T) (int, error) {
	return q.waiters.DequeueBatch(ctx, waitable[T]{q}, dst, func(from int) int { return q.TryDequeueBatch(dst[from:]) })
}

// All dequeues items until the queue is closed and drained, or ctx ends.
func (q *Queue[T]) All(ctx context.Context) iter.Seq[T] { return blocking.All(ctx, q.Dequeue) }

// NotEmpty returns a channel that is ready once the queue has an item or is closed; see
// [queue.Selectable]. Only the consumer may call it.
func (q *Queue[T]) NotEmpty() <-chan struct{} {
	c := &q.consumer
	return q.waiters.NotEmpty(waitable[T]{q}, c.next < c.limit || q.seesItems())
}

// NotFull returns a channel that is ready once the queue has room or is closed; see
// [queue.Selectable]. Only the producer may call it.
func (q *Queue[T]) NotFull() <-chan struct{} {
	p := &q.producer
	return q.waiters.NotFull(waitable[T]{q}, p.next < p.limit || q.seesRoom())
}

// notify follows a change that the given side may be waiting for.
func (q *Queue[T]) notify(side blocking.Side) {
	own := &q.producer
	if side == blocking.Producers {
		own = &q.consumer
	}
	if q.waiters.Confirm(side, &own.quiet) {
		q.waiters.Serve(waitable[T]{q})
	}
}

// waitable is the queue as package blocking sees it. While one side is parked, the other
// may act in its place: the lock there hands the side's own fields over and back.
type waitable[T any] struct{ *Queue[T] }

func (q waitable[T]) Put(src *[1]T) blocking.Attempt {
	return blocking.MovedIf(q.enqueueRun(src[:]) == 1)
}
func (q waitable[T]) Take(dst *[1]T) blocking.Attempt {
	return blocking.MovedIf(q.dequeueRun(dst[:]) == 1)
}
func (waitable[T]) Settle(blocking.Side) {} // no call is hindered

func (q waitable[T]) Ready(side blocking.Side) bool {
	length := q.length(q.head.Load(), q.tail.Load()) // pair with the fences in MayBeWaiting and Confirm
	if side == blocking.Producers {
		return length < q.Cap() || q.Closed()
	}
	return length > 0 || q.Closed()
}
