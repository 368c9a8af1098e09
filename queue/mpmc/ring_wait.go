package mpmc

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
// and [queue.ErrClosed] once the queue is closed and drained.
func (q *Queue[T]) Dequeue(ctx context.Context) (v T, err error) {
	err = inline.Err(func() (err error) {
		if err := blocking.Err(ctx); err != nil {
			return err
		}
		var ok bool
		if v, ok = q.TryDequeue(); !ok {
			v, err = q.notEmpty.Await(ctx, v)
		}
		return err
	})
	return v, err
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
