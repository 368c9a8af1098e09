package broadcast

import "github.com/fenceline-go/fenceline/queue/internal/misuse"

// Close refuses further items and wakes every waiting call. Each subscriber still gets the
// items that it has yet to read. Any goroutine may call it, any number of times.
func (q *Queue[T]) Close() {
	q.mustBeMade()
	q.tail.Or(closedBit)
	q.subscribers.Notify()
	q.serveProducers()
}

// Closed reports whether Close has been called on the queue.
func (q *Queue[T]) Closed() bool {
	q.mustBeMade()
	return isClosed(position(&q.tail))
}

// Cap returns the capacity given to New.
func (q *Queue[T]) Cap() int {
	q.mustBeMade()
	return len(q.slots)
}

// Drained reports whether s will get no more items: it is closed, or the queue is closed and
// s has read them all. Once true it stays true. A select loop ends on it.
func (s *Subscriber[T]) Drained() bool {
	tail, cursor := position(&s.queue().tail), position(&s.cursor)
	return isClosed(cursor) || tail == cursor|closedBit
}

// Len returns a snapshot of the number of items that s has yet to read, from 0 to Cap. It
// leaves out those that have been overwritten.
func (s *Subscriber[T]) Len() int {
	q := s.queue()
	tail, cursor := q.end(), position(&s.cursor)
	return int(min(q.distance(min(cursor, tail), tail), q.capacity))
}

// Missed returns how many items s has skipped in all, up to the last one that it dequeued.
// So if it has grown after a dequeue, the difference is the gap just before that item or
// batch. It stays 0 unless s is lossy.
func (s *Subscriber[T]) Missed() uint64 {
	s.queue()
	return s.missed.LoadRelaxed()
}

func (q *Queue[T]) mustBeMade() {
	if q.slots == nil {
		panic(misuse.ZeroValue("broadcast.Queue", "New"))
	}
}

// queue panics if s did not come from one.
func (s *Subscriber[T]) queue() *Queue[T] {
	if s.q == nil {
		panicNotSubscribed()
	}
	return s.q
}

func panicNotSubscribed() { panic(misuse.ZeroValue("broadcast.Subscriber", "Queue.Subscribe")) }
