package blocking

import (
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

// All the selects on one side share a channel, which is closed when the side becomes
// ready. Closing hands nothing to any one of them, so a select that has been abandoned
// swallows nothing, and its channel is there for the next.

// NotEmpty is [queue.Selectable.NotEmpty]. If the caller has seen an item, it takes no lock.
func (ws *Waiters[T]) NotEmpty(q Queue[T], sawItem bool) <-chan struct{} {
	if sawItem {
		return ws.consumers.readyChannel()
	}
	return ws.subscribe(q, Consumers)
}

// NotFull is [queue.Selectable.NotFull]. If the caller has seen room, it takes no lock.
func (ws *Waiters[T]) NotFull(q Queue[T], sawRoom bool) <-chan struct{} {
	if sawRoom {
		return ws.producers.readyChannel()
	}
	return ws.subscribe(q, Producers)
}

func (ws *Waiters[T]) subscribe(q Queue[T], which Side) <-chan struct{} {
	s := ws.side(which)
	ws.lock(which)
	if s.selected == nil {
		s.selected = make(chan struct{})
	}
	selected := s.selected
	s.turn.left = 0 // a select that asks again has had its try
	ws.joinedAndUnlock(q, which)
	return selected
}

func (s *side[T]) mayHaveSelects() bool { return s.selected != nil || s.turn.left > 0 }

// unlockAndWakeSelects follows the serving of the parked calls. A hindered side has yet to
// be served, so what it has is not for the selects.
func (ws *Waiters[T]) unlockAndWakeSelects(q Queue[T], hindered Side) {
	var due [2]struct {
		selected chan struct{}
		turn     bool
	}
	sides := [2]Side{Consumers, Producers}
	for i, which := range sides {
		s := ws.side(which)
		if s.turn.left > 0 {
			s.turn.left--
		}
		if s.selected == nil || which == hindered || !ws.ready(q, which) {
			continue
		}
		due[i].selected, s.selected = s.selected, nil
		if due[i].turn = s.turn.due() && !s.parked.Empty(); due[i].turn {
			s.turn.left = turnLength
		}
		s.turn.passes = 0
	}
	ws.unlock()
	for i, which := range sides {
		if due[i].selected != nil {
			close(due[i].selected) // this wakes each select, so it can take long
		}
		if due[i].turn {
			ws.endTurnSoon(q, ws.side(which))
		}
	}
}

// readyChannel returns a closed channel. Each side has its own, because a select locks
// every channel in it, closed ones too.
func (s *side[T]) readyChannel() <-chan struct{} {
	if ready := s.ready.LoadAcquire(); ready != nil { // pairs with the release at the end of this function
		return *ready
	}
	if contend.InBubble() { // a channel made here would be fatal to use outside the bubble
		return readyInBubbles
	}
	ready := closedChannel()
	s.ready.StoreRelease(&ready) // pairs with the acquire at the start of this function
	return ready
}

var readyInBubbles = closedChannel()

func closedChannel() <-chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}
