package broadcast

// Nothing here affects what a call does, only when. The shared word is a hint, so it is
// relaxed, and updates to it may be lost.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

// A pace spaces out the retries of one enqueue.
type pace struct {
	race core.Backoff
	peer slotWait
}

// A slotWait waits for the producer that is filling a slot.
type slotWait struct {
	at    uint64
	vigil contend.Vigil
}

// wait starts afresh at each position, so that it never takes busy producers for a stalled one.
func (w *slotWait) wait(at uint64) {
	if at != w.at {
		*w = slotWait{at: at}
	}
	w.vigil.Wait()
}

// A lossy subscriber that has been lapped wants the oldest item, which is the very next to be
// overwritten. A producer that floods the queue would win that race every time. So a subscriber
// that loses asks for a head start, twice as long each time, and calls it off once it has an item.
type headStart struct{ pauses core.Uint32 }

const (
	minHeadStart = 64      // pauses: a few cache misses
	maxHeadStart = 1 << 14 // pauses: enough to copy a megabyte
)

// giveWay starts each enqueue.
func (h *headStart) giveWay() {
	if h.pauses.LoadRelaxed() != 0 {
		h.wait()
	}
}

func (h *headStart) wait() {
	for paused := uint32(0); paused < h.pauses.LoadRelaxed(); paused++ {
		core.Pause()
	}
	h.pauses.StoreRelaxed(0)
}

// A chase is the retries of one dequeue.
type chase struct {
	peer  slotWait
	asked uint32 // pauses
}

// retry follows a failure to read the oldest item, which was at the given position.
func (c *chase) retry(oldest uint64, h *headStart) {
	if overtaken := c.peer.at != 0 && c.peer.at != oldest; overtaken && contend.Possible() {
		c.asked = min(max(2*c.asked, minHeadStart), maxHeadStart)
		h.pauses.StoreRelaxed(c.asked)
	}
	c.peer.wait(oldest)
}

func (c *chase) end(h *headStart) {
	if c.asked != 0 {
		h.pauses.StoreRelaxed(0)
	}
}
