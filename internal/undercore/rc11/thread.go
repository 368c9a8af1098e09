package rc11

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/watchdog"
)

// A Thread is one thread of one execution. Only its own code may call its methods.
type Thread struct {
	x  *execution
	id int
	coroutine
	threadRun
}

// threadRun is the part of a Thread that starts from zero in each run.
type threadRun struct {
	body   func(*Thread)
	daemon bool
	local  any
	state  state
	op     operation
	site   site // where op comes from
	events []*event

	hb       Clock
	causes   Clock
	fenced   message // what its fences have released, for its later writes to carry
	unfenced message // what its reads have brought, for its later fences to acquire
	moments  int

	postponedAt int // op may read only writes with this id or a later one
	asleepAt    int // the number of events when it began to wait or was set aside
	unwinds     int
	spinState
	waitState
	stepState
	plainState
}

type state uint8

const (
	ready     state = iota
	postponed       // until a new write to op's location
	spinning
	waiting
	standingBack // until the others cannot move; see standBack
	idling       // in AwaitIdle
	halted
	lingering // thread 0, until the others are done
	done
)

// Current returns the thread that the calling goroutine is, or nil if it is none. It
// notes the caller's stack as the source of the thread's next operation.
func Current() *Thread {
	x := active.Load()
	if x == nil && !watchdog.Strays.Load() {
		return nil
	}
	s := callers.HashStack(threadBase.Load())
	if s == 0 {
		return nil
	}
	if watchdog.Strays.Load() && (x == nil || !x.watch.IsThread()) {
		select {} // the watchdog gave up on this thread, and its search is over
	}
	t := x.running
	if t.site = s; x.tracer != nil {
		t.origin()
	}
	return t
}

// ID returns the thread's number: 0 for the body, then in the order of the Go calls.
func (t *Thread) ID() int { return t.id }

// String returns "thread" and the number.
func (t *Thread) String() string { return fmt.Sprint(t.x.Noun, " ", t.id) }

// Local returns a variable for the caller's own use, which is nil at the start of each run.
func (t *Thread) Local() *any { return &t.local }

// Go starts a thread. All that t has done happens before it.
func (t *Thread) Go(body func(*Thread)) *Thread {
	other := t.spawn(body)
	t.x.sharing.noteSpawn(t.x.threads[:other.id])
	other.hb = t.hb
	return other
}

// GoDaemon starts a thread that may stay blocked for ever. Nothing happens before it.
func (t *Thread) GoDaemon(body func(*Thread)) *Thread {
	other := t.spawn(body)
	other.daemon = true
	return other
}

func (t *Thread) spawn(body func(*Thread)) *Thread {
	t.origin()
	e := t.perform(&operation{kind: spawn})
	e.other, t.x.alone = t.x.newThread(body), false
	e.other.causes = t.causes
	return e.other
}

// Join waits for other to end. All that it did happens before Join returns.
func (t *Thread) Join(other *Thread) {
	t.perform(&operation{kind: join, other: other})
	t.x.alone = watching && installed == nil && t.id == 0 && t.hasJoined(t.x.threads[1:])
}

// hasJoined reports whether all that the others will ever do happens before t's present.
func (t *Thread) hasJoined(others []*Thread) bool {
	return !slices.ContainsFunc(others, func(other *Thread) bool {
		return other.state != done || int(t.hb.At(other.id)) < len(other.events)
	})
}

// Alive counts the threads that have not ended, but for daemons.
func (t *Thread) Alive() (n int) {
	for _, other := range t.x.threads {
		if other.alive() {
			n++
		}
	}
	return n
}

func (t *Thread) alive() bool { return t.state != done && t.state != lingering && !t.daemon }

func (x *execution) newThread(body func(*Thread)) *Thread {
	t := x.threadPool.next()
	t.x, t.id = x, len(x.threads)
	events, objects := t.events[:0], t.objects[:0]
	t.threadRun = threadRun{}
	t.body, t.op.kind, t.events, t.objects = body, start, events, objects
	x.threads = append(x.threads, t)
	return t
}

// nextIndex is the index that the thread's next event will have.
func (t *Thread) nextIndex() uint32 { return uint32(len(t.events) + 1) }

// perform carries out o when the thread's turn comes. In a loop that is repeating
// itself, it returns the earlier event that o repeats.
func (t *Thread) perform(o *operation) *event {
	t.checkUnderway()
	t.x.watch.Stir()
	t.op = *o
	e := t.repeated(unsafe.Pointer(o))
	if e == nil {
		t.considerHalting()
		t.considerFairness()
		e = t.advance()
	}
	t.paused, t.pausedAt, t.accesses = false, nil, 0
	t.idle.Restart()
	if t.observing && e.from != nil {
		t.observed = append(t.observed, e)
	}
	return e
}

func (t *Thread) advance() (e *event) {
	if x := t.x; x.events.used >= x.MaxOperations {
		x.tooLong(t)
		t.unwind()
	}
	t.checkInterrupted()
	for e == nil {
		switch t.awaitTurn(); {
		case t.op.loc != nil:
			e = t.access()
		case t.op.kind == step:
			e = t.takeStep()
		default:
			e = t.link(choice.Option{})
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
		t.unwind()
	}
}

func (t *Thread) checkInterrupted() {
	if t.x.interrupted.Load() {
		t.x.interruptedAt = t.Where()
		t.x.end(redundant)
		t.unwind()
	}
}

func (t *Thread) considerHalting() {
	x := t.x
	if x.Stop == 0 || x.halted != nil || t.daemon || x.Stop&(1<<t.id) == 0 && (x.Stop != AnyThread || t.id == 0) {
		return
	}
	if n := x.path.Arrive(t.tag()); n != nil {
		n.Options, n.Rare = append(n.Options, choice.Option{Pick: 0}, choice.Option{Pick: 1}), true
	}
	if t.choose().Pick == 1 {
		t.state, x.halted = halted, t
		t.awaitTurn()
	}
}

// Choose returns each number from 0 to n-1, in different executions.
func (t *Thread) Choose(n int) int {
	if t.checkUnderway(); n <= 1 {
		return 0
	}
	t.leaveLoop()
	if t.effect = true; t.fair {
		return t.x.fairTurns % n
	}
	if node := t.x.path.Arrive(t.tag() + uint64(n)<<40); node != nil {
		for i := range n {
			node.Add(choice.Option{Pick: int32(i)})
		}
	}
	return int(t.choose().Pick)
}

func (t *Thread) tag() uint64 { return uint64(t.site)<<16 ^ uint64(t.id)<<8 ^ uint64(t.op.kind) }

func (t *Thread) choose() choice.Option {
	opt := t.x.path.Choose()
	if t.x.path.Diverged {
		t.diverge()
	}
	return opt
}

// A Moment is a point between two operations of a thread, in one execution.
type Moment struct {
	thread, serial int
	seen           Clock
}

// Now returns the thread's present moment. It adds nothing to the execution.
func (t *Thread) Now() Moment {
	t.moments++
	return Moment{t.id, t.moments, t.hb}
}

// HappensBefore reports whether m happens before n. A call happens before another
// if the moment after its return happens before the moment before the other starts.
func (m *Moment) HappensBefore(n Moment) bool {
	if m.thread == n.thread {
		return m.serial < n.serial
	}
	return n.seen.At(m.thread) > m.seen.At(m.thread)
}
