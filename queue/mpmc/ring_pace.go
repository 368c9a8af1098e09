package mpmc

// Nothing here affects what a call does, only when. The shared words are hints, so they are
// relaxed, and updates to them may be lost.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

// A pace spaces out the retries of one call.
type pace struct {
	race     core.Backoff
	peer     contend.Vigil
	hungBack bool
}

func (p *pace) restart() { *p = pace{} }

// allowPreemption is for a call that has succeeded at a position. The runtime's signal to
// preempt nearly always lands on the swap in fill or empty, where it is ignored. So a loop
// of such calls would hold up the collector, if it did not now and then stop by itself.
func allowPreemption(at uint64) {
	if at%64 == 0 {
		contend.SafePoint()
	}
}

// A follower is one side of a ring, which may have caught up with a busy other side.
//
// To refuse a call it must read that side's position, and so take away the cache line
// that the other needs for every item. While the other is busy it is cheaper for both
// to pause, and then look at the slot again. Once the other is idle, the pauses
// stop after a few refusals.
type follower struct {
	credit core.Uint32 // refusals that may still pause first
	pauses uint32
}

const (
	followerCredit = 8  // refusals after which the other side counts as idle
	minHangBack    = 4  // pauses
	maxHangBack    = 32 // pauses: about a microsecond
)

// The other side can get no further ahead than the capacity, so a small ring pauses less.
func (f *follower) init(capacity int) { f.pauses = uint32(min(minHangBack+capacity, maxHangBack)) }

func (f *follower) hasCredit() bool { return contend.Possible() && f.credit.LoadRelaxed() > 0 }

func (f *follower) refused() {
	if f.hasCredit() {
		f.credit.StoreRelaxed(max(f.credit.LoadRelaxed(), 1) - 1)
	}
}

// shouldHangBack reports whether the other side was lately busy. It is true once at most.
func (p *pace) shouldHangBack(f *follower) bool { return !p.hungBack && f.hasCredit() }

func (p *pace) hangBack(f *follower) {
	p.hungBack = true
	contend.Pause(f.pauses)
}

func (p *pace) awaitPeer(f *follower) {
	if p.peer.Spinning() {
		f.credit.StoreRelaxed(followerCredit)
	}
	p.peer.Wait()
}

// A goroutine that loops on ForceEnqueue keeps head's cache line, and moves head many times
// while a consumer makes one attempt. So a consumer that loses says so, and the next
// ForceEnqueue gives way for long enough for it to try again.
type evictors struct{ mustGiveWay core.Bool }

func (e *evictors) lostAt(turn uint64) {
	if contend.Possible() && turn == filled && !e.mustGiveWay.LoadRelaxed() {
		e.mustGiveWay.StoreRelaxed(true)
	}
}

// giveWay reports whether it has paused.
func (e *evictors) giveWay() bool {
	if !contend.Possible() || !e.mustGiveWay.LoadRelaxed() {
		return false
	}
	contend.Pause(3 * contend.RacePauses)
	e.mustGiveWay.StoreRelaxed(false)
	return true
}
