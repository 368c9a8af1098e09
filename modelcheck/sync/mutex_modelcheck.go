//go:build modelcheck

package sync

import (
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Each type holds the standard one, for goroutines that are not the checker's threads,
// and state that the threads change in atomic steps.

// thread returns the calling thread, or nil for any other goroutine, which is about to use state.
func thread(state *uint32) *rc11.Thread {
	t := rc11.Current()
	if t == nil {
		rc11.NoteOutsider(unsafe.Pointer(state), true)
	}
	return t
}

// step changes state, which is part of object, and returns the state before.
func step[T any](t *rc11.Thread, object *T, state *uint32, rule rc11.Transition) (old uint32, ok bool) {
	before, ok := t.Transit(unsafe.Pointer(object), rc11.Cell{Addr: unsafe.Pointer(state), Size: 4}, &rule)
	return uint32(before), ok
}

// writing is the bit of a lock's state that says that a writer holds it or is next.
const writing = 1

func enterWriter(state uint64) (uint64, bool) { return state | writing, state&writing == 0 }
func leaveWriter(state uint64) (uint64, bool) { return state &^ writing, true }

// A Mutex is a [sync.Mutex] that the checker can see.
type Mutex struct {
	outside sync.Mutex
	state   uint32
}

// Lock locks m, and waits until it can.
func (m *Mutex) Lock() {
	if t := thread(&m.state); t != nil {
		step(t, m, &m.state, rc11.Transition{Method: "Lock", Order: rc11.Acquire, Next: enterWriter}) // pairs with Unlock
		return
	}
	m.outside.Lock()
}

// TryLock locks m if it can at once.
func (m *Mutex) TryLock() bool {
	if t := thread(&m.state); t != nil {
		_, ok := step(t, m, &m.state, rc11.Transition{Method: "TryLock", Order: rc11.Acquire, Try: true, Next: enterWriter})
		return ok
	}
	return m.outside.TryLock()
}

// Unlock unlocks m.
func (m *Mutex) Unlock() {
	t := thread(&m.state)
	if t == nil {
		m.outside.Unlock()
	} else if old, _ := step(t, m, &m.state, rc11.Transition{Method: "Unlock", Order: rc11.Release, Next: leaveWriter}); old == 0 {
		panic("sync: unlock of unlocked mutex")
	}
}

// An RWMutex is a [sync.RWMutex] that the checker can see.
type RWMutex struct {
	outside sync.RWMutex

	// Readers count themselves in and out in separate words, so that one that comes in
	// does not synchronize with one that has left.
	entered uint32 // also has the writing bit
	left    uint32
}

const reader = 2

func enterReader(state uint64) (uint64, bool) { return state + reader, state&writing == 0 }
func leaveReader(state uint64) (uint64, bool) { return state + reader, true }

// Lock locks rw for writing. New readers wait from the moment that it is called.
func (rw *RWMutex) Lock() {
	t := thread(&rw.entered)
	if t == nil {
		rw.outside.Lock()
		return
	}
	entered, _ := step(t, rw, &rw.entered, rc11.Transition{Method: "Lock", Quiet: true, Order: rc11.Acquire, Next: enterWriter}) // pairs with Unlock
	step(t, rw, &rw.left, rc11.Transition{Method: "Lock", Order: rc11.Acquire, Next: reaches(entered)})                          // pairs with RUnlock
}

func reaches(want uint32) func(uint64) (uint64, bool) {
	return func(state uint64) (uint64, bool) { return state, state == uint64(want) }
}

// TryLock locks rw for writing if it can at once.
func (rw *RWMutex) TryLock() bool {
	t := thread(&rw.entered)
	if t == nil {
		return rw.outside.TryLock()
	}
	// If no more readers have entered than had left a moment ago, none is inside.
	left, _ := step(t, rw, &rw.left, rc11.Transition{Quiet: true, Next: func(n uint64) (uint64, bool) { return n, true }})
	_, ok := step(t, rw, &rw.entered, rc11.Transition{Method: "TryLock", Order: rc11.Acquire, Try: true, Next: func(state uint64) (uint64, bool) {
		return state | writing, state == uint64(left)
	}})
	if ok {
		step(t, rw, &rw.left, rc11.Transition{Method: "TryLock", Quiet: true, Order: rc11.Acquire, Next: reaches(left)})
	}
	return ok
}

// Unlock unlocks rw for writing.
func (rw *RWMutex) Unlock() {
	t := thread(&rw.entered)
	if t == nil {
		rw.outside.Unlock()
	} else if old, _ := step(t, rw, &rw.entered, rc11.Transition{Method: "Unlock", Order: rc11.Release, Next: leaveWriter}); old&writing == 0 {
		panic("sync: Unlock of unlocked RWMutex")
	}
}

// RLock locks rw for reading.
func (rw *RWMutex) RLock() {
	if t := thread(&rw.entered); t != nil {
		step(t, rw, &rw.entered, rc11.Transition{Method: "RLock", Order: rc11.Acquire, Next: enterReader}) // pairs with Unlock
		return
	}
	rw.outside.RLock()
}

// TryRLock locks rw for reading if it can at once.
func (rw *RWMutex) TryRLock() bool {
	if t := thread(&rw.entered); t != nil {
		_, ok := step(t, rw, &rw.entered, rc11.Transition{Method: "TryRLock", Order: rc11.Acquire, Try: true, Next: enterReader})
		return ok
	}
	return rw.outside.TryRLock()
}

// RUnlock undoes one RLock.
func (rw *RWMutex) RUnlock() {
	t := thread(&rw.entered)
	if t == nil {
		rw.outside.RUnlock()
	} else if left, _ := step(t, rw, &rw.left, rc11.Transition{Method: "RUnlock", Order: rc11.Release, Next: leaveReader}); left >= rw.entered&^writing {
		panic("sync: RUnlock of unlocked RWMutex")
	}
}

// RLocker returns a Locker whose methods are RLock and RUnlock.
func (rw *RWMutex) RLocker() Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }
