package core

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// Pause tells the processor that the caller is spinning, that is, waiting in a loop. It
// does not let other goroutines run: a loop that waits for one needs a [Backoff].
func Pause() { backend.Pause(1) }

// A Backoff makes one goroutine pause between the rounds of a loop that retries or waits,
// for longer each time. The zero value is ready to use.
type Backoff struct {
	_      noCopy
	round  uint8
	losses uint8
}

// spinRounds makes 127 pauses in all: a few microseconds, ample for a running
// peer to finish a step.
const spinRounds = 7

// Wait spins, twice as long on each call, and after a few calls yields the
// processor instead. With a single processor, where spinning cannot help, it yields.
func (b *Backoff) Wait() {
	if b.round < spinRounds && backend.CanSpin() {
		backend.Pause(1 << b.round)
		b.round++
		return
	}
	backend.Yield()
}

// Moving a cache line between cores costs as much as many operations on it, so
// the loser of a race stays away long enough for the winner to do a run of them.
const (
	firstSpinPauses = 32
	spinDoublings   = 3
)

// Spin pauses after a lost race, such as a failed compare-exchange: for up to about
// a microsecond at first, and twice as long on each of the next three calls. It never yields,
// because the winner has already finished. With a single processor it returns at once.
func (b *Backoff) Spin() {
	if backend.CanSpin() {
		backend.Pause(firstSpinPauses << b.losses)
		b.losses = min(b.losses+1, spinDoublings)
	}
}

// Reset returns to the shortest wait.
func (b *Backoff) Reset() { b.round, b.losses = 0, 0 }
