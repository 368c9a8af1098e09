package hashmap

import (
	"time"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A mutex makes writers take turns. It is the futex lock of Ulrich Drepper's "Futexes Are
// Tricky", with a turn for starving waiters, and takes half the space of a sync.Mutex.
type mutex struct{ state core.Uint32 }

const (
	unlocked = iota
	locked
	awaited  // locked, and a goroutine may be parked
	starving // locked, and a goroutine has run out of patience
	offered  // unlocked, and meant for the waiter that has just been woken, if any
)

// lock keeps a count of the goroutines that are parked, which many mutexes may share.
func (m *mutex) lock(parked *core.Int32) {
	if !m.state.CompareAndSwap(unlocked, locked) { // pairs with the swap in unlock
		m.lockSlowly(parked)
	}
}

// lockSpins is how often a writer pauses for a lock before it parks.
func lockSpins() int { return standin.Size(4, 1) }

// A goroutine that unlocks in a loop has the lock again before a waiter can wake, which is good
// for throughput. But once a waiter's patience has run out, waiters get a head start, as they
// do in a sync.Mutex. That ends with the first of them who has not waited so long.
func patience() time.Duration { return time.Duration(standin.Size(int(time.Millisecond), 0)) }

// A newcomer sleeps through a head start, for at most this many naps, unless no waiter is left to use it.
func headStartNaps() int { return standin.Size(8, 1) }

const nap = 20 * time.Microsecond

func (m *mutex) lockSlowly(parked *core.Int32) {
	// Most holders are done in nanoseconds.
	var holder core.Backoff
	state := uint32(locked)
	for range lockSpins() {
		holder.Spin()
		state = m.state.LoadRelaxed()
		if state == unlocked && m.state.CompareExchange(&state, locked, core.Acquire, core.Relaxed) { // pairs with the swap in unlock
			return
		}
		if state == offered {
			break
		}
	}
	for naps := headStartNaps(); naps > 0 && state == offered && parked.LoadRelaxed() > 0; naps-- {
		standin.Sleep(nap) // parking would need somebody to promise a wake-up
		state = m.state.LoadRelaxed()
	}

	// This holder is descheduled, or runs a slow function.
	for start, mark := time.Now(), uint32(awaited); ; {
		if state == unlocked || state == offered {
			if m.state.CompareExchange(&state, mark, core.Acquire, core.Relaxed) { // pairs with the swap in unlock
				return
			}
		} else if marked := max(state, mark); m.state.CompareExchange(&state, marked, core.Relaxed, core.Relaxed) {
			parked.FetchAdd(1, core.Relaxed)
			m.state.Wait(marked, core.Relaxed)
			parked.FetchAdd(-1, core.Relaxed)
			if state = unlocked; time.Since(start) >= patience() {
				mark = starving
			}
		}
	}
}

func (m *mutex) unlock() {
	inline.Do(func() {
		if was := m.state.Swap(unlocked); was != locked { // pairs with the acquires in lock and lockSlowly, and the load in observe
			m.wake(was)
		}
	})
}

func (m *mutex) wake(was uint32) {
	if free := uint32(unlocked); was == starving {
		m.state.CompareExchange(&free, offered, core.Relaxed, core.Relaxed)
	}
	m.state.NotifyOne()
}

// observe gives a reader, which takes no lock, its place in the single order of
// sequentially consistent operations. So if one goroutine stores a key and then
// loads a flag, while another sets the flag and then loads the key, at least one
// sees the other's write. Programs written for sync.Map rely on that.
func (m *mutex) observe() {
	m.state.Load() // pairs with the swap in unlock
}
