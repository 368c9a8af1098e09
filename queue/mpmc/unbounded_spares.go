package mpmc

// Fresh memory costs more than all the rest of a call, so the cells of a segment that
// head has left serve a later segment. Its counters do not: they stay past the end, so
// a call that has stalled on the old segment gets no ticket for a cell of the new one.
// A call that already had a ticket has yet to mark its cell spent, and that stops the reuse.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
)

const maxSpareSegments = 32

// spareCells are kept in a pool, so that the collector takes them from a quiet queue.
type spareCells[T any] = standin.Pool[core.Plain[[]cell[T]]]

// recycle keeps the cells of a segment that the caller has moved head past. Calls may still be
// using them. The pool can take a lock, so the waiters' lock must not be held.
func (q *Unbounded[T]) recycle(s *segment[T]) {
	if int(s.length()) == q.maxLength {
		spare := new(core.Plain[[]cell[T]])
		spare.Set(s.cells.Get())
		q.spares.Put(spare)
	}
}

// cellsAfter returns vacant cells for the segment that follows s.
func (q *Unbounded[T]) cellsAfter(s *segment[T]) []cell[T] {
	if int(s.length()) == q.maxLength {
		if spare := q.spares.Get(); spare != nil && renew(spare.Get()) {
			return spare.Get()
		}
	}
	return make([]cell[T], min(2*int(s.length()), q.maxLength))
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
