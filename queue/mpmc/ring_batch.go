package mpmc

// TryEnqueueBatch adds the items of src until the queue is full or closed, and
// returns how many it added. One compare-and-swap claims a whole run of slots.
func (q *Queue[T]) TryEnqueueBatch(src []T) (n int) {
	for added := 1; added > 0 && n < len(src); n += added {
		added = q.enqueueFrom(position(&q.tail), src[n:])
	}
	return n
}

// TryDequeueBatch fills dst until the queue is empty, and returns how many items
// it removed. One compare-and-swap claims a whole run of slots.
func (q *Queue[T]) TryDequeueBatch(dst []T) (n int) {
	for removed := 1; removed > 0 && n < len(dst); n += removed {
		removed = q.dequeueFrom(position(&q.head), dst[n:])
	}
	return n
}

// enqueueFrom fills one run of slots, and returns its length.
func (q *Queue[T]) enqueueFrom(tail uint64, src []T) int {
	run, lap := q.claim(&q.tail, &q.producers, tail, free, len(src))
	if run == nil {
		return 0
	}
	src = src[:len(run)]
	for i := range run {
		run[i].item.Set(src[i])
		run[i].publish(lap)
	}
	q.notEmpty.Notify()
	return len(run)
}

// dequeueFrom empties one run of slots, and returns its length.
func (q *Queue[T]) dequeueFrom(head uint64, dst []T) int {
	run, lap := q.claim(&q.head, &q.consumers, head, filled, len(dst))
	if run == nil {
		return 0
	}
	dst = dst[:len(run)]
	nextLap, pointers := lap+q.oneLap, q.pointers
	for i := range run {
		dst[i] = run[i].item.Get()
		run[i].vacate(nextLap, pointers)
	}
	q.notFull.Notify()
	return len(run)
}
