// Package vyukov is a bounded queue for any number of producers and consumers. A call
// claims a position by compare-exchange, and a sequence number in each slot says whose
// turn it is to use the slot.
//
// It is Dmitry Vyukov's "Bounded MPMC queue", published on 1024cores.net.
//
// The calls that succeed are causally linearizable, but a report of full or empty can be false. A
// producer that stalls between claiming a slot and filling it hides all the items behind
// its own, and a consumer that stalls hides the room behind its slot. So the queue is
// not lock-free either: no call waits, but none may succeed until that goroutine goes on.
//
// This is code to learn from; a program should use
// [github.com/fenceline-go/fenceline/queue/mpmc].
package vyukov

import "github.com/fenceline-go/fenceline/core"

// A Queue is first in, first out. It must come from [New].
type Queue[T any] struct {
	slots []slot[T] // position p uses slot p modulo the length
	_     core.Pad
	tail  core.Uint64 // the next position to enqueue at
	_     core.Pad
	head  core.Uint64 // the next position to dequeue from
	_     core.Pad
}

type slot[T any] struct {
	sequence core.Uint64 // p when free for position p, and p+1 when it holds that item
	value    core.Plain[T]
}

// New returns an empty queue. It panics unless capacity is a power of two, and at least 2:
// with a single slot, "holds item p" and "free for item p+1" would be the same number.
func New[T any](capacity int) *Queue[T] {
	if capacity < 2 || capacity&(capacity-1) != 0 {
		panic("vyukov: New: the capacity must be a power of two, and at least 2")
	}
	q := &Queue[T]{slots: make([]slot[T], capacity)}
	for p := range q.slots {
		q.slots[p].sequence.StoreRelaxed(uint64(p))
	}
	return q
}

// TryEnqueue adds v, unless the next slot is not free yet.
func (q *Queue[T]) TryEnqueue(v T) bool {
	for {
		p := q.tail.LoadRelaxed() // tail only hands out positions; the slots hand over data
		s := &q.slots[p&uint64(len(q.slots)-1)]

		// Acquire, pairing with the release in TryDequeue. Without it, the write below
		// could overwrite an item that a consumer is still reading.
		ahead := int64(s.sequence.LoadAcquire() - p)
		if ahead < 0 {
			return false // the slot is still in use from the last lap
		}
		if ahead == 0 && q.tail.CompareExchangeWeak(&p, p+1, core.Relaxed, core.Relaxed) { // linearization point
			s.value.Set(v)

			// Release, pairing with the acquire in TryDequeue. Without it, the number
			// could become visible before the item.
			s.sequence.StoreRelease(p + 1)
			return true
		}
		// Another producer took position p.
	}
}

// TryDequeue removes the oldest item, unless its slot has not been filled yet.
func (q *Queue[T]) TryDequeue() (T, bool) {
	var zero T
	for {
		p := q.head.LoadRelaxed() // like tail, it only hands out positions
		s := &q.slots[p&uint64(len(q.slots)-1)]

		// Acquire, pairing with the release in TryEnqueue. Without it, the read below
		// could return what the slot held before the item.
		ahead := int64(s.sequence.LoadAcquire() - (p + 1))
		if ahead < 0 {
			return zero, false // the slot has not been filled on this lap
		}
		if ahead == 0 && q.head.CompareExchangeWeak(&p, p+1, core.Relaxed, core.Relaxed) { // linearization point
			v := s.value.Get()
			s.value.Set(zero) // lets the garbage collector have the item

			// Release, pairing with the acquire in TryEnqueue. Without it, the next lap's
			// producer could get the slot before the two accesses above are over.
			s.sequence.StoreRelease(p + uint64(len(q.slots)))
			return v, true
		}
		// Another consumer took position p.
	}
}
