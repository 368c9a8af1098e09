// Package contend paces a goroutine that has lost a race, or is about to park.
package contend

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// Moving a cache line between cores costs as much as many operations on it, so
// the loser stays away long enough for the winner to do a run of them.
const (
	firstPauses = 32
	doublings   = 3
)

// A Backoff belongs to one operation. Unlike core.Backoff it starts long and
// never yields: the winner has already finished, so there is nobody to wait for.
type Backoff struct{ losses uint8 }

// Lost pauses, for longer after each loss, up to 256 spin hints.
func (b *Backoff) Lost() {
	if backend.CanSpin() {
		backend.Pause(firstPauses << b.losses)
		b.losses = min(b.losses+1, doublings)
	}
}

// GiveWay is the first pause of a Backoff, for an operation that has met a rival but cannot lose.
func GiveWay() { new(Backoff).Lost() }

// Possible reports whether another goroutine can be running at this moment.
func Possible() bool { return backend.CanSpin() }

// Pause gives the processor n spin hints, if another goroutine could be running meanwhile.
func Pause(n uint32) {
	if backend.CanSpin() {
		backend.Pause(n)
	}
}
