package rc11

import (
	"fmt"
	"slices"
	"strings"
)

// A FailureKind says how an execution went wrong.
type FailureKind string

const (
	Assertion       FailureKind = "assertion failed"
	Panic           FailureKind = "panic"
	DataRace        FailureKind = "data race"
	Deadlock        FailureKind = "deadlock"
	LostWakeUp      FailureKind = "lost wake-up" // a deadlock in which a waiter's value has changed
	Livelock        FailureKind = "livelock"
	NotLinearizable FailureKind = "not linearizable"
	Skipped         FailureKind = "skipped"
	Unsupported     FailureKind = "cannot check this test" // a fault of the test, not of the code under it
)

// A Failure is an execution that went wrong.
type Failure struct {
	Kind    FailureKind
	Message string
	Stopped bool   // Config.Stop had halted a thread
	Trace   string // the execution, one operation a line
	Token   string // for Config.Replay
}

func (f *Failure) String() string {
	return strings.TrimSuffix(fmt.Sprintf("%s: %s\n%s", f.Kind, f.Message, f.Trace), "\n")
}

// Fail fails the execution. The thread runs on until its next operation.
func (t *Thread) Fail(message string) {
	if t.Underway() {
		t.x.fail(&Failure{Kind: Assertion, Message: fmt.Sprintf("thread %d at %v: %s", t.id, callerOrigin(t.x.helpers).Position, message)})
	}
}

// FailNow fails the execution, unless it has failed already, and ends the thread.
func (t *Thread) FailNow() {
	t.Fail("FailNow was called")
	panic(unwinding{})
}

// Failed reports whether the execution has failed.
func (t *Thread) Failed() bool { return t.x.failure != nil }

// Underway reports whether the execution has neither failed nor been dropped.
func (t *Thread) Underway() bool { return t.x.outcome == underway }

func (x *execution) fail(f *Failure) {
	if x.outcome == underway {
		if t := x.running; t.loop.round != nil && !t.loop.setAside {
			t.traceSkippedRounds()
		}
		f.Stopped = x.halted != nil
		x.failure, x.outcome = f, completed
	}
}

// Abort fails the execution, unless it has failed already, and ends the thread.
func (t *Thread) Abort(kind FailureKind, format string, args ...any) {
	t.x.fail(&Failure{Kind: kind, Message: fmt.Sprintf(format, args...)})
	panic(unwinding{})
}

// panicked must be called while the panic's frames are still on the stack.
func (t *Thread) panicked(value any) {
	t.x.fail(&Failure{Kind: Panic, Message: fmt.Sprintf("thread %d at %v: %v", t.id, callerOrigin(nil).Position, value)})
}

const repeatAdvice = "Create all its state inside the body, and keep time, randomness, map order, sync.Pool and go statements out of it"

const staleToken = "the replay token does not fit: the test, its options or the code under it have changed"

func (x *execution) divergence() *Failure {
	if x.Replay != "" {
		return &Failure{Kind: Unsupported, Message: staleToken}
	}
	return &Failure{Kind: Unsupported, Message: "it did something else when run again with the same choices. " + repeatAdvice}
}

func (t *Thread) diverge() {
	t.x.fail(t.x.divergence())
	panic(unwinding{})
}

func (x *execution) stuckFailure(stuck []*Thread) *Failure {
	kind := Deadlock
	var parts []string
	for _, t := range stuck {
		what := "waits for ever"
		switch {
		case t.state == spinning:
			what, kind = "spins for ever", Livelock
			if t.loop.counts {
				what = fmt.Sprintf("is still counting the rounds of a loop after %d operations, which is the limit for a spin", longProbe)
			}
		case t.state == waiting && slices.ContainsFunc(t.observed, func(r *event) bool { return r.write().value != r.loc.latest().value }):
			what, kind = "is never told that the value has changed", LostWakeUp
		case t.op.rule != nil:
			what = fmt.Sprintf("waits for ever in %s.%s", x.tracer.nameOf(t.op.key), t.op.rule.Method)
		case t.op.kind == lock:
			what = "waits for a mutex"
		case t.op.kind == join:
			what = fmt.Sprintf("waits for thread %d", t.op.other.id)
		}
		parts = append(parts, fmt.Sprintf("thread %d at %v %s", t.id, x.where(t.site), what))
	}
	if t := x.halted; t != nil {
		parts = append(parts, fmt.Sprintf("thread %d was stopped at %v", t.id, x.where(t.site)))
	}
	return &Failure{Kind: kind, Message: strings.Join(parts, "; ")}
}

// describeFailure runs the failing execution again, this time looking up source lines.
func (x *execution) describeFailure(body func(*Thread)) *Failure {
	first := x.failure
	if x.path.diverged || x.path.depth < len(x.path.nodes) {
		return x.divergence()
	}
	token := x.path.token(x.everyRound)
	x.tracer = newTracer(x.Source)
	x.execute(body)
	if x.failure == nil || x.failure.Kind != first.Kind {
		first.Message += " (this did not happen again with the same choices, so the test does not repeat itself. " + repeatAdvice + ")"
		return first
	}
	x.failure.Trace, x.failure.Token = x.tracer.String(), token
	return x.failure
}
