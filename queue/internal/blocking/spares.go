package blocking

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/sizes"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// spares holds one side's used waiters, so that parking does not allocate. The lock guards it.
type spares[T any] struct {
	// The first is all that a lone goroutine needs, and is given back without the lock.
	first      *waiter[T]
	firstInUse core.Bool

	rest  park.List[call[T]]
	count int // of the rest
}

func (s *spares[T]) take() (w *waiter[T], isFirst bool) {
	return inline.Call2(func() (*waiter[T], bool) {
		if s.firstInUse.LoadAcquire() { // pairs with the release in returnFirst
			return s.takeAnother(), false
		}
		if s.first == nil {
			s.first = new(waiter[T])
		}
		s.firstInUse.StoreRelaxed(true)
		return s.first, true
	})
}

func (s *spares[T]) takeAnother() *waiter[T] {
	w := s.rest.First()
	if w == nil {
		return new(waiter[T])
	}
	s.rest.Remove(w)
	s.count--
	return w
}

func (s *spares[T]) returnFirst() { s.firstInUse.StoreRelease(false) } // pairs with the acquire in take

func (s *spares[T]) returnAnother(w *waiter[T]) {
	if s.count+1 < sizes.SpareWaiters() {
		s.rest.Append(w)
		s.count++
	}
}

// discard forgets a waiter that cannot be used again.
func (s *spares[T]) discard(w *waiter[T]) {
	if w == s.first {
		s.first = nil
		s.firstInUse.StoreRelaxed(false)
	}
}
