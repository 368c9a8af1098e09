//go:build modelcheck

package sync

import (
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Each type is the standard one, which is what goroutines that are not the checker's threads
// use. During an execution the threads keep a state of their own in its first word, so that
// copying or overwriting a value does what it would in a normal build.

// thread returns the calling thread, or nil for any other goroutine, which is about to use v.
func thread[T any](v *T) *rc11.Thread {
	t := rc11.Current()
	if t == nil {
		rc11.NoteOutsider(unsafe.Pointer(v), true)
	}
	return t
}

func objectIn[T any](t *rc11.Thread, v *T) *rc11.Object {
	return t.ObjectIn(rc11.Cell{Addr: unsafe.Pointer(v), Size: 4})
}

// step carries out s on o, and returns the rest of o's state.
func step[D any](t *rc11.Thread, s *rc11.Step, o *rc11.Object) *D {
	t.Step(s, o)
	return data[D](o)
}

func data[D any](o *rc11.Object) *D {
	if o.Data == nil {
		o.Data = new(D)
	}
	return o.Data.(*D)
}

// unless returns the Effect of a step that has one effect if any of the bits is set, and else another.
func unless(bits uint64, set, unset rc11.Effect) func(int, uint64) rc11.Effect {
	return func(_ int, state uint64) rc11.Effect {
		if state&bits != 0 {
			return set
		}
		return unset
	}
}

// The state of a lock.
const (
	writing = 1 << iota // a writer holds it, or is next
	reader              // for each that holds it
	readers = 1<<32 - reader
)

var (
	lock    = rc11.Step{Verb: "Lock", Waits: "in %s.Lock", Effect: unless(writing, rc11.Blocks, rc11.Writes), Holds: 1}
	tryLock = rc11.Step{Verb: "TryLock", Fails: "TryLock fails", Effect: unless(writing|readers, rc11.Reads, rc11.Writes), Holds: 1}
	unlock  = rc11.Step{Verb: "Unlock", Holds: -1}

	awaitReaders = rc11.Step{Verb: "Lock has outwaited the readers", Waits: "in %s.Lock", Effect: unless(readers, rc11.Blocks, rc11.Reads)}
	readLock     = rc11.Step{Verb: "RLock", Waits: "in %s.RLock", Effect: unless(writing, rc11.Blocks, rc11.Raises), Holds: 1}
	tryReadLock  = rc11.Step{Verb: "TryRLock", Fails: "TryRLock fails", Effect: unless(writing, rc11.Reads, rc11.Raises), Holds: 1}
	readUnlock   = rc11.Step{Verb: "RUnlock", Effect: unless(0, 0, rc11.Lowers), Holds: -1}

	// foreignReadUnlock comes from a thread that holds no read lock, so it may come too soon.
	foreignReadUnlock = rc11.Step{Verb: "RUnlock", Holds: -1}
)

// A lockData has what the holders of a lock have released. One reader orders nothing for the next.
type lockData struct {
	writers, readers rc11.Clock
	heldBy           map[int]int // how many read locks each thread has taken and not released
}

func enterWriter(t *rc11.Thread, s *rc11.Step, o *rc11.Object) bool {
	d := step[lockData](t, s, o)
	if s == &tryLock && o.State != 0 {
		return false
	}
	if o.Set(o.State | writing); o.State&readers != 0 {
		t.Step(&awaitReaders, o)
	}
	t.Acquire(&d.writers) // pairs with leaveWriter
	t.Acquire(&d.readers) // pairs with RUnlock
	return true
}

func leaveWriter(t *rc11.Thread, o *rc11.Object, misuse string) {
	d := step[lockData](t, &unlock, o)
	if o.State != writing {
		panic(misuse)
	}
	o.Set(0)
	t.Release(&d.writers)
}

// A Mutex is a [sync.Mutex] that the checker can see.
type Mutex sync.Mutex

// Lock locks m, and waits until it can.
func (m *Mutex) Lock() {
	if t := thread(m); t != nil {
		enterWriter(t, &lock, objectIn(t, m))
		return
	}
	(*sync.Mutex)(m).Lock()
}

// TryLock locks m if it can at once.
func (m *Mutex) TryLock() bool {
	if t := thread(m); t != nil {
		return enterWriter(t, &tryLock, objectIn(t, m))
	}
	return (*sync.Mutex)(m).TryLock()
}

// Unlock unlocks m.
func (m *Mutex) Unlock() {
	if t := thread(m); t != nil {
		leaveWriter(t, objectIn(t, m), "sync: unlock of unlocked mutex")
		return
	}
	(*sync.Mutex)(m).Unlock()
}

// An RWMutex is a [sync.RWMutex] that the checker can see.
type RWMutex sync.RWMutex

// Lock locks rw for writing. New readers wait from the moment that it is called.
func (rw *RWMutex) Lock() {
	if t := thread(rw); t != nil {
		enterWriter(t, &lock, objectIn(t, rw))
		return
	}
	(*sync.RWMutex)(rw).Lock()
}

// TryLock locks rw for writing if it can at once.
func (rw *RWMutex) TryLock() bool {
	if t := thread(rw); t != nil {
		return enterWriter(t, &tryLock, objectIn(t, rw))
	}
	return (*sync.RWMutex)(rw).TryLock()
}

// Unlock unlocks rw for writing.
func (rw *RWMutex) Unlock() {
	if t := thread(rw); t != nil {
		leaveWriter(t, objectIn(t, rw), "sync: Unlock of unlocked RWMutex")
		return
	}
	(*sync.RWMutex)(rw).Unlock()
}

// RLock locks rw for reading.
func (rw *RWMutex) RLock() {
	if t := thread(rw); t != nil {
		enterReader(t, &readLock, objectIn(t, rw))
		return
	}
	(*sync.RWMutex)(rw).RLock()
}

// TryRLock locks rw for reading if it can at once.
func (rw *RWMutex) TryRLock() bool {
	if t := thread(rw); t != nil {
		return enterReader(t, &tryReadLock, objectIn(t, rw))
	}
	return (*sync.RWMutex)(rw).TryRLock()
}

func enterReader(t *rc11.Thread, s *rc11.Step, o *rc11.Object) bool {
	d := step[lockData](t, s, o)
	if o.State&writing != 0 {
		return false
	}
	if o.Set(o.State + reader); d.heldBy == nil {
		d.heldBy = map[int]int{}
	}
	d.heldBy[t.ID()]++
	t.Acquire(&d.writers) // pairs with leaveWriter
	return true
}

// RUnlock undoes one RLock.
func (rw *RWMutex) RUnlock() {
	t := thread(rw)
	if t == nil {
		(*sync.RWMutex)(rw).RUnlock()
		return
	}
	o, s := objectIn(t, rw), &foreignReadUnlock
	if held := data[lockData](o).heldBy; held[t.ID()] > 0 {
		held[t.ID()]--
		s = &readUnlock
	}
	d := step[lockData](t, s, o)
	if o.State&readers == 0 {
		panic("sync: RUnlock of unlocked RWMutex")
	}
	o.Set(o.State - reader)
	t.Release(&d.readers)
}

// RLocker returns a Locker whose methods are RLock and RUnlock.
func (rw *RWMutex) RLocker() Locker { return (*readLocker)(rw) }

type readLocker RWMutex

func (r *readLocker) Lock()   { (*RWMutex)(r).RLock() }
func (r *readLocker) Unlock() { (*RWMutex)(r).RUnlock() }
