package core

import "github.com/fenceline-go/fenceline/internal/undercore/contend"

// Pause tells the processor that the caller is spinning, that is, waiting in a loop. It
// does not let other goroutines run: a loop that waits for one needs a [Backoff].
//
//go:noinline
func Pause() { contend.Hint(1) } // the call is where the runtime can preempt the loop

// A Backoff makes one goroutine pause between the rounds of a loop that retries or waits,
// for longer each time. The zero value is ready to use.
type Backoff struct {
	_      noCopy
	round  uint8
	losses uint8
	yields uint16
}

// A yield cannot help a goroutine whose thread the kernel has descheduled. Unless that is
// likely, the yields must take longer than a nap, or one waiter's nap would start the next's.
const (
	yieldsBeforeNaps        = 1024
	crowdedYieldsBeforeNaps = 2
)

// Wait spins, twice as long on each call, and after a few calls yields the
// processor instead. With a single processor, where spinning cannot help, it yields.
// In a long wait each call also lets its thread sleep for some tens of microseconds. That
// starts soon if GOMAXPROCS is above the number of cores.
//
// A yield can take 10 ms for each goroutine that is busy computing. So after a lost race,
// call [Backoff.Spin] instead.
func (b *Backoff) Wait() {
	if b.round < contend.SpinRounds && contend.Possible() {
		contend.Hint(1 << b.round)
		b.round++
		return
	}
	if b.yields == yieldsBeforeNaps || b.yields >= crowdedYieldsBeforeNaps && contend.Crowded() {
		contend.Nap()
	} else if contend.Possible() || contend.Crowded() {
		b.yields++
	}
	contend.Yield()
}

const spinDoublings = 3

// Spin pauses after a lost race, such as a failed compare-exchange: for up to about
// a microsecond at first, and twice as long on each of the next three calls. It never yields,
// because the winner has already finished. With a single processor it returns at once.
func (b *Backoff) Spin() {
	if contend.Possible() {
		contend.Hint(contend.RacePauses << b.losses)
		b.losses = min(b.losses+1, spinDoublings)
	}
}

// Reset returns to the shortest wait.
func (b *Backoff) Reset() { b.round, b.losses, b.yields = 0, 0, 0 }
