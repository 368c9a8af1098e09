package mpmc

// Fresh memory costs more than all the rest of a call, so the cells of a segment that
// head has left serve a later segment. Its counters do not: they stay past the end, so
// a call that has stalled on the old segment gets no ticket for a cell of the new one.
// A call that already had a ticket has yet to mark its cell spent, and that stops the reuse.

import "github.com/fenceline-go/fenceline/internal/standin"

const maxSpareSegments = 32

// spareSegments are kept in a pool, so that the collector takes them from a quiet queue.
type spareSegments[T any] = standin.Pool[segment[T]]

// recycle makes a spare of the cells of s, which the caller has moved head past. Calls may
// still be using them. The pool can take a lock, so the waiters' lock must not be held.
//
// An allocation can stall during a collection. Here that holds up only this call. At the
// end of the last segment, each producer would try to allocate the next, and stall too.
func (q *Unbounded[T]) recycle(s *segment[T]) {
	if int(s.length()) == q.maxLength {
		q.spares.Put(newSegment(s.cells.Get()))
	}
}

// segmentAfter returns a segment of vacant cells, to follow s.
func (q *Unbounded[T]) segmentAfter(s *segment[T]) *segment[T] {
	if int(s.length()) == q.maxLength {
		if spare := q.spares.Get(); spare != nil && renew(spare.cells.Get()) {
			return spare
		}
	}
	return newSegment(make([]cell[T], min(2*int(s.length()), q.maxLength)))
}

// renew makes spent cells vacant, and reports whether all of them were spent.
func renew[T any](cells []cell[T]) bool {
	for i := range cells {
		if cells[i].state.LoadAcquire() != spent { // pairs with the release in spend
			return false
		}
		cells[i].state.StoreRelaxed(vacant)
	}
	return true
}
