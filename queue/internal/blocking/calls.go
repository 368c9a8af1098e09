package blocking

import (
	"context"
	"iter"

	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// Err is ctx.Err(), without a call for context.Background().
func Err(ctx context.Context) error {
	if park.IsBackground(ctx) {
		return nil
	}
	return ctx.Err()
}

// The batch calls take a closure as well as the queue, so that a batch can stay on its
// caller's stack.

// EnqueueBatch is [queue.Queue.EnqueueBatch]. try offers the queue the items of src
// from a given index on, and returns how many it took.
func (ws *Waiters[T]) EnqueueBatch(ctx context.Context, q Queue[T], src []T, try func(from int) int) (n int, err error) {
	for err = ctx.Err(); err == nil && n < len(src); {
		if added := try(n); added > 0 {
			n += added
		} else if err = ws.AwaitRoom(ctx, q, src[n]); err == nil {
			n++
		}
		if err == nil && n < len(src) {
			err = ctx.Err()
		}
	}
	return n, err
}

// DequeueBatch is [queue.Queue.DequeueBatch]. try fills dst from a given index on,
// and returns how many items it got.
func (ws *Waiters[T]) DequeueBatch(ctx context.Context, q Queue[T], dst []T, try func(from int) int) (int, error) {
	if err := ctx.Err(); err != nil || len(dst) == 0 {
		return 0, err
	}
	if n := try(0); n > 0 {
		return n, nil
	}
	first, err := ws.AwaitItem(ctx, q)
	if err != nil {
		return 0, err
	}
	dst[0] = first
	return 1 + try(1), nil
}

// All is [queue.Queue.All], given the queue's Dequeue. It takes one item at a
// time, so that a loop that breaks loses none.
func All[T any](ctx context.Context, dequeue func(context.Context) (T, error)) iter.Seq[T] {
	return func(yield func(T) bool) {
		for {
			if v, err := dequeue(ctx); err != nil || !yield(v) {
				return
			}
		}
	}
}
