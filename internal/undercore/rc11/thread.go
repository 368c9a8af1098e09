package rc11

import (
	"iter"
	"runtime"
	"sync/atomic"
	"unsafe"
)

// A Thread is one thread of one execution. Only its own code may call its methods.
type Thread struct {
	x      *execution
	id     uint8
	resume func()
	stop   func()
	yield  func(struct{}) bool
	threadRun
}

// threadRun is the part of a Thread that starts from zero in each run.
type threadRun struct {
	body   func(*Thread)
	inside bool // body has been entered and not left
	state  state
	op     operation
	site   site // where op comes from
	events []*event

	hb       clock
	causes   clock
	fenced   message // what its fences have released, for its later writes to carry
	unfenced message // what its reads have brought, for its later fences to acquire
	moments  int

	postponedAt int // op may read only writes with this id or a later one
	spinState
	waitState
}

type state uint8

const (
	ready     state = iota
	postponed       // until a new write to op's location
	spinning
	waiting
	halted
	lingering // thread 0, until the others are done
	done
)

// unwinding is the panic that ends a thread whose execution is over.
type unwinding struct{}

// Current returns the thread that the calling goroutine is, or nil if it is none. It
// notes the caller's stack as the source of the thread's next operation.
func Current() *Thread {
	x := active.Load()
	if x == nil && !strays.Load() {
		return nil
	}
	s := hashStack(threadBase.Load())
	if s == 0 {
		return nil
	}
	if strays.Load() && (x == nil || !x.watch.isThread(goroutineKey())) {
		select {} // the watchdog gave up on this thread, and its search is over
	}
	t := x.running
	if t.site = s; x.tracer != nil {
		t.origin()
	}
	return t
}

// ID returns the thread's number: 0 for the body, then in the order of the Go calls.
func (t *Thread) ID() int { return int(t.id) }

// Go starts a thread. All that t has done happens before it.
func (t *Thread) Go(body func(*Thread)) *Thread {
	t.origin()
	e := t.perform(&operation{kind: spawn})
	if len(t.x.threads) == MaxThreads {
		t.Abort(Unsupported, "an execution can have at most %d threads", MaxThreads)
	}
	t.x.sharing.noteSpawn(t.x.threads)
	e.other = t.x.newThread(body)
	e.other.hb, e.other.causes = t.hb, t.causes
	return e.other
}

// Join waits for other to end. All that it did happens before Join returns.
func (t *Thread) Join(other *Thread) { t.perform(&operation{kind: join, other: other}) }

func (x *execution) newThread(body func(*Thread)) *Thread {
	t := x.threadPool.next()
	if t.x == nil {
		t.x, t.id = x, uint8(len(x.threads))
		next, stop := iter.Pull(t.serve)
		t.resume, t.stop = func() { next() }, stop
	}
	t.threadRun = threadRun{body: body, op: operation{kind: start}, events: t.events[:0]}
	x.threads = append(x.threads, t)
	return t
}

// serve is the coroutine, which plays this thread in every run.
func (t *Thread) serve(yield func(struct{}) bool) {
	t.yield = yield
	t.x.watch.enrol(t.id)
	for {
		t.live()
		if !yield(struct{}{}) {
			return
		}
	}
}

func (t *Thread) live() {
	defer func() {
		t.inside = false
		if r := recover(); r != nil && r != (unwinding{}) {
			t.x.watch.stayIfAbandoned()
			t.panicked(r)
		}
	}()
	t.inside = true
	t.adopt(t.link(option{}))
	t.enter()
	t.checkUnderway()
	t.op = operation{kind: finish}
	t.leaveLoop()
	t.adopt(t.link(option{}))
	t.state = done
	t.x.next = t.x.pick(t)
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
	bottom := stackMark{markFirst, markSecond + uint32(t.id)}
	t.body(t)
	t.x.watch.stayIfAbandoned()
	if t.id == 0 {
		t.outliveOthers()
	}
	keepOnStack(&bottom)
}

// perform carries out o when the thread's turn comes. In a loop that is repeating
// itself, it returns the earlier event that o repeats.
func (t *Thread) perform(o *operation) *event {
	t.checkUnderway()
	t.x.watch.stir()
	t.op = *o
	e := t.repeated(unsafe.Pointer(o))
	if e == nil {
		t.considerHalting()
		t.considerFairness()
		e = t.step()
	}
	t.paused, t.idle.steps = false, 0
	if t.observing && e.from != nil {
		t.observed = append(t.observed, e)
	}
	return e
}

func (t *Thread) step() (e *event) {
	if x := t.x; x.events.used >= x.MaxOperations {
		x.overLong = true
		t.Abort(Livelock, "no end after %d operations, which is the limit for one execution; thread %d is at %v. "+
			"If the test is meant to be this long, raise the limit with modelcheck.MaxOperations", x.MaxOperations, t.id, x.where(t.site))
	}
	t.checkInterrupted()
	for e == nil {
		t.awaitTurn()
		if t.op.loc != nil {
			e = t.access()
		} else {
			e = t.link(option{})
			t.adopt(e)
		}
	}
	t.postponedAt = 0
	return e
}

// awaitTurn returns when the scheduler picks this thread.
func (t *Thread) awaitTurn() {
	if next := t.x.pick(t); next != t {
		t.x.next = next
		if next != nil {
			t.yield(struct{}{})
		}
	}
	t.checkUnderway()
	t.state = ready
}

func (t *Thread) checkUnderway() {
	if t.x.outcome != underway {
		panic(unwinding{})
	}
}

func (t *Thread) checkInterrupted() {
	if t.x.interrupted.Load() {
		t.x.end(redundant)
		panic(unwinding{})
	}
}

func (t *Thread) considerHalting() {
	if t.x.Stop&(1<<t.id) == 0 || t.x.halted != nil {
		return
	}
	if n := t.x.path.arrive(t.tag()); n != nil {
		n.options, n.rare = append(n.options, option{place: 0}, option{place: 1}), true
	}
	if t.choose().place == 1 {
		t.state, t.x.halted = halted, t
		t.awaitTurn()
	}
}

func (t *Thread) tag() uint64 { return uint64(t.site)<<16 | uint64(t.op.kind)<<8 | uint64(t.id) }

func (t *Thread) choose() option {
	opt := t.x.path.choose()
	if t.x.path.diverged {
		t.diverge()
	}
	return opt
}
