package contend

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

const (
	followerCredit = 8  // refusals after which the other side counts as idle
	minHangBack    = 4  // pauses
	maxHangBack    = 32 // pauses: about a microsecond

	spinRounds = 7 // 127 pauses in all, ample for a running peer to finish a step
)

// A Follower is one side of a ring, which may have caught up with a busy other side.
//
// To refuse a call it must read that side's position, and so take away the cache line
// that the other needs for every item. While the other is busy it is cheaper for both
// to pause, and then look at the slot again. Once the other is idle, the pauses
// stop after a few refusals.
type Follower struct {
	credit uint32 // refusals that may still pause first; a hint, so updates may be lost
	pauses uint32
}

// Init sets f up. The other side can get no further ahead than the capacity, so a
// small ring pauses less.
func (f *Follower) Init(capacity int) { f.pauses = uint32(min(minHangBack+capacity, maxHangBack)) }

func (f *Follower) left() uint32 {
	if !backend.CanSpin() {
		return 0
	}
	return backend.Load32(&f.credit, backend.Relaxed)
}

// A Pace paces the retries of one call on a ring.
type Pace struct {
	race     Backoff
	waits    uint8
	hungBack bool
}

// Urgent is the Pace of a call that others are waiting for. It never hangs back.
var Urgent = Pace{hungBack: true}

// Lost pauses after a lost race.
func (p *Pace) Lost() { p.race.Lost() }

// ShouldHangBack reports whether the other side was lately busy. It is true once at most.
func (p *Pace) ShouldHangBack(f *Follower) bool { return !p.hungBack && f.left() > 0 }

// HangBack gives the other side time to get ahead.
func (p *Pace) HangBack(f *Follower) {
	p.hungBack = true
	backend.Pause(f.pauses)
}

// Refused notes that the ring was full or empty.
func (p *Pace) Refused(f *Follower) {
	if credit := f.left(); credit > 0 {
		backend.StoreWeak32(&f.credit, credit-1, backend.Relaxed)
	}
}

// AwaitPeer waits a little for the other side, which is in the middle of a call.
// If that takes long the peer is not running, so it yields.
func (p *Pace) AwaitPeer(f *Follower) {
	if p.waits == spinRounds || !backend.CanSpin() {
		backend.Yield()
		return
	}
	backend.StoreWeak32(&f.credit, followerCredit, backend.Relaxed)
	backend.Pause(1 << p.waits)
	p.waits++
}
