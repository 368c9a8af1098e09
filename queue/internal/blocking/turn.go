package blocking

// Parked calls are served before selects are woken, so a steady supply of them would starve
// a select. Once the selects have been passed over several times, they get a turn: the parked
// calls stand aside, and the next item or room stays in the queue for a Try call to find.
//
// The selects may all have been abandoned, and then nobody comes. So a turn also ends
// after a few more changes to the queue, or once the woken goroutines have had a chance to run.

import (
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

// A selectsTurn belongs to one side. The lock guards it.
type selectsTurn struct {
	passes uint8 // parked calls that have been completed while the selects waited
	left   uint8 // rounds of serving until a turn that has begun is over
}

// patience passes make a turn due.
func patience() uint8 { return uint8(standin.Size(8, 1)) }

// turnLength is in rounds. It outlasts the waking of a goroutine on another processor.
const turnLength = 64

func (t *selectsTurn) passOver() { t.passes = min(t.passes+1, patience()) }
func (t *selectsTurn) due() bool { return t.passes == patience() }

// standsAside reports whether the parked calls must leave what there is to the selects.
func (s *side[T]) standsAside() bool { return s.turn.due() || s.turn.left > 0 }

// endTurnSoon is called without the lock, once the selects have been woken for their turn.
func (ws *Waiters[T]) endTurnSoon(q Queue[T], s *side[T]) {
	standin.Go(func() {
		contend.Yield()
		ws.lock(nobody)
		s.turn.left = 0
		ws.serveAndUnlock(q)
	})
}
