package mpmc

import (
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

// TryEnqueueBatch adds the items of src until the queue is full or closed, and
// returns how many it added. It claims many adjacent slots in one atomic step.
func (q *Queue[T]) TryEnqueueBatch(src []T) (n int) {
	for n < len(src) {
		added := q.enqueueRun(src[n:], contend.Pace{})
		if added == 0 {
			break
		}
		n += added
		if q.waiters.Waiting(blocking.Consumers) {
			q.serve()
		}
	}
	return n
}

// TryDequeueBatch fills dst until the queue is empty, and returns how many items
// it removed. It claims many adjacent slots in one atomic step.
func (q *Queue[T]) TryDequeueBatch(dst []T) (n int) {
	for n < len(dst) {
		removed := q.dequeueRun(dst[n:], contend.Pace{})
		if removed == 0 {
			break
		}
		n += removed
		if q.waiters.Waiting(blocking.Producers) {
			q.serve()
		}
	}
	return n
}

// enqueueRun fills the free slots that follow tail, and returns how many.
func (q *Queue[T]) enqueueRun(src []T, pace contend.Pace) int {
	run, lap := q.claim(&q.tail, position(&q.tail), free, len(src), pace)
	src = src[:len(run)]
	for i := range run {
		run[i].item.Set(src[i])
		run[i].stamp.StoreRelease(lap + filled) // pairs with the consumers' acquire of the stamp
	}
	return len(run)
}

// dequeueRun empties the filled slots that follow head, and returns how many.
func (q *Queue[T]) dequeueRun(dst []T, pace contend.Pace) int {
	run, lap := q.claim(&q.head, position(&q.head), filled, len(dst), pace)
	dst = dst[:len(run)]
	nextLap, pointers := lap+q.oneLap, q.pointers
	for i := range run {
		dst[i] = run[i].item.Get()
		if pointers {
			run[i].item.Set(*new(T))
		}
		run[i].stamp.StoreRelease(nextLap + free) // pairs with the producers' acquire of the stamp
	}
	return len(run)
}
