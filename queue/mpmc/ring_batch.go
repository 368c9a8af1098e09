package mpmc

import (
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/layout"
)

// TryEnqueueBatch adds the items of src until the queue is full or closed, and
// returns how many it added. It claims many adjacent slots in one atomic step.
func (q *Queue[T]) TryEnqueueBatch(src []T) (n int) {
	var pace pace
	for n < len(src) {
		tail := position(&q.tail)
		if added := q.fillRun(tail, layout.OneRun(src[n:])); added > 0 {
			n += added
			pace.restart()
			q.notify(blocking.Consumers)
		} else if !q.worthRetrying(free, tail, &pace) {
			break
		}
	}
	for q.waiters.Rendezvous() && n < len(src) && q.waiters.Offer(waitableRing[T]{q}, &src[n]) {
		n++
	}
	return n
}

// TryDequeueBatch fills dst until the queue is empty, and returns how many items
// it removed. It claims many adjacent slots in one atomic step.
func (q *Queue[T]) TryDequeueBatch(dst []T) (n int) {
	var pace pace
	for n < len(dst) {
		head := position(&q.head)
		if removed := q.emptyRun(head, layout.OneRun(dst[n:])); removed > 0 {
			n += removed
			pace.restart()
			q.notify(blocking.Producers)
		} else if !q.worthRetrying(filled, head, &pace) {
			break
		}
	}
	for q.waiters.Rendezvous() && n < len(dst) && q.waiters.Accept(waitableRing[T]{q}, &dst[n]) {
		n++
	}
	return n
}

// fillRun is enqueueAt for as many of the slots that follow tail as are free. It returns how many.
func (q *Queue[T]) fillRun(tail uint64, src []T) int {
	lap, first := q.split(tail)
	run, n := q.slots[first:], 0
	for n < min(len(run), len(src)) && run[n].stamp.LoadAcquire() == lap+free { // pairs with the release in empty and emptyRun
		n++
	}
	if n == 0 {
		return 0
	}
	contend.Pin()
	defer contend.Unpin()
	if !q.tail.CompareAndSwap(tail, q.advance(lap, first+uint64(n))) {
		return 0
	}
	run, src = run[:n], src[:n]
	for i := range run {
		run[i].item[0] = src[i]
		run[i].stamp.StoreRelease(lap + filled) // pairs with the acquire in dequeueAt, emptyRun and evict
	}
	return n
}

// emptyRun is dequeueAt for as many of the slots that follow head as are filled. It returns how many.
func (q *Queue[T]) emptyRun(head uint64, dst []T) int {
	lap, first := q.split(head)
	run, n := q.slots[first:], 0
	for n < min(len(run), len(dst)) && run[n].stamp.LoadAcquire() == lap+filled { // pairs with the release in fill, fillRun and evict
		n++
	}
	if n == 0 {
		return 0
	}
	contend.Pin()
	defer contend.Unpin()
	if !q.head.CompareAndSwap(head, q.advance(lap, first+uint64(n))) {
		return 0
	}
	run, dst = run[:n], dst[:n]
	nextLap, pointers := lap+q.oneLap, q.pointers
	for i := range run {
		dst[i] = run[i].item[0]
		if pointers {
			run[i].item = [1]T{}
		}
		run[i].stamp.StoreRelease(nextLap + free) // pairs with the acquire in enqueueAt and fillRun
	}
	return n
}
