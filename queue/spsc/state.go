package spsc

// Close refuses further items and wakes the consumer, who still gets the items
// already in. Only the producer may call it. Closing twice does nothing.
func (q *Queue[T]) Close() {
	q.mustBeMade()
	q.producer.limit = 0        // so that the next enqueue looks at closed
	q.closed.StoreRelease(true) // pairs with the acquire in Closed
	q.waiters.Serve(waitable[T]{q})
}

// Closed reports whether Close has been called.
func (q *Queue[T]) Closed() bool {
	q.mustBeMade()
	return q.closed.LoadAcquire() // pairs with the release in Close
}

// Drained reports whether the queue is closed and every item has been dequeued. Once
// true it stays true. Only the consumer may call it.
func (q *Queue[T]) Drained() bool {
	return q.Closed() && q.length(q.consumer.next, q.tail.LoadRelaxed()) == 0 // after Close, tail is final
}

// Len returns a snapshot of the number of items, from 0 to Cap.
func (q *Queue[T]) Len() int {
	q.mustBeMade()
	for {
		head := q.head.LoadAcquire() // pairs with the releases in TryDequeue and dequeueRun, so tail is no older
		tail := q.tail.LoadAcquire() // pairs with those in TryEnqueue and enqueueRun, so the next head is no older
		if head == q.head.LoadRelaxed() {
			return q.length(head, tail)
		}
	}
}

// length returns the number of slots from head up to tail.
func (q *Queue[T]) length(head, tail uint) int {
	if tail < head {
		tail += q.size()
	}
	return int(wrap(tail-head, q.size()))
}

// Cap returns the capacity given to New.
func (q *Queue[T]) Cap() int {
	q.mustBeMade()
	return len(q.slots) - 1
}
