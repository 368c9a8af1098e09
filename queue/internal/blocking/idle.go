package blocking

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// idleWaiters holds one side's used waiters, so that parking does not allocate. The lock guards it.
type idleWaiters[T any] struct {
	// The first is all that a lone goroutine needs, and is given back without the lock.
	first      *waiter[T]
	firstInUse core.Bool

	count uint8 // of the rest
	rest  park.List[call[T]]
}

func maxIdleWaiters() uint8 { return uint8(standin.Size(128, 2)) }

func (s *idleWaiters[T]) take() (w *waiter[T], isFirst bool) {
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

func (s *idleWaiters[T]) takeAnother() *waiter[T] {
	w := s.rest.First()
	if w == nil {
		return new(waiter[T])
	}
	s.rest.Remove(w)
	s.count--
	return w
}

func (s *idleWaiters[T]) returnFirst() { s.firstInUse.StoreRelease(false) } // pairs with the acquire in take

func (s *idleWaiters[T]) returnAnother(w *waiter[T]) {
	if s.count+1 < maxIdleWaiters() {
		s.rest.Append(w)
		s.count++
	}
}

// discard forgets a waiter that cannot be used again.
func (s *idleWaiters[T]) discard(w *waiter[T]) {
	if w == s.first {
		s.first = nil
		s.firstInUse.StoreRelaxed(false)
	}
}
