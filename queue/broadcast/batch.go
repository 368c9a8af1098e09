package broadcast

import (
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/queue/internal/layout"
)

// TryEnqueueBatch adds the items of src until the queue is closed or a subscriber holds it
// back, and returns how many it added. It claims many adjacent slots in one atomic step.
func (q *Queue[T]) TryEnqueueBatch(src []T) (n int) {
	q.mustBeMade()
	var retries pace
	for n < len(src) {
		q.lapped.giveWay()
		tail := position(&q.tail)
		if added := q.fillRun(tail, layout.OneRun(src[n:])); added > 0 {
			n += added
			retries = pace{}
			q.subscribers.Notify()
		} else if !q.worthRetrying(tail, &retries) {
			break
		}
	}
	return n
}

// fillRun is fill for as many of the slots that follow tail as may be overwritten. It
// returns how many.
func (q *Queue[T]) fillRun(tail uint64, src []T) int {
	limit := q.limit.LoadAcquire() // pairs with the release in raiseLimit
	lap, first := q.split(tail)
	run, n := q.slots[first:], 0
	for n < min(len(run), len(src)) && tail+uint64(n) < limit && run[n].holds(lap-q.oneLap) {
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
	for i := range n {
		run[i].write(lap, &src[i])
	}
	return n
}

// TryDequeueBatch fills dst until s has read every item, and returns how many it got. It
// passes many adjacent slots in one atomic step.
//
// A batch has no gap in it. A lossy subscriber skips only before the first item, and ends the
// batch early if it is overtaken after that. So Missed tells exactly which items these are.
func (s *Subscriber[T]) TryDequeueBatch(dst []T) int { return s.takeBatch(dst, 0) }

// takeBatch goes on with a batch that has n items, and returns how many it has then.
func (s *Subscriber[T]) takeBatch(dst []T, n int) int {
	q := s.queue()
	var producer slotWait
	for n < len(dst) {
		if taken := s.takeRun(dst[n:]); taken > 0 {
			n += taken
			continue
		}
		switch cursor, tail := position(&s.cursor), q.end(); {
		case cursor >= tail:
			return n
		case tail <= cursor+q.oneLap:
			producer.wait(cursor) // it is still filling the slot
		case n > 0 || !s.takeOldest(&dst[0]):
			return n
		default:
			n = 1
		}
	}
	return n
}

// takeRun is takeNext for as many of the slots that follow the cursor as have their items.
// It returns how many.
func (s *Subscriber[T]) takeRun(dst []T) (n int) {
	q, cursor := s.q, s.cursor.LoadRelaxed()
	lap, first := q.split(cursor)
	for run := q.slots[first:]; n < min(len(run), len(dst)) && run[n].read(lap, &dst[n]); {
		n++
	}
	next := q.advance(lap, first+uint64(n))
	if n == 0 || !s.move(cursor, next) {
		clear(dst[:n])
		return 0
	}
	s.tellProducers(cursor, next)
	return n
}
