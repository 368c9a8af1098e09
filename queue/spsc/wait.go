package spsc

import (
	"context"
	"iter"

	"github.com/fenceline-go/fenceline/internal/inline"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

var _ queue.Queue[int] = (*Queue[int])(nil)

// Enqueue waits for room and adds v. After ctx.Err() or [queue.ErrClosed], v is not in the queue.
func (q *Queue[T]) Enqueue(ctx context.Context, v T) error {
	return inline.Err(func() error {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		if q.TryEnqueue(v) {
			return nil
		}
		_, err := q.notFull.Await(ctx, v)
		return err
	})
}

// Dequeue waits for an item and removes it. It returns ctx.Err() if ctx ends,
// and [queue.ErrClosed] once the queue is closed and drained. Close behind a busy
// producer, it looks for new items only every few hundred nanoseconds.
func (q *Queue[T]) Dequeue(ctx context.Context) (v T, err error) {
	err = inline.Err(func() (err error) {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		if c := &q.consumer; c.next >= c.limit {
			q.keepDistance()
		}
		var ok bool
		if v, ok = q.TryDequeue(); !ok {
			v, err = q.notEmpty.Await(ctx, v)
		}
		return err
	})
	return v, err
}

// keepDistance pauses after a short window. The consumer is then on the heels of a
// busy producer, and each look at the tail would cost both of them a cache miss.
// A window of one item is no sign of that, so items that come singly never wait for it.
func (q *Queue[T]) keepDistance() {
	inline.Do(func() {
		c := &q.consumer
		if length := c.next - c.opened; length > 1 && length < min(q.size()/8, 128) {
			blocking.PauseConsumer()
		}
		c.opened = c.next
	})
}

// EnqueueBatch waits until all of src is in. It returns how many items it added, also with an error.
func (q *Queue[T]) EnqueueBatch(ctx context.Context, src []T) (int, error) {
	return blocking.EnqueueBatch(ctx, &q.notFull, src, func(from int) int { return q.TryEnqueueBatch(src[from:]) })
}

// DequeueBatch waits for at least one item and removes up to len(dst). With an
// empty dst it returns at once.
func (q *Queue[T]) DequeueBatch(ctx context.Context, dst []T) (int, error) {
	return blocking.DequeueBatch(ctx, &q.notEmpty, dst, func(from int) int { return q.TryDequeueBatch(dst[from:]) })
}

// All dequeues items until the queue is closed and drained, or ctx ends.
func (q *Queue[T]) All(ctx context.Context) iter.Seq[T] { return blocking.All(ctx, q.Dequeue) }
