// Package michaelscott is an unbounded queue for any number of producers and consumers: a
// linked list that starts with a dummy node. An enqueue takes two steps, linking its node
// and moving the tail, and whoever finds it half done finishes it and does not wait.
//
// It is from Michael and Scott, "Simple, Fast, and Practical Non-Blocking and Blocking
// Concurrent Queue Algorithms", PODC 1996. The paper reuses nodes, so it also keeps a
// counter beside each pointer, reads head and tail twice, and stops head from passing
// tail. With a garbage collector none of that is needed.
//
// Both calls are lock-free and causally linearizable.
//
// This is code to learn from; a program should use
// [github.com/fenceline-go/fenceline/queue/mpmc.Unbounded].
package michaelscott

import "github.com/fenceline-go/fenceline/core"

// A Queue is first in, first out. It must come from [New].
type Queue[T any] struct {
	head core.Pointer[node[T]] // the dummy; the oldest item is in the node after it
	tail core.Pointer[node[T]] // the last node, or the one before it
}

type node[T any] struct {
	value core.Plain[T]
	next  core.Pointer[node[T]] // changes once, from nil
}

// New returns an empty queue.
func New[T any]() *Queue[T] {
	q, dummy := new(Queue[T]), new(node[T])
	q.head.StoreRelaxed(dummy)
	q.tail.StoreRelaxed(dummy)
	return q
}

// Enqueue adds v.
func (q *Queue[T]) Enqueue(v T) {
	n := new(node[T])
	n.value.Set(v)
	n.next.StoreRelaxed(nil) // new has done this, but where the model checker cannot see it
	for {
		// Acquire, pairing with the release in advanceTail. Without it, the nil that
		// started last.next off could land after the link below, and erase it.
		last := q.tail.LoadAcquire()

		// Acquire, pairing with the release of the link below. Without it, advanceTail
		// would publish a node that this goroutine has not itself seen initialized.
		if next := last.next.LoadAcquire(); next != nil {
			q.advanceTail(last, next) // finishes another goroutine's Enqueue
			continue
		}

		// Release, pairing with the acquires of next, above and in TryDequeue. Without it,
		// the node could be in the list before its fields are visible.
		var none *node[T]
		if last.next.CompareExchangeWeak(&none, n, core.Release, core.Relaxed) { // linearization point
			q.advanceTail(last, n)
			return
		}
	}
}

// advanceTail moves tail on by one node, unless another goroutine already has.
func (q *Queue[T]) advanceTail(from, to *node[T]) {
	// Release, pairing with the acquire of tail in Enqueue. Without it, tail could lead to
	// a node whose next is not initialized yet.
	q.tail.CompareExchange(&from, to, core.Release, core.Relaxed)
}

// TryDequeue removes the oldest item, unless the queue is empty.
func (q *Queue[T]) TryDequeue() (T, bool) {
	var zero T
	for {
		// Acquire, pairing with the release of head below. Without it, the next load could
		// miss a link that the last consumer knew of, and falsely report an empty queue.
		dummy := q.head.LoadAcquire()

		// Acquire, pairing with the release of the link in Enqueue. Without it, the read
		// of value could find it unset.
		first := dummy.next.LoadAcquire()
		if first == nil {
			return zero, false // linearization point: the load above
		}

		// Release, pairing with the acquire of head above. Without it, the next consumer
		// could reach the new dummy without seeing what this one has seen of it.
		if q.head.CompareExchangeWeak(&dummy, first, core.Release, core.Relaxed) { // linearization point
			v := first.value.Get()
			first.value.Set(zero) // first is the dummy now, and must not keep the item alive
			return v, true
		}
	}
}
