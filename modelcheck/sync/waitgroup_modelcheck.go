//go:build modelcheck

package sync

import (
	"slices"
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A WaitGroup is a [sync.WaitGroup] that the checker can see.
type WaitGroup sync.WaitGroup

// The search need not try each order of the calls of Add and Done, as long as none can take
// the count below zero. That is so if each Done follows from an Add of its own.

// The state of a WaitGroup. Its count lies where the standard one has it.
const (
	unmatched = 1 // a Done has found no Add of its own, so every order matters
	task      = 1 << 32
	tasks     = 1<<64 - task
)

var (
	add           = rc11.Step{Verb: "Add", Effect: unless(unmatched, rc11.Writes, rc11.Raises)}
	done          = rc11.Step{Verb: "Done", Effect: unless(unmatched, rc11.Writes, rc11.Lowers)}
	unmatchedDone = rc11.Step{Verb: "Done"}
	wait          = rc11.Step{Verb: "Wait", Waits: "in %s.Wait", Effect: unless(tasks, rc11.Blocks, rc11.Reads), Joins: true}
)

type groupData struct {
	released rc11.Clock
	adds     []unmatchedAdd
	dones    rc11.Clock // their causes
	wakeUps  rc11.Clock // the causes of the Waits that may have had to sleep
}

type unmatchedAdd struct {
	causes rc11.Clock
	tasks  int
}

func (wg *WaitGroup) object(t *rc11.Thread) *rc11.Object {
	return t.ObjectIn(rc11.Cell{Addr: unsafe.Pointer(wg), Size: 8})
}

// Add adds delta to the count of tasks.
func (wg *WaitGroup) Add(delta int) {
	switch t := thread(wg); {
	case t == nil:
		(*sync.WaitGroup)(wg).Add(delta)
	case delta > 0:
		raise(t, wg.object(t), delta)
	case delta < 0:
		lower(t, wg.object(t), -delta)
	}
}

func raise(t *rc11.Thread, o *rc11.Object, n int) {
	before := t.Causes()
	d := step[groupData](t, &add, o)
	if !before.Includes(&d.wakeUps) { // the waiter could still be on its way out
		panic("sync: WaitGroup is reused before previous Wait has returned")
	}
	o.Set(o.State + uint64(n)*task)
	d.adds = append(d.adds, unmatchedAdd{t.Causes(), n})
}

func lower(t *rc11.Thread, o *rc11.Object, n int) {
	if data[groupData](o).match(t.Causes(), n) {
		t.Step(&done, o)
	} else {
		t.Step(&unmatchedDone, o)
		o.Set(o.State | unmatched)
	}
	if o.State/task < uint64(n) {
		panic("sync: negative WaitGroup counter")
	}
	o.Set(o.State - uint64(n)*task)
	d := data[groupData](o)
	d.dones.Join(new(t.Causes()))
	t.Release(&d.released)
}

// match claims n tasks from the latest calls of Add that are among the causes.
func (d *groupData) match(causes rc11.Clock, n int) bool {
	for i := len(d.adds) - 1; i >= 0 && n > 0; i-- {
		if a := &d.adds[i]; causes.Includes(&a.causes) {
			claimed := min(n, a.tasks)
			if n, a.tasks = n-claimed, a.tasks-claimed; a.tasks == 0 {
				d.adds = slices.Delete(d.adds, i, i+1)
			}
		}
	}
	return n == 0
}

// Done ends one task.
func (wg *WaitGroup) Done() { wg.Add(-1) }

// Go runs f as a task, in a new thread of the checker's if the caller is one.
func (wg *WaitGroup) Go(f func()) {
	if thread(wg) == nil {
		(*sync.WaitGroup)(wg).Go(f)
		return
	}
	wg.Add(1)
	t := rc11.Current()
	t.NoteFunc(f)
	t.Go(func(t *rc11.Thread) {
		defer func() { // f may also end in runtime.Goexit
			if r := recover(); r != nil {
				panic(r)
			}
			if t.Underway() {
				wg.Done()
			}
		}()
		f()
	})
}

// Wait waits until the count is zero.
func (wg *WaitGroup) Wait() {
	t := thread(wg)
	if t == nil {
		(*sync.WaitGroup)(wg).Wait()
		return
	}
	before := t.Causes()
	d := step[groupData](t, &wait, wg.object(t))
	if !before.Includes(&d.dones) {
		d.wakeUps.Join(new(t.Causes()))
	}
	t.Acquire(&d.released) // pairs with lower
}
