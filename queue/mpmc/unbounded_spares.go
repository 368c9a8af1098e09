package mpmc

// Fresh memory costs more than all the rest of a call, so the cells of a segment that
// head has left serve a later segment. Its counters do not: they stay past the end, so
// a call that has stalled on the old segment gets no ticket for a cell of the new one.
// A call that already had a ticket has yet to mark its cell spent, and that stops the reuse.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/sizes"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// spares holds its shelf weakly, so that the collector takes it from a quiet queue.
type spares[T any] struct {
	shelf core.Pointer[core.Plain[standin.WeakRef[[]place[T]]]]
}

type place[T any] = core.Pointer[core.Plain[[]cell[T]]]

// places returns the shelf, or nothing if there is none.
func (s *spares[T]) places() []place[T] {
	if ref := s.shelf.LoadAcquire(); ref != nil { // pairs with the release in newShelf
		if shelf := ref.Get().Value(); shelf != nil {
			return *shelf
		}
	}
	return nil
}

func (s *spares[T]) newShelf() []place[T] {
	shelf := make([]place[T], sizes.SpareSegments())
	ref := new(core.Plain[standin.WeakRef[[]place[T]]])
	ref.Set(standin.MakeWeakRef(&shelf))
	s.shelf.StoreRelease(ref) // pairs with the acquire in places
	return shelf
}

// put keeps cells, if there is room. Calls may still be using them.
func (s *spares[T]) put(cells []cell[T]) {
	places := s.places()
	if places == nil {
		places = s.newShelf()
	}
	for i := range places {
		if places[i].LoadRelaxed() == nil {
			spare := new(core.Plain[[]cell[T]])
			spare.Set(cells)
			places[i].StoreRelease(spare) // may overwrite a rival's; pairs with the exchange in take
			return
		}
	}
}

// take returns vacant cells that are the caller's, or nil.
func (s *spares[T]) take() []cell[T] {
	places := s.places()
	for i := range places {
		if places[i].LoadRelaxed() == nil {
			continue
		}
		if spare := places[i].Exchange(nil, core.Acquire); spare != nil && renew(spare.Get()) { // pairs with the release in put
			return spare.Get()
		}
	}
	return nil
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
