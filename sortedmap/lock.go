package sortedmap

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// A mutex makes the writers of a node take turns. It is the futex lock of Ulrich Drepper's
// "Futexes Are Tricky", with a hand-over like that of sync.Mutex: without one, a caller
// that loops on a slow Compute would always have the lock again before a waiter woke.
type mutex struct{ word core.Uint32 }

const (
	unlocked   = iota
	locked     // each of the next two is locked too
	awaited    // a goroutine may be parked
	demanded   // a goroutine has been woken in vain
	handedOver // free, but only for a goroutine that has waited
)

// lockSpins is how often a writer pauses for a lock before it parks.
func lockSpins() int { return standin.Size(4, 1) }

func (m *mutex) lock() {
	if !m.word.CompareAndSwap(unlocked, locked) { // pairs with the writes in unlock and wake
		m.lockSlowly()
	}
}

// lockNew locks a mutex that no other goroutine can reach yet.
func (m *mutex) lockNew() { m.word.StoreRelaxed(locked) }

func (m *mutex) lockSlowly() {
	// Most holders are done in nanoseconds.
	var holder core.Backoff
	for range lockSpins() {
		holder.Spin()
		if m.word.LoadRelaxed() == unlocked && m.take(unlocked, locked) {
			return
		}
	}
	// This one is descheduled, or in a slow function of the user's.
	for mark := uint32(awaited); ; {
		was := m.word.LoadRelaxed()
		if was == unlocked || was == handedOver && mark == demanded {
			if m.take(was, awaited) {
				return
			}
		} else if was >= mark || m.word.CompareExchange(&was, mark, core.Relaxed, core.Relaxed) {
			m.word.Wait(max(was, mark), core.Relaxed)
			mark = demanded
		}
	}
}

func (m *mutex) take(free, held uint32) bool {
	return m.word.CompareExchange(&free, held, core.Acquire, core.Relaxed) // pairs with the writes in unlock and wake
}

func (m *mutex) unlock() {
	if !m.word.CompareAndSwap(locked, unlocked) { // pairs with the acquires in lock and take, and the load in observe
		m.wake()
	}
}

func (m *mutex) wake() {
	if m.word.CompareAndSwap(awaited, unlocked) { // as in unlock
		m.word.NotifyOne()
		return
	}
	m.word.Store(handedOver) // as in unlock
	m.word.NotifyAll()
}

// unlockUnless is for deferring around a function of the user's, which may not return.
func (m *mutex) unlockUnless(returned *bool) {
	if !*returned {
		m.unlock()
	}
}

// observe makes a reader, which takes no lock, sequentially consistent with the writers.
// If one goroutine stores a key and then loads an atomic flag, while another sets the flag
// and then loads the key, at least one sees the other's write, as they would under a lock.
func (m *mutex) observe() {
	m.word.Load() // pairs with the writes in unlock and wake
}
