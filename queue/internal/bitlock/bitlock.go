// Package bitlock is a spin lock in the top bit of a word, whose other bits are flags.
// One compare-and-swap takes the lock and raises flags, and one store releases it and
// sets them all.
//
// Where the build allows, Go does not preempt the goroutine that holds the lock. So the
// holder must not block, yield, panic or wait for another goroutine.
package bitlock

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// Locked is the bit that is set while the lock is held.
const Locked = 1 << 31

// A Word is unlocked, with no flag raised, until it is used. Anyone may load it. Without
// the lock, it may be changed only by a compare-and-swap from an unlocked value.
type Word struct{ core.Uint32 }

// Lock takes the lock and raises the given flags in one SeqCst step.
func (w *Word) Lock(raise uint32) {
	inline.Do(func() {
		if !w.lockInModel(raise) && !w.tryLock(raise) {
			w.lockSlowly(raise)
		}
	})
}

func (w *Word) tryLock(raise uint32) bool {
	return inline.Call(func() bool {
		contend.Pin()
		if was := w.LoadRelaxed(); was&Locked == 0 {
			if w.CompareAndSwap(was, was|Locked|raise) { // pairs with the release in Unlock, and SeqCst loads of the flags
				return true
			}
		}
		contend.Unpin()
		return false
	})
}

func (w *Word) lockSlowly(raise uint32) {
	var holder contend.Vigil
	for !w.tryLock(raise) {
		holder.Wait()
	}
}

// Unlock leaves just the given flags raised.
func (w *Word) Unlock(flags uint32) {
	inline.Do(func() {
		w.StoreRelease(flags) // pairs with the swap in tryLock
		contend.Unpin()
	})
}
