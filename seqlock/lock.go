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
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// spinsBeforeParking take about 15 µs, which is ample for a short Update.
func spinsBeforeParking() int { return standin.Size(4, 0) }

// lock waits for the caller's turn, pins it, and sets flags. It returns the new word, and what
// the caller has added to its reservations.
func (x *Value[T]) lock(flags uint64) (seq, reserved uint64) {
	return inline.Call2(func() (uint64, uint64) {
		if seq := x.seq.LoadRelaxed(); seq&forWriters == 0 {
			if tryLock(&x.seq, seq, flags) {
				return seq | flags, 0
			}
		}
		return awaitTurn(&x.seq, flags)
	})
}

// tryLock pins the caller and sets flags, unless the word is no longer seq.
func tryLock(word *core.Uint64, seq, flags uint64) bool {
	return inline.Call(func() bool {
		contend.Pin()
		if word.CompareExchange(&seq, seq|flags, core.Acquire, core.Relaxed) { // pairs with the store in unlock
			return true
		}
		contend.Unpin()
		return false
	})
}

// awaitTurn is lock beside other writers.
func awaitTurn(word *core.Uint64, flags uint64) (seq, reserved uint64) {
	var race core.Backoff
	for spins := 0; ; {
		switch seq = word.LoadRelaxed(); {
		case seq&locked == 0 && (seq&reservations == 0 || reserved != 0):
			if tryLock(word, seq, flags) {
				return seq | flags, reserved
			}
			race.Spin()
		case seq&(locked|updating) == locked:
			race.Spin()
			awaitWriter(word, seq)
		case spins < spinsBeforeParking():
			race.Spin()
			spins++
		case seq&updating != 0 && reserved == 0 && seq&reservations != reservations:
			if word.CompareExchange(&seq, seq+oneReservation, core.Relaxed, core.Relaxed) {
				reserved = oneReservation
			}
		default: // some turn is reserved, so the next unlock will notify
			word.Wait(seq, core.Relaxed)
		}
	}
}

// unlock gives up the caller's turn and its pin. It is a write's linearization point.
func (x *Value[T]) unlock(seq, reserved uint64) {
	inline.Do(func() {
		x.seq.Store(seq&^locked - reserved) // pairs with the first load in TryLoad, and the acquire in tryLock
		contend.Unpin()
		if seq&reservations != 0 {
			x.seq.NotifyAll()
		}
	})
}

// awaitWriter returns once the word is no longer seq, which a pinned writer has stored.
func awaitWriter(word *core.Uint64, seq uint64) {
	var writer contend.Vigil
	for word.LoadRelaxed() == seq {
		writer.Wait()
	}
}
