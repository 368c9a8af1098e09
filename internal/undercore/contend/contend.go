// Package contend paces a goroutine that has lost a race, waits for another, or is
// about to park.
//
// Beside goroutines that only compute, giving up the processor costs 10 ms for each of
// them. So the loser of a race only pauses, and whoever waits for a goroutine that Go
// cannot have preempted keeps its processor: see [Vigil].
package contend

import "time"

// RacePauses is how long the loser of a race first stays away. Moving a cache line between
// cores costs as much as many operations on it, so the winner should get a run of them.
const RacePauses = 32

// SpinRounds doublings make 127 pauses in all: a few microseconds, ample for a running
// goroutine to finish a step.
const SpinRounds = 7

// Pause gives the processor n spin hints, if another goroutine could be running meanwhile.
func Pause(n uint32) {
	if Possible() {
		Hint(n)
	}
}

// InBubble reports whether the caller runs in a testing/synctest bubble, whose
// clock is the only one that gives no monotonic reading.
func InBubble() bool {
	now := time.Now()
	return now == now.Round(0)
}

// SafePoint lets the runtime preempt the goroutine, if it is waiting to. That check is at
// the start of each function that calls another.
//
//go:noinline
func SafePoint() { nothing() }

//go:noinline
func nothing() {}
