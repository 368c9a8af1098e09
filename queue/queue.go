// Package queue defines what the queues in the packages below it have in common.
// A queue does the job of a channel. A goroutine that enqueues, or sends, is a
// producer, and one that dequeues, or receives, is a consumer.
//
// The queues of packages spsc and mpmc implement the interfaces here. Package broadcast splits
// the same methods between a queue and its subscribers.
//
// Use the concrete types where speed matters: a call through an interface costs more.
// [Migrating] sets each channel idiom beside its replacement.
//
// # Guarantees
//
// Every queue behaves as if the calls ran one at a time, in an order that puts each after
// the calls that happen before it in the sense of Go's memory model. That is called causally
// linearizable. A queue whose documentation says linearizable also puts each call after
// those that returned before it began.
//
// The queues differ in what happens when a call stalls halfway. A goroutine stalls when Go
// preempts it, and in a busy process it may then wait tens of milliseconds for a processor.
// A thread stalls when the operating system or a debugger stops it. Calls are lock-free if one
// of the others still finishes, and wait-free if each of them does, in a bounded number of steps.
//
// Parking a call and waking one take a lock. As with a channel's lock, Go does not preempt
// its holder, so only a stalled thread can hold up other calls there. With -tags purego, and on
// a Go release that this library does not yet know, a stalled goroutine can too.
//
// # Waiting
//
// A call that must wait may spin for a few microseconds, and then parks: its goroutine
// sleeps, and uses no CPU. As on a channel, the call that makes items or room completes as
// many parked calls as it can, oldest first. A call that has not parked may overtake them,
// and so may a select that they have kept waiting; see [Selectable].
//
// A parked call counts for the runtime's deadlock detector, and a goroutine dump shows it as
// "sync.Cond.Wait" or "select", or under a long-lived context as "semacquire" or "chan receive".
// The block profile may leave it out. The goroutine leak profile does not report it, nor
// a leak of anything that it refers to. Build with -tags purego to have both profiles see it.
//
// In a [testing/synctest] bubble a parked call is durably blocked, unless its context can end
// and was made outside the bubble. Whatever ends a durable wait must come from the same bubble,
// as with a sync.Cond: waking it from outside may be a fatal error. A channel that NotEmpty or
// NotFull returns in a bubble belongs to that bubble too, so do not use the queue from outside
// until that channel has become ready.
//
// # Allocation
//
// An unbounded queue allocates room for its items as it goes. Otherwise only these allocate:
//   - A call that parks needs a record that holds one T and about 150 bytes more. A queue
//     keeps up to 128 of those for its producers and as many for its consumers, so parking
//     allocates nothing in the steady state, with or without a context that can end. In a
//     bubble it may make a channel.
//   - NotEmpty and NotFull make one channel for each wake-up. Asking again before that
//     wake-up returns the same channel, and a queue that is ready reuses a closed one.
//     Giving the selects a turn among parked calls starts a goroutine, which ends at once.
//   - Go may move a variable of more than 64 KiB to the heap, so with items that large any
//     call may allocate. Queue pointers to them instead.
//
// [Migrating]: https://github.com/fenceline-go/fenceline/blob/main/docs/migrating.md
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
// The Try calls do not wait for items or room. The calls that take a context wait until
// they can go on. Given a context that has ended, they return ctx.Err() and do nothing.
// An error always means that the item did not move.
//
// A batch keeps its order but is not atomic: other calls may come between its items.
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
	// EnqueueBatch adds all of src, waiting for room as needed. It returns how many
	// items it added, even if it also returns an error.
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
	// Len returns the number of items, from 0 to Cap. While other calls are under
	// way it is only an estimate, and is not linearizable.
	Len() int
	// Cap returns the most items that the queue can hold.
	Cap() int
}

// A Selectable is a Queue that a select statement can wait on, beside channels and timers.
// spsc.Queue, mpmc.Queue and mpmc.Unbounded all are.
//
// Its channels carry no items. One that is ready is a hint that a Try call is worth making,
// and that call can still fail if another goroutine is quicker. A ready channel stays
// ready, so ask for it again in each select. A select that takes another case loses
// nothing, and needs no cleaning up.
//
// Parked calls come before selects, but do not starve them. Once eight have been served while
// a select waits, the next item or room is left in the queue for a moment, for it to try.
//
// All the selects on one channel wake together, though only one may get the item. So let a
// pool of idle workers wait in Dequeue or All, which wake one each time. [Until] gives
// those a stop channel.
type Selectable[T any] interface {
	Queue[T]
	// NotEmpty returns a channel that is ready if the queue has an item or is closed,
	// or becomes ready once that is so. An item that goes straight to a parked Dequeue
	// does not count.
	NotEmpty() <-chan struct{}
	// NotFull returns a channel that is ready if the queue has room or is closed, or
	// becomes ready once that is so. Room that goes straight to a parked Enqueue does
	// not count.
	NotFull() <-chan struct{}
	// Drained reports whether the queue is closed and every item that it accepted has been
	// dequeued. Once true it stays true. A select loop ends on it.
	Drained() bool
}
