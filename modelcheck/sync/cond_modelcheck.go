//go:build modelcheck

package sync

import (
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A Cond is a [sync.Cond] that the checker can see. Its field L is held while the
// condition is read or changed.
type Cond sync.Cond

// The state of a Cond is the number of its waiters, and its data is their list.
type sleeper struct {
	thread   *rc11.Thread
	released rc11.Clock
}

var (
	beginWait = rc11.Step{Verb: "Wait"}
	signal    = rc11.Step{Verb: "Signal", Effect: unless(1<<64-1, rc11.Writes, rc11.Reads)}
	broadcast = rc11.Step{Verb: "Broadcast", Effect: signal.Effect}
)

// NewCond returns a new Cond with the lock l.
func NewCond(l Locker) *Cond { return &Cond{L: l} }

// Wait unlocks c.L, waits for Signal or Broadcast, and locks c.L again.
func (c *Cond) Wait() {
	t := thread(c)
	if t == nil {
		(*sync.Cond)(c).Wait()
		return
	}
	o, me := t.Object(unsafe.Pointer(c)), &sleeper{thread: t}
	sleepers := step[[]*sleeper](t, &beginWait, o)
	*sleepers = append(*sleepers, me)
	o.State++
	c.L.Unlock()
	rc11.Current().Park("in %s.Wait", o)
	t.Acquire(&me.released) // pairs with wake
	c.L.Lock()
}

// Signal wakes the goroutine that has waited longest, if there is one.
func (c *Cond) Signal() {
	if !c.wake(&signal, 1) {
		(*sync.Cond)(c).Signal()
	}
}

// Broadcast wakes all the goroutines that wait.
func (c *Cond) Broadcast() {
	if !c.wake(&broadcast, 1<<64-1) {
		(*sync.Cond)(c).Broadcast()
	}
}

// wake reports false, having done nothing, if the caller is no thread.
func (c *Cond) wake(s *rc11.Step, most uint64) bool {
	t := thread(c)
	if t == nil {
		return false
	}
	o := t.Object(unsafe.Pointer(c))
	sleepers := step[[]*sleeper](t, s, o)
	n := min(most, o.State)
	for _, sleeper := range (*sleepers)[:n] {
		t.Release(&sleeper.released)
		t.Wake(sleeper.thread)
	}
	*sleepers, o.State = (*sleepers)[n:], o.State-n
	return true
}
