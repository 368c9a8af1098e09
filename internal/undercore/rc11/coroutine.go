package rc11

import (
	"iter"
	"math"
	"runtime"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/probe"
)

// A coroutine plays one thread in every run, until that calls runtime.Goexit.
type coroutine struct {
	next  func() (struct{}, bool)
	stop  func()
	yield func(struct{}) bool
	key   uintptr // of its goroutine

	inside  bool // the thread's body has been entered and not left
	exiting bool // the checker has called runtime.Goexit
	spent   bool // it is at the end of a Goexit, which will spread to whoever resumes it
}

// resume runs the thread until it hands over to another.
func (t *Thread) resume() {
	if t.next == nil {
		t.next, t.stop = iter.Pull(t.serve)
	} else if watching {
		t.x.runningKey.Store(t.key)
	}
	if t.next(); t.spent {
		go t.stop()
		t.coroutine = coroutine{}
	}
}

func (t *Thread) serve(yield func(struct{}) bool) {
	t.yield, t.key = yield, callers.GoroutineKey()
	t.x.runningKey.Store(t.key)
	leave, stopped := t.x.watch.Enrol(t.id), false
	defer func() {
		if !stopped && (installed != nil || t.exiting) { // otherwise a Goexit ends the search
			t.afterGoexit()
			leave()
			t.x.runningKey.Store(0)
			t.spent = true
			yield(struct{}{})
		}
	}()
	for !stopped {
		t.live()
		stopped = !yield(struct{}{})
	}
}

func (t *Thread) live() {
	defer t.catch()
	t.inside = true
	t.adopt(t.link(choice.Option{}))
	t.enter()
	t.finish()
}

func (t *Thread) afterGoexit() {
	defer t.catch()
	t.inside, t.unwinds = true, math.MinInt
	t.x.watch.StayIfAbandoned()
	if t.id == 0 {
		t.outliveOthers()
	}
	t.finish()
}

func (t *Thread) catch() {
	t.inside = false
	if r := recover(); r != nil && !Unwinding(r) {
		t.x.watch.StayIfAbandoned()
		t.panicked(r)
	}
}

// threadBase is the return address that marks the bottom of a thread's own stack.
var threadBase atomic.Uintptr

//go:noinline
func (t *Thread) enter() {
	if threadBase.Load() == 0 {
		var pc [1]uintptr
		runtime.Callers(2, pc[:])
		threadBase.Store(pc[0])
	}
	var bottom probe.Mark
	bottom.Set(t.id)
	if t.id == 0 && installed != nil && installed.BeforeRun != nil && t.Underway() {
		installed.BeforeRun(t)
	}
	t.body(t)
	t.x.watch.StayIfAbandoned()
	if t.id == 0 {
		t.outliveOthers()
	}
	bottom.Erase()
}

func (t *Thread) finish() {
	t.checkUnderway()
	t.op = operation{kind: finish}
	t.leaveLoop()
	t.adopt(t.link(choice.Option{}))
	t.state = done
	t.x.next = t.x.pick(t)
}

// unwinding is the panic that ends a thread whose execution is over.
type unwinding struct{}

// Unwinding reports whether a recovered value is the panic with which the checker ends a thread.
func Unwinding(recovered any) bool { return recovered == unwinding{} }

// unwind ends the thread. A panic is much cheaper than Goexit, but a worker may recover
// from it and try again, for ever.
func (t *Thread) unwind() {
	const mostPanics = 20
	if t.unwinds++; t.unwinds > mostPanics {
		t.exiting = true
		runtime.Goexit()
	}
	panic(unwinding{})
}

// Cleanup has thread 0 call f after all the threads have ended, last added first. If the
// run fails or is dropped, f is called all the same, and ends at its first operation.
func (t *Thread) Cleanup(f func()) { t.x.cleanups = append(t.x.cleanups, f) }

// outliveOthers keeps thread 0 for the cleanups, which any thread may still add.
func (t *Thread) outliveOthers() {
	for {
		t.checkUnderway()
		t.op, t.site = operation{kind: finish}, 0
		t.leaveLoop()
		t.state, t.fair = lingering, false
		t.awaitTurn()
		if len(t.x.cleanups) == 0 {
			return
		}
		t.AcquireAll()
		t.followAll()
		t.cleanUp()
	}
}

func (t *Thread) cleanUp() {
	for x := t.x; len(x.cleanups) > 0; {
		last := len(x.cleanups) - 1
		f := x.cleanups[last]
		x.cleanups = x.cleanups[:last]
		f()
	}
}
