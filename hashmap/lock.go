package hashmap

import (
	"runtime"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A mutex makes the writers of a bucket take turns. It is the futex lock of Ulrich
// Drepper's "Futexes Are Tricky", and takes half the space of a sync.Mutex.
type mutex struct{ state core.Uint32 }

const (
	unlocked = iota
	locked
	awaited  // locked, and a goroutine may be parked
	starving // the same, and that goroutine has been woken in vain before
)

func (m *mutex) lock() {
	if !m.tryLock() {
		m.lockSlowly()
	}
}

func (m *mutex) tryLock() bool {
	return m.state.CompareAndSwap(unlocked, locked) // pairs with the swap in unlock
}

// lockSpins is how often a writer pauses for a locked bucket before it parks.
func lockSpins() int { return standin.Size(4, 1) }

func (m *mutex) lockSlowly() {
	// Most holders are done in nanoseconds.
	var holder core.Backoff
	for range lockSpins() {
		holder.Spin()
		if m.state.LoadRelaxed() == unlocked && m.tryLock() {
			return
		}
	}
	// This one is descheduled, or in a slow Compute.
	for mark := uint32(awaited); m.state.Exchange(mark, core.Acquire) != unlocked; mark = starving { // pairs with the swap in unlock
		m.state.Wait(mark, core.Relaxed)
	}
}

func (m *mutex) unlock() {
	inline.Do(func() {
		if was := m.state.Swap(unlocked); was != locked { // pairs with the acquires above, and the load in observe
			m.wake(was)
		}
	})
}

func (m *mutex) wake(was uint32) {
	m.state.NotifyOne()
	if was == starving {
		runtime.Gosched() // or a caller that loops would have the lock again before the waiter runs
	}
}

// observe gives a reader, which takes no lock, its place in the single order of
// sequentially consistent operations. So if one goroutine stores a key and then
// loads a flag, while another sets the flag and then loads the key, at least one
// sees the other's write. Programs written for sync.Map rely on that.
func (m *mutex) observe() {
	m.state.Load() // pairs with the swap in unlock
}
