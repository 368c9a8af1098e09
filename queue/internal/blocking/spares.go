package blocking

import (
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/internal/park"
)

type waiter[T any] = park.Waiter[request[T]]

// spares holds used waiters, so that parking seldom allocates.
type spares[T any] []*waiter[T]

// maxSpares bounds what a crowd leaves behind.
const maxSpares = 64

func (s *spares[T]) get() *waiter[T] {
	last := len(*s) - 1
	if last < 0 {
		return new(waiter[T])
	}
	w := (*s)[last]
	(*s)[last], *s = nil, (*s)[:last]
	return w
}

func (s *spares[T]) put(w *waiter[T]) {
	w.Value = request[T]{}
	if len(*s) < maxSpares && !backend.Modelled { // the model's signals work once
		*s = append(*s, w)
	}
}
