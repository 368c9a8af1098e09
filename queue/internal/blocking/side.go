package blocking

import (
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/queue"
)

// A side is a queue as its producers see it, or as its consumers do.
type side[T any] struct {
	queue     queue.Queue[T]
	producing bool
	pauses    uint32 // between a spinning waiter's tries
}

// Between a waiter's tries the other side has its cache lines to itself, and can do a
// run of operations: as many as the capacity allows, so a small queue tries again sooner.
// A consumer's pause delays the next item. A producer's does not, with a full queue ahead.
const (
	maxConsumerPauses = 16
	maxProducerPauses = 64
)

// ForProducers sets the event up as the one where q's producers wait.
func (s *side[T]) ForProducers(q queue.Queue[T]) {
	*s = side[T]{q, true, uint32(min(q.Cap()/4+1, maxProducerPauses))}
}

// ForConsumers sets the event up as the one where q's consumers wait.
func (s *side[T]) ForConsumers(q queue.Queue[T]) {
	*s = side[T]{q, false, uint32(min(q.Cap()/4+1, maxConsumerPauses))}
}

// PauseConsumer takes as long as a waiting consumer does between tries.
func PauseConsumer() {
	if backend.CanSpin() {
		backend.Pause(maxConsumerPauses)
	}
}

func (s *side[T]) try(item *T) (ok bool) {
	if s.producing {
		return s.queue.TryEnqueue(*item)
	}
	*item, ok = s.queue.TryDequeue()
	return ok
}

// ready reports whether a waiting call might end now.
func (s *side[T]) ready() bool {
	stuck := 0
	if s.producing {
		stuck = s.queue.Cap()
	}
	return s.queue.Len() != stuck || s.queue.Closed()
}
