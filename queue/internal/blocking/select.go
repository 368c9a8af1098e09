package blocking

import (
	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// All the selects on one side share a channel, which is closed when the side becomes
// ready. Closing hands nothing to any one of them, so a select that has been abandoned
// swallows nothing, and its channel is there for the next.

// NotEmpty is [queue.Selectable.NotEmpty]. If the caller has seen an item, it takes no lock.
func (ws *Waiters[T]) NotEmpty(q Queue[T], sawItem bool) <-chan struct{} {
	if sawItem {
		return ws.consumers.readyChannel()
	}
	return ws.subscribe(q, &ws.consumers, Consumers)
}

// NotFull is [queue.Selectable.NotFull]. If the caller has seen room, it takes no lock.
func (ws *Waiters[T]) NotFull(q Queue[T], sawRoom bool) <-chan struct{} {
	if sawRoom {
		return ws.producers.readyChannel()
	}
	return ws.subscribe(q, &ws.producers, Producers)
}

func (ws *Waiters[T]) subscribe(q Queue[T], s *side[T], which Side) <-chan struct{} {
	ws.lock(which)
	if s.selected == nil {
		s.selected = make(chan struct{})
	}
	selected := s.selected
	if ws.mustServe(q, which) {
		ws.serveAndUnlock(q)
	} else {
		ws.unlock(ws.waitingSides())
	}
	return selected
}

// wakeSelects is called under the lock, once the parked calls have had their turn.
func (ws *Waiters[T]) wakeSelects(q Queue[T]) {
	if s := &ws.consumers; s.selected != nil && q.Ready(Consumers) {
		close(s.selected)
		s.selected = nil
	}
	if s := &ws.producers; s.selected != nil && q.Ready(Producers) {
		close(s.selected)
		s.selected = nil
	}
}

// readyChannel returns a closed channel. Each side has its own, because a select locks
// every channel in it, closed ones too.
func (s *side[T]) readyChannel() <-chan struct{} {
	if ready := s.ready.LoadAcquire(); ready != nil { // pairs with the release below
		return *ready
	}
	if park.InBubble() { // a channel made here would be fatal to use outside the bubble
		return readyInBubbles
	}
	ready := closedChannel()
	s.ready.StoreRelease(&ready) // pairs with the acquire above
	return ready
}

var readyInBubbles = closedChannel()

func closedChannel() <-chan struct{} {
	c := make(chan struct{})
	close(c)
	return c
}
