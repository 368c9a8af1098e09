package rc11

import "fmt"

// A loop that writes in each round cannot be cut without loss, because others can count
// the rounds. After a few its thread turns fair: it goes last, and reads only the latest
// writes. The search is then incomplete.

const (
	busyRounds       = 6     // rounds of a loop that writes, before its thread turns fair
	busyEvents       = 1_000 // the same for a loop that never pauses
	maxFairTurns     = 200   // after which a run that others cover is dropped
	fairTurnsPerTick = 500   // after which time may pass, although a fair thread could go on
)

// considerFairness turns the thread fair in a loop that writes, and back when it has left.
func (t *Thread) considerFairness() {
	x := t.x
	if t.site == 0 || x.Random > 0 || !t.paused && !t.fair && (len(t.events) < busyEvents || len(x.threads) == 1) {
		return
	}
	rounds, wrote := 0, false
	for i := t.quietFrom - 1; i >= max(t.quietFrom-busyEvents, 0) && rounds < busyRounds; i-- {
		e := t.events[i]
		if wrote = wrote || e.changes(); wrote && e.site == t.site {
			rounds, wrote = rounds+1, false
		}
	}
	if !t.fair && rounds == busyRounds && !x.cutBusyLoop {
		x.cutBusyLoop = true
		x.miss(fmt.Sprintf("it cut short a loop that writes in each round, at %v", t.origin().Position))
	}
	if t.fair = rounds == busyRounds || t.fair && rounds > 0; t.fair {
		if t.paused || len(t.events)%100 == 0 {
			t.fairSince = x.events.used
			x.fairTurns++
		}
	}
}

// pickFair returns the fair thread that gave way longest ago.
func (x *execution) pickFair() (oldest *Thread) {
	for _, t := range x.threads {
		if t.fair && t.runnable() && (oldest == nil || t.fairSince < oldest.fairSince) {
			oldest = t
		}
	}
	return oldest
}
