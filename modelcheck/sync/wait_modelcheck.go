//go:build modelcheck

package sync

import (
	"sync"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A WaitGroup is a [sync.WaitGroup] that the checker can see.
type WaitGroup struct {
	outside sync.WaitGroup
	count   uint32
}

// Add adds delta to the count of tasks.
func (wg *WaitGroup) Add(delta int) {
	t := thread(&wg.count)
	if t == nil {
		wg.outside.Add(delta)
		return
	}
	rule := rc11.Transition{Method: "Add", Next: func(n uint64) (uint64, bool) { return uint64(uint32(n) + uint32(delta)), true }}
	if delta < 0 {
		rule.Method, rule.Order = "Done", rc11.Release // pairs with Wait
	}
	if old, _ := step(t, wg, &wg.count, rule); int(int32(old))+delta < 0 {
		panic("sync: negative WaitGroup counter")
	}
}

// Done ends one task.
func (wg *WaitGroup) Done() { wg.Add(-1) }

// Go runs f as a task, in a new thread of the checker's if the caller is one.
func (wg *WaitGroup) Go(f func()) {
	if thread(&wg.count) == nil {
		wg.outside.Go(f)
		return
	}
	wg.Add(1)
	t := rc11.Current()
	t.NoteFunc(f)
	t.Go(func(*rc11.Thread) {
		f()
		wg.Done()
	})
}

// Wait waits until the count is zero.
func (wg *WaitGroup) Wait() {
	if t := thread(&wg.count); t != nil {
		step(t, wg, &wg.count, rc11.Transition{Method: "Wait", Order: rc11.Acquire, Joins: true, Next: reaches(0)}) // pairs with Done
		return
	}
	wg.outside.Wait()
}

// A Once is a [sync.Once] that the checker can see.
type Once struct {
	outside sync.Once
	state   uint32
}

const (
	unused = iota
	running
	finished
)

// Do calls f if it is the first call, and otherwise waits until the first has returned.
func (o *Once) Do(f func()) {
	t := rc11.Current()
	if t == nil {
		o.doOutside(f)
		return
	}
	enter := func(state uint64) (uint64, bool) { return max(state, running), state != running }
	if old, _ := step(t, o, &o.state, rc11.Transition{Method: "Do", Order: rc11.Acquire, Next: enter}); old == unused { // pairs with finish
		defer o.finish()
		f()
	}
}

func (o *Once) finish() {
	leave := func(uint64) (uint64, bool) { return finished, true }
	step(rc11.Current(), o, &o.state, rc11.Transition{Method: "Do has run its function", Order: rc11.Release, Next: leave})
}

// doOutside lets the threads of a later test know that the function has run.
func (o *Once) doOutside(f func()) {
	o.outside.Do(func() {
		thread(&o.state)
		defer atomic.StoreUint32(&o.state, finished)
		f()
	})
}

// A Cond is a [sync.Cond] that the checker can see.
type Cond struct {
	// L is held while the condition is read or changed.
	L Locker

	outside sync.Cond
	prepare sync.Once
	tickets uint32 // how many waits have begun, and in the upper half how many have been ended
}

const ended = 1 << 16

// NewCond returns a new Cond with the lock l.
func NewCond(l Locker) *Cond { return &Cond{L: l} }

// Wait unlocks c.L, waits for Signal or Broadcast, and locks c.L again.
func (c *Cond) Wait() {
	t := thread(&c.tickets)
	if t == nil {
		c.prepare.Do(func() { c.outside.L = (*condLocker)(c) })
		c.outside.Wait()
		return
	}
	old, _ := step(t, c, &c.tickets, rc11.Transition{Method: "Wait begins", Next: func(n uint64) (uint64, bool) { return n + 1, true }})
	c.L.Unlock()
	served := func(n uint64) (uint64, bool) { return n, n/ended > uint64(old%ended) }
	step(rc11.Current(), c, &c.tickets, rc11.Transition{Method: "Wait", Order: rc11.Acquire, Next: served}) // pairs with wake
	c.L.Lock()
}

// Signal wakes the goroutine that has waited longest, if there is one.
func (c *Cond) Signal() {
	if !c.wake("Signal", 1) {
		c.outside.Signal()
	}
}

// Broadcast wakes all the goroutines that wait.
func (c *Cond) Broadcast() {
	if !c.wake("Broadcast", ended) {
		c.outside.Broadcast()
	}
}

// wake reports false, having done nothing, if the caller is no thread.
func (c *Cond) wake(method string, most uint64) bool {
	t := thread(&c.tickets)
	if t != nil {
		end := func(n uint64) (uint64, bool) { return n + min(most, n%ended-n/ended)*ended, true }
		step(t, c, &c.tickets, rc11.Transition{Method: method, Order: rc11.Release, Next: end}) // pairs with Wait
	}
	return t != nil
}

// A condLocker uses whichever lock L is at the time.
type condLocker Cond

func (c *condLocker) Lock()   { c.L.Lock() }
func (c *condLocker) Unlock() { c.L.Unlock() }
