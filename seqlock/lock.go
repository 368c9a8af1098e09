package seqlock

// The writers' lock is held in two ways. To copy the value in, a writer pins itself, so that
// Go cannot preempt it, and others wait without giving up their processors. While the function
// of an Update runs, its goroutine may block or be preempted, so other writers park.
//
// A writer that has just unlocked would always beat one that must first wake up. So a writer
// reserves a turn before it parks, and while any turn is reserved only such writers may lock.
// Reservations are made only during an Update's function. At other times the holder of the
// lock is alone in changing the word, and can simply store to it.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

// spinsBeforeParking take about 15 µs, which is ample for a short Update.
func spinsBeforeParking() int { return standin.Size(4, 0) }

// lock waits for the caller's turn, pins it, and sets flags. It returns the new word, and what
// the caller has added to its reservations.
func (x *Value[T]) lock(flags uint64) (seq, reserved uint64) {
	var race core.Backoff
	for spins := 0; ; {
		switch seq = x.seq.LoadRelaxed(); {
		case seq&locked == 0 && (seq&reservations == 0 || reserved != 0):
			contend.Pin()
			if x.seq.CompareExchange(&seq, seq|flags, core.Acquire, core.Relaxed) { // pairs with the store in unlock
				return seq | flags, reserved
			}
			contend.Unpin()
			race.Spin()
		case seq&(locked|updating) == locked:
			race.Spin()
			x.awaitWriter(seq)
		case spins < spinsBeforeParking():
			race.Spin()
			spins++
		case seq&updating != 0 && reserved == 0 && seq&reservations != reservations:
			if x.seq.CompareExchange(&seq, seq+oneReservation, core.Relaxed, core.Relaxed) {
				reserved = oneReservation
			}
		default: // some turn is reserved, so the next unlock will notify
			x.seq.Wait(seq, core.Relaxed)
		}
	}
}

// unlock gives up the caller's turn and its pin. It is a write's linearization point.
func (x *Value[T]) unlock(seq, reserved uint64) {
	x.seq.Store(seq&^locked - reserved) // pairs with the first load in TryLoad, and the acquire in lock
	contend.Unpin()
	if seq&reservations != 0 {
		x.seq.NotifyAll()
	}
}

// awaitWriter returns once the word is no longer seq, which a pinned writer has stored.
func (x *Value[T]) awaitWriter(seq uint64) {
	var writer contend.Vigil
	for x.seq.LoadRelaxed() == seq {
		writer.Wait()
	}
}
