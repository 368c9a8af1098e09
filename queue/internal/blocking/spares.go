package blocking

import (
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/internal/park"
)

type waiter[T any] = park.Waiter[request[T]]

// spares holds used waiters, so that parking seldom allocates.
type spares[T any] struct {
	line  park.Line[request[T]]
	count int
}

// maxSpares bounds what a crowd leaves behind.
const maxSpares = 64

func (s *spares[T]) get() *waiter[T] {
	if s.count == 0 {
		return new(waiter[T])
	}
	s.count--
	return s.line.Take()
}

func (s *spares[T]) put(w *waiter[T]) {
	w.Value = request[T]{}
	if s.count < maxSpares && !backend.Modelled { // the model's signals work once
		s.count++
		s.line.Append(w)
	}
}
