package mpmc

import (
	"context"
	"iter"

	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

var _ queue.Selectable[int] = (*Unbounded[int])(nil)

// Enqueue adds v, and never waits. After ctx.Err() or [queue.ErrClosed], v is not in the queue.
func (q *Unbounded[T]) Enqueue(ctx context.Context, v T) error {
	if err := blocking.Err(ctx); err != nil {
		return err
	}
	if q.waiters.Waiting(blocking.Consumers) && q.openAndEmpty() && q.waiters.HandOff(v) || q.TryEnqueue(v) {
		return nil
	}
	return queue.ErrClosed
}

// openAndEmpty may be wrongly false, but never wrongly true. A segment with cells left is
// the last one, and the count of a sealed segment is equal to no other.
func (q *Unbounded[T]) openAndEmpty() bool {
	s := current(&q.head)
	taken := s.taken.Load()                                 // pairs with the adds in TryDequeue and dequeueBatch
	return taken < s.length() && taken == s.reserved.Load() // pairs with the add in reserve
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
	return q.waiters.AwaitItem(ctx, waitableUnbounded[T]{q})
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
	return q.waiters.DequeueBatch(ctx, waitableUnbounded[T]{q}, dst, func(from int) int { return q.TryDequeueBatch(dst[from:]) })
}

// All dequeues items until the queue is closed and drained, or ctx ends.
func (q *Unbounded[T]) All(ctx context.Context) iter.Seq[T] { return blocking.All(ctx, q.Dequeue) }

// NotEmpty returns a channel that is ready once the queue has an item or is closed; see
// [queue.Selectable].
func (q *Unbounded[T]) NotEmpty() <-chan struct{} {
	return q.waiters.NotEmpty(waitableUnbounded[T]{q}, current(&q.head).hasItem())
}

// NotFull returns a channel that is always ready.
func (q *Unbounded[T]) NotFull() <-chan struct{} {
	current(&q.tail) // a zero value has no room
	return q.waiters.NotFull(waitableUnbounded[T]{q}, true)
}

func (q *Unbounded[T]) notify() {
	inline.Do(func() {
		if q.waiters.Waiting(blocking.Consumers) {
			q.waiters.Serve(waitableUnbounded[T]{q})
		}
	})
}

// waitableUnbounded is the queue as package blocking sees it.
type waitableUnbounded[T any] struct{ *Unbounded[T] }

func (q waitableUnbounded[T]) Take(dst *[1]T) blocking.Attempt {
	return blocking.MovedIf(q.dequeueBatch(dst[:], false) == 1)
}

func (q waitableUnbounded[T]) Ready(blocking.Side) bool { return q.Len() > 0 || q.Closed() }

// No producer waits, and no call is hindered.

func (waitableUnbounded[T]) Put(*[1]T) blocking.Attempt { return blocking.Unable }
func (waitableUnbounded[T]) Settle(blocking.Side)       {}
