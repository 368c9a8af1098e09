// Package lamport is a bounded queue for one producer and one consumer. Each side writes
// one index and only reads the other, so it needs no read-modify-write.
//
// It is from Lamport, "Specifying Concurrent Program Modules", ACM TOPLAS 5(2), 1983.
//
// Both calls are wait-free, and the calls that succeed are causally linearizable. A report of full
// or empty may be out of date, because it may miss the other side's latest calls unless
// they happen before it. The paper assumes sequential consistency, which rules that out.
//
// This is code to learn from; a program should use
// [github.com/fenceline-go/fenceline/queue/spsc].
package lamport

import "github.com/fenceline-go/fenceline/core"

// A Ring holds the items numbered from head up to tail. It must come from [New].
type Ring[T any] struct {
	head  core.Uint64     // how many items have been dequeued; the consumer writes it
	tail  core.Uint64     // how many have been enqueued; the producer writes it
	slots []core.Plain[T] // item i is in slot i modulo the length
}

// New returns an empty ring. It panics unless capacity is positive.
func New[T any](capacity int) *Ring[T] {
	if capacity < 1 {
		panic("lamport: New: the capacity must be positive")
	}
	return &Ring[T]{slots: make([]core.Plain[T], capacity)}
}

// TryEnqueue adds v, unless it finds the ring full. Only the producer may call it.
func (r *Ring[T]) TryEnqueue(v T) bool {
	size := uint64(len(r.slots))
	tail := r.tail.LoadRelaxed() // nobody else writes it

	// Acquire, pairing with the release of head in TryDequeue. Without it, the write
	// below could overwrite an item that the consumer is still reading.
	if tail-r.head.LoadAcquire() == size {
		return false
	}
	r.slots[tail%size].Set(v)

	// Release, pairing with the acquire of tail in TryDequeue. Without it, the new tail
	// could become visible before the item.
	r.tail.StoreRelease(tail + 1) // linearization point
	return true
}

// TryDequeue removes the oldest item, unless it finds the ring empty. Only the consumer
// may call it.
func (r *Ring[T]) TryDequeue() (T, bool) {
	var zero T
	head := r.head.LoadRelaxed() // nobody else writes it

	// Acquire, pairing with the release of tail in TryEnqueue. Without it, the read below
	// could return what the slot held before the item.
	if head == r.tail.LoadAcquire() {
		return zero, false
	}
	slot := &r.slots[head%uint64(len(r.slots))]
	v := slot.Get()
	slot.Set(zero) // lets the garbage collector have the item

	// Release, pairing with the acquire of head in TryEnqueue. Without it, the producer
	// could get the slot back before the two accesses above are over.
	r.head.StoreRelease(head + 1) // linearization point
	return v, true
}
