package mpmc

// Fresh memory costs more than all the rest of a call, so the cells of a segment that
// head has left serve a later segment. Its counters do not: they stay past the end, so
// a call that has stalled on the old segment gets no ticket for a cell of the new one.
// A call that already had a ticket has yet to mark its cell spent, and that stops the reuse.

import (
	"weak"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/backend"
)

// spares holds its shelf weakly, so that the collector takes it from a quiet queue.
type spares[T any] struct {
	current core.Pointer[core.Plain[shelfRef[T]]]
}

type shelfRef[T any] struct {
	weak   weak.Pointer[shelf[T]]
	strong *shelf[T] // only for the model checker, whose runs must repeat themselves
}

type (
	shelf[T any] [32]place[T]
	place[T any] = core.Pointer[core.Plain[[]cell[T]]]
)

// places returns the shelf, or nothing if there is none.
func (s *spares[T]) places() []place[T] {
	if ref := s.current.LoadAcquire(); ref != nil { // pairs with the release in newShelf
		if backend.Modelled {
			return ref.Get().strong[:1] // within reach of a small test
		}
		if shelf := ref.Get().weak.Value(); shelf != nil {
			return shelf[:]
		}
	}
	return nil
}

func (s *spares[T]) newShelf() []place[T] {
	made, ref := new(shelf[T]), new(core.Plain[shelfRef[T]])
	if backend.Modelled {
		ref.Set(shelfRef[T]{strong: made})
	} else {
		ref.Set(shelfRef[T]{weak: weak.Make(made)})
	}
	s.current.StoreRelease(ref) // pairs with the acquire in places
	return made[:]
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
