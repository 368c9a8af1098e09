// Package modelcheck runs a small concurrent test under the C++ memory model, once for
// each execution that the model allows: every way in which its threads can interleave, and
// every out-of-date value that a load may return. It finds the missing acquire or release
// that x86 hardware and the race detector never show.
//
// The code under test is your own, unchanged, as long as it synchronizes through package
// core. Put the tests in a file that starts with
//
//	//go:build modelcheck
//
// and run them with
//
//	go test -tags modelcheck
//
// [Test] checks assertions, data races, deadlocks and livelocks. A [History] adds
// linearizability, a [Suite] finds out which memory orders are needed, and [Stop] finds
// out whether code is lock-free. [The guide] applies all four to a small queue.
//
// # What the checker sees
//
// It sees core's atomics and fences, [github.com/fenceline-go/fenceline/core.Plain], and the locks of
// [github.com/fenceline-go/fenceline/modelcheck/sync]. Data races are found on a Plain,
// and not on ordinary variables. Start threads with [Go]. A test that uses a go statement,
// a channel, a standard lock or sync/atomic between its threads is refused, or its search
// is reported as incomplete, as far as the checker can detect that.
//
// Run the same tests with go tool modelcheck, and it sees all of those too, and finds races
// on ordinary variables. See [github.com/fenceline-go/fenceline/cmd/modelcheck].
//
// # The model
//
// The model is RC11, a precise version of the C++ one, with C++20's release sequences. It
// is exact for SeqCst accesses and fences mixed with weaker ones, and Consume counts as
// Acquire. It leaves out load buffering, in which a relaxed load reads a store that another
// thread makes only because of what follows that load. [The glossary] has the terms.
//
// [The guide]: https://github.com/fenceline-go/fenceline/blob/main/docs/modelcheck.md
// [The glossary]: https://github.com/fenceline-go/fenceline/blob/main/docs/glossary.md
package modelcheck

import (
	"context"
	"runtime"
	"testing"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A Result says how far a search went. The test's log says why a search is not complete,
// and lists the assumptions of one that is.
type Result struct {
	Executions int  // how many were explored
	Complete   bool // no execution was left out
}

// Test runs body once for each execution, and stops t with a trace at the first that
// fails an assertion, panics, has a data race, or leaves a thread waiting or spinning for
// ever. It also stops t if body does something that cannot be checked. Otherwise it logs
// and returns whether the search was complete: an incomplete search passes.
//
// body must create all the state that it uses, and do the same whenever its atomic
// operations return the same. An execution ends when all its threads have ended, and may
// have up to 10,000 operations (see [MaxOperations]).
//
// Without the modelcheck build tag nothing can be checked, so Test fails.
func Test(t testing.TB, body func(t *T), options ...Option) Result {
	t.Helper()
	return newSearch(body, options).mustPass(t)
}

// MustFail is the opposite of [Test]: it stops t unless some execution of body fails,
// and returns the report of that failure. Use it to show that a test catches a planted
// bug, or with [Stop] to show that an algorithm is not lock-free. A body that the checker
// refuses does not count as failing.
func MustFail(t testing.TB, body func(t *T), options ...Option) string {
	t.Helper()
	s := newSearch(body, options)
	if !s.run(t) {
		return ""
	}
	if s.report.Failure == nil {
		t.Fatalf("modelcheck: MustFail: no execution failed: %v", s.report)
		return ""
	}
	return s.report.Failure.String()
}

// A Thread is a thread of one execution.
type Thread struct{ thread *rc11.Thread }

// Go runs f in a new thread. All that the caller has done happens before f starts.
// It panics outside a [Test].
func Go(f func()) *Thread {
	t := current("Go")
	t.NoteFunc(f)
	return &Thread{t.Go(func(*rc11.Thread) { f() })}
}

// Join waits for the thread to end. All that the thread did happens before Join returns.
func (th *Thread) Join() { current("Thread.Join").Join(th.thread) }

// WithCancel returns a context whose cancellation is explored like an atomic store, at
// every moment at which it can come. Watch it with Err or with core's WaitContext, and
// not by receiving from Done. It panics outside a [Test].
func WithCancel() (context.Context, context.CancelFunc) { return current("WithCancel").WithCancel() }

func current(method string) *rc11.Thread {
	t := rc11.Current()
	if t == nil {
		if rc11.NoteOutsider(nil, false) {
			runtime.Goexit() // the test fails with a better message than a panic here would give
		}
		panic("modelcheck." + method + ": not called from a Test's body or from a thread started by Go")
	}
	return t
}
