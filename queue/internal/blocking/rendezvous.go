package blocking

// At capacity 0 a queue is always both empty and full. An item passes only from one call
// to another, of which at least one is parked, and it does so under the lock.
//
// Each of the two calls has seen the queue open, and is still under way. So both can take
// effect at the later of those two moments, whether or not a Close has come since.

// Offer is the rest of a TryEnqueue at capacity 0.
func (ws *Waiters[T]) Offer(q Queue[T], v *T) bool {
	return ws.Waiting(Consumers) && !q.Closed() && ws.meet(Consumers, v, true)
}

// Accept is the rest of a TryDequeue at capacity 0.
func (ws *Waiters[T]) Accept(q Queue[T], v *T) bool {
	return ws.Waiting(Producers) && !q.Closed() && ws.meet(Producers, v, true)
}

// TakeOver is HandOff's opposite, for a Dequeue that has just seen a queue of capacity 0 open.
func (ws *Waiters[T]) TakeOver() (v T, ok bool) {
	ok = ws.meet(Producers, &v, false)
	return v, ok
}

// Rendezvous reports whether the capacity is 0.
func (f *flags) Rendezvous() bool { return f.rendezvous }

// takeFromProducer completes the oldest parked Enqueue, and gives its item to a parked Dequeue.
func (ws *Waiters[T]) takeFromProducer(consumer *waiter[T], r *round[T]) bool {
	s := &ws.producers
	producer := s.oldest()
	if producer == nil || s.standsAside() {
		return false
	}
	consumer.Value.item = producer.Value.item
	ws.complete(s, producer, moved)
	r.served.Add(producer)
	return true
}

// ready is called under the lock. It is Queue.Ready, with parked calls for items and room.
func (ws *Waiters[T]) ready(q Queue[T], which Side) bool {
	return q.Ready(which) || ws.rendezvous && ws.side(which.opposite()).oldest() != nil
}
