package blocking

// A queue that only makes release stores needs a fence between a store and its look at the
// flags. An asymmetric fence moves the whole cost to the side that is about to sleep. That
// is a bad trade if it sleeps often. So for a while after each wait that side stays marked
// as alert, and the other pays for an ordinary fence on each call.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/queue/internal/bitlock"
)

// The word of flags holds the waiting sides, and above them the alert ones.
const (
	alertShift = 2
	alertBits  = uint32(Consumers|Producers) << alertShift
)

func alert(s Side) uint32 { return uint32(s) << alertShift }

// Quiet counts one side's calls since it last found the other waiting. It belongs to the
// goroutine that makes them.
type Quiet uint

// longQuiet calls with an ordinary fence cost about as much as one HeavyFence.
func longQuiet() Quiet { return Quiet(standin.Size(64, 2)) }

// MakeAsymmetric sets f up for MayBeWaiting and Confirm, before its first use. The queue
// must have one goroutine at each end.
func (f *flags) MakeAsymmetric() {
	f.asymmetric = true
	f.word.StoreRelaxed(alertBits)
}

// MayBeWaiting is for a caller that has just made any store to the queue. If it
// reports true, the caller goes on to Confirm.
func (f *flags) MayBeWaiting(s Side) bool {
	core.LightFence() // pairs with the HeavyFence in becomeAlert
	return f.word.LoadRelaxed()&uint32(s|s<<alertShift) != 0
}

// Confirm reports whether one side is waiting. Only the other side's goroutine may call it.
func (f *flags) Confirm(s Side, quiet *Quiet) bool {
	word := f.word.LoadRelaxed()
	if word&uint32(s) == 0 {
		core.Fence(core.SeqCst) // pairs with the swap in lock
		word = f.word.LoadRelaxed()
	}
	if word&uint32(s) != 0 {
		*quiet = 0
		return true
	}
	if *quiet++; *quiet >= longQuiet() && word&bitlock.Locked == 0 {
		f.word.CompareExchange(&word, word&^alert(s), core.Relaxed, core.Relaxed)
	}
	return false
}

// mustBecomeAlert is called under the lock, for a side that is about to wait.
func (f *flags) mustBecomeAlert(s Side) bool {
	return f.asymmetric && f.word.LoadRelaxed()&alert(s) == 0
}

func (ws *Waiters[T]) becomeAlert(s Side) {
	ws.word.StoreRelaxed(ws.word.LoadRelaxed() | alert(s))
	ws.unlock()       // the other side must not have to wait for the fence
	core.HeavyFence() // pairs with the LightFence in MayBeWaiting
	ws.lock(nobody)
}
