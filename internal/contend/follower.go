package contend

import "github.com/fenceline-go/fenceline/internal/backend"

const (
	followerCredit = 8  // refusals after which the other side counts as idle
	minHangBack    = 4  // pauses
	maxHangBack    = 32 // pauses: about a microsecond
)

// A Follower is one side of a ring, which may have caught up with a busy other side.
//
// To refuse a call it must read that side's position, and so take away the cache line
// that the other needs for every item. While the other is busy it is cheaper for both
// to pause, and then look at the slot again. Once the other is idle, the pauses
// stop after a few refusals.
type Follower struct {
	credit uint32 // refusals that may still pause first; a hint, so updates may be lost
}

// SawBusy notes that the other side was in the middle of a call.
func (f *Follower) SawBusy() {
	if backend.CanSpin() {
		backend.StoreWeak32(&f.credit, followerCredit, backend.Relaxed)
	}
}

// SawIdle notes that a call was refused.
func (f *Follower) SawIdle() {
	if credit := f.left(); credit > 0 {
		backend.StoreWeak32(&f.credit, credit-1, backend.Relaxed)
	}
}

// HangBack pauses if the other side was lately busy, and reports whether it did. That
// side can get no further ahead than the capacity, so a small ring pauses less.
func (f *Follower) HangBack(capacity int) bool {
	if f.left() == 0 {
		return false
	}
	backend.Pause(uint32(min(minHangBack+capacity, maxHangBack)))
	return true
}

func (f *Follower) left() uint32 {
	if !backend.CanSpin() {
		return 0
	}
	return backend.Load32(&f.credit, backend.Relaxed)
}
