package spsc

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

// TryEnqueueBatch adds the items of src until the queue is full or closed, and
// returns how many it added. It copies whole runs of adjacent slots.
func (q *Queue[T]) TryEnqueueBatch(src []T) (n int) {
	for n < len(src) {
		added := q.enqueueRun(src[n:])
		if added == 0 {
			break
		}
		n += added
		if q.waiters.MayBeWaiting(blocking.Consumers) {
			q.notify(blocking.Consumers)
		}
	}
	return n
}

// TryDequeueBatch fills dst until the queue is empty, and returns how many items
// it removed. It copies whole runs of adjacent slots.
func (q *Queue[T]) TryDequeueBatch(dst []T) (n int) {
	for n < len(dst) {
		removed := q.dequeueRun(dst[n:])
		if removed == 0 {
			break
		}
		n += removed
		if q.waiters.MayBeWaiting(blocking.Producers) {
			q.notify(blocking.Producers)
		}
	}
	return n
}

// enqueueRun fills the free slots that follow tail, and returns how many.
func (q *Queue[T]) enqueueRun(src []T) int {
	p := &q.producer
	if p.next >= p.limit && !q.findRoom() {
		return 0
	}
	n := core.CopyToPlain(q.slots[p.next:p.limit], src)
	p.next += uint(n)
	q.tail.StoreRelease(p.next) // pairs with the acquires in TryDequeue and seesItems
	return n
}

// dequeueRun empties the filled slots that follow head, and returns how many.
func (q *Queue[T]) dequeueRun(dst []T) int {
	c := &q.consumer
	if c.next >= c.limit && !q.findItems() {
		return 0
	}
	run := q.slots[c.next:c.limit]
	n := core.CopyFromPlain(dst, run)
	if q.pointers {
		for i := range run[:n] {
			run[i].Set(*new(T))
		}
	}
	c.next += uint(n)
	q.head.StoreRelease(c.next) // pairs with the acquire in seesRoom
	return n
}
