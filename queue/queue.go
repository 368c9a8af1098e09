// Package queue defines what the queues in packages spsc and mpmc have in common.
//
// Use the concrete types where speed matters: a call through the interface costs more.
package queue

import (
	"context"
	"errors"
	"iter"
)

// ErrClosed is the error from enqueuing to a closed queue, and from dequeuing
// from one that is closed and drained.
var ErrClosed = errors.New("queue: closed")

// A Queue is a concurrent first-in, first-out queue. An enqueue happens before
// the dequeue of its item, and the queue does not keep a dequeued item alive.
//
// The calls that take a context spin briefly and then park the goroutine. As on a
// channel, the call that ends such a wait also moves the waiter's item. Given an
// ended context they return ctx.Err() and do nothing. An error always means that
// the item did not move.
//
// A batch keeps its order but is not atomic: to an observer each item is one operation.
type Queue[T any] interface {
	// TryEnqueue adds v. It returns false if the queue is full or closed, and
	// never because it lost a race.
	TryEnqueue(v T) bool
	// TryDequeue removes the oldest item. It returns false if the queue is empty,
	// and never because it lost a race.
	TryDequeue() (T, bool)
	// TryEnqueueBatch adds the items of src until the queue is full or closed,
	// and returns how many it added.
	TryEnqueueBatch(src []T) int
	// TryDequeueBatch fills dst until the queue is empty, and returns how many
	// items it removed.
	TryDequeueBatch(dst []T) int

	// Enqueue waits for room and adds v.
	Enqueue(ctx context.Context, v T) error
	// Dequeue waits for an item and removes it.
	Dequeue(ctx context.Context) (T, error)
	// EnqueueBatch waits until all of src is in. It returns how many items it
	// added, also with an error.
	EnqueueBatch(ctx context.Context, src []T) (int, error)
	// DequeueBatch waits for at least one item and removes up to len(dst). With
	// an empty dst it returns at once.
	DequeueBatch(ctx context.Context, dst []T) (int, error)
	// All dequeues items until the queue is closed and drained, or ctx ends.
	All(ctx context.Context) iter.Seq[T]

	// Close refuses further items and wakes every waiting call. The items already
	// accepted are still delivered. Closing twice does nothing.
	Close()
	// Closed reports whether Close has been called.
	Closed() bool
	// Len returns a snapshot of the number of items, from 0 to Cap. Beside other
	// calls it is an estimate, and takes no part in linearizability.
	Len() int
	// Cap returns the most items that the queue can hold.
	Cap() int
}
