package mpmc

import "github.com/fenceline-go/fenceline/queue/internal/blocking"

// Close refuses further items and wakes every waiting call. The items already
// accepted are still delivered. Any goroutine may call it, any number of times.
func (q *Queue[T]) Close() {
	q.mustBeMade()
	q.tail.Or(q.stopBit)
	q.notify(blocking.Consumers | blocking.Producers)
}

// Closed reports whether Close has been called.
func (q *Queue[T]) Closed() bool {
	q.mustBeMade()
	return q.tail.Load()&q.stopBit != 0 // pairs with the or in Close
}

// Drained reports whether the queue is closed and every item has been dequeued. Once
// true it stays true.
func (q *Queue[T]) Drained() bool {
	q.mustBeMade()
	tail := position(&q.tail)
	return tail&q.stopBit != 0 && position(&q.head) == tail&^q.stopBit
}

// Len returns a snapshot of the number of items, from 0 to Cap.
func (q *Queue[T]) Len() int {
	q.mustBeMade()
	for {
		head, tail := position(&q.head), position(&q.tail)&^q.stopBit
		switch {
		case head != q.head.LoadRelaxed():
			// The two are not from one moment.
		case head&q.stopBit != 0: // a ForceEnqueue has found the ring full
			return q.Cap()
		case (head^tail)&^q.indexMask != 0: // tail is on the next lap
			return int(tail - q.oneLap + q.capacity - head)
		default:
			return int(tail - head)
		}
	}
}

// Cap returns the capacity given to New.
func (q *Queue[T]) Cap() int {
	q.mustBeMade()
	return len(q.slots)
}
