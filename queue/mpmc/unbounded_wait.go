package mpmc

import (
	"context"
	"iter"

	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

var _ queue.Queue[int] = (*Unbounded[int])(nil)

// Enqueue adds v, and never waits. After ctx.Err() or [queue.ErrClosed], v is not in the queue.
func (q *Unbounded[T]) Enqueue(ctx context.Context, v T) error {
	if err := blocking.Err(ctx); err != nil || q.TryEnqueue(v) {
		return err
	}
	return queue.ErrClosed
}

// Dequeue waits for an item and removes it. It returns ctx.Err() if ctx ends,
// and [queue.ErrClosed] once the queue is closed and drained.
func (q *Unbounded[T]) Dequeue(ctx context.Context) (v T, err error) {
	if err := blocking.Err(ctx); err != nil {
		return v, err
	}
	if v, ok := q.TryDequeue(); ok {
		return v, nil
	}
	return q.notEmpty.Await(ctx, v)
}

// EnqueueBatch adds all of src, and never waits. It returns how many items it added, also with an error.
func (q *Unbounded[T]) EnqueueBatch(ctx context.Context, src []T) (n int, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if n = q.TryEnqueueBatch(src); n < len(src) {
		return n, queue.ErrClosed
	}
	return n, nil
}

// DequeueBatch waits for at least one item and removes up to len(dst). With an
// empty dst it returns at once.
func (q *Unbounded[T]) DequeueBatch(ctx context.Context, dst []T) (int, error) {
	return blocking.DequeueBatch(ctx, &q.notEmpty, dst, func(from int) int { return q.TryDequeueBatch(dst[from:]) })
}

// All dequeues items until the queue is closed and drained, or ctx ends.
func (q *Unbounded[T]) All(ctx context.Context) iter.Seq[T] { return blocking.All(ctx, q.Dequeue) }
