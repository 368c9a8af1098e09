package rc11

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/probe"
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
		t.x.fail(&Failure{Kind: Assertion, Message: fmt.Sprintf("%v at %v: %s", t, t.Where(), message)})
	}
}

// FailNow fails the execution, unless it has failed already, and ends the thread.
func (t *Thread) FailNow() {
	t.Fail("FailNow was called")
	t.unwind()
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
	t.unwind()
}

// panicked must be called while the panic's frames are still on the stack.
func (t *Thread) panicked(value any) {
	t.x.fail(&Failure{Kind: Panic, Message: fmt.Sprintf("%v at %v: %v", t, withCaller(callers.Program().Call(nil)), value)})
}

// tooLong ends a run in which t has gone past the limit on operations.
func (x *execution) tooLong(t *Thread) {
	if x.overLong = true; x.Budget == 0 {
		x.fail(&Failure{Kind: Livelock, Message: fmt.Sprintf("no end after %d operations, which is the limit for one execution; %v is at %v. "+
			"If the test is meant to be this long, raise the limit with modelcheck.MaxOperations", x.MaxOperations, t, x.where(t.site))})
		return
	}
	if x.overLongAt == (Position{}) {
		x.overLongAt = cmp.Or(x.where(t.site), callers.Here(), x.lastLine())
		x.miss(fmt.Sprintf("an execution had not ended after %d operations, and was cut at %v", x.MaxOperations, x.overLongAt))
	}
	x.end(redundant)
}

// lastLine returns where some thread is, for a daemon that has no line of its own.
func (x *execution) lastLine() (at Position) {
	for _, t := range x.threads {
		if t.alive() {
			at = cmp.Or(x.where(t.site), at)
		}
	}
	return at
}

func repeatAdvice() string {
	if installed != nil && installed.Advice != "" {
		return installed.Advice
	}
	return "Create all its state inside the body, and keep time, randomness, map order, sync.Pool and go statements out of it"
}

const staleToken = "the replay token does not fit: the test, its options or the code under it have changed"

func (x *execution) divergence() *Failure {
	if x.Replay != "" {
		return &Failure{Kind: Unsupported, Message: staleToken}
	}
	return &Failure{Kind: Unsupported, Message: "it did something else when run again with the same choices. " + repeatAdvice()}
}

func (t *Thread) diverge() {
	t.x.fail(t.x.divergence())
	t.unwind()
}

func (x *execution) stuckFailure(stuck []*Thread) *Failure {
	kind := Deadlock
	var parts []string
	for _, t := range stuck {
		what := "waits for ever"
		switch {
		case t.state == spinning:
			what, kind = "spins for ever", Livelock
			if t.loop.finding == probe.Counts {
				what = fmt.Sprintf("is still counting the rounds of a loop after %d operations, which is the limit for a spin", probe.Longest)
			} else if t.loop.finding == probe.Slow {
				return &Failure{Kind: Unsupported, Message: fmt.Sprintf("%v polls at %v, so slowly that the checker cannot tell "+
					"whether it would ever give up. Pause with core.Backoff, and not with time.Sleep", t, x.where(t.site))}
			}
		case t.state == waiting && slices.ContainsFunc(t.observed, func(r *event) bool { return r.write().value != r.loc.latest().value }):
			what, kind = "is never told that the value has changed", LostWakeUp
		case t.op.rule != nil:
			what = fmt.Sprintf("waits for ever in %s.%s", x.nameOf(t.op.key), t.op.rule.Method)
		case t.op.kind == step || t.op.kind == park:
			what = strings.TrimSpace(what + " " + strings.ReplaceAll(t.waits, "%s", x.namesOf(t.objects)))
		case t.op.kind == lock:
			what = "waits for a mutex"
		case t.op.kind == join:
			what = fmt.Sprint("waits for ", t.op.other)
		}
		parts = append(parts, fmt.Sprintf("%v at %v %s", t, x.whereAndWhence(t.site), what))
	}
	if t := x.halted; t != nil {
		parts = append(parts, fmt.Sprintf("%v was stopped at %v", t, x.where(t.site)))
	}
	return &Failure{Kind: kind, Message: strings.Join(parts, "; ")}
}

// describeFailure runs the failing execution again, this time looking up source lines.
func (x *execution) describeFailure(body func(*Thread)) *Failure {
	first := x.failure
	if installed != nil && !x.path.Diverged && (first.Kind == Unsupported || first.Kind == Skipped) {
		return first // it needs no trace, and may be about what differs from run to run
	}
	if x.path.Diverged || x.path.Depth < len(x.path.Nodes) {
		return x.divergence()
	}
	token := x.path.Token(x.tokenStart())
	if x.tracer == nil {
		x.tracer = newTracer(x.Source)
		x.execute(body)
	}
	if x.failure == nil || x.failure.Kind != first.Kind {
		first.Message += " (this did not happen again with the same choices, so the test does not repeat itself. " + repeatAdvice() + ")"
		x.failure = first
	}
	x.failure.Token = token
	return x.failure
}
