package rc11

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/probe"
)

// A Report is the result of a search.
type Report struct {
	Executions int      // runs that reached their end, or failed
	Runs       int      // those, and the runs dropped because another covers them
	Stopped    int      // executions in which Config.Stop halted a thread
	StoppedSet uint16   // the threads that it halted
	Incomplete string   // why some executions may have been missed, or "" if none was
	Caveats    []string // the bounds and assumptions that even a complete search has
	Shared     bool     // two threads used one variable in some execution
	Racy       bool     // NonAtomic accesses raced in some execution
	Failure    *Failure // the first, which ends the search
	Sites      []Site

	// Code has lines that the threads ran, with false for those that only thread 0 did.
	Code map[Position]bool

	// Goroutines reports that the process started some besides the threads.
	Goroutines bool

	// LoadBuffering, if not zero, is a load that C++ may let read a write that the model does not.
	LoadBuffering Position

	endless     map[loopKey]endless
	spuriousCut bool
}

// Complete reports whether the search saw every execution.
func (r Report) Complete() bool { return r.Incomplete == "" }

// Miss adds a reason why the search is not complete.
func (r *Report) Miss(reason string) {
	if r.Incomplete == "" {
		r.Incomplete = reason
	} else if !strings.Contains(r.Incomplete, reason) {
		r.Incomplete += "; " + reason
	}
}

// Caveat adds a bound or an assumption.
func (r *Report) Caveat(text string) {
	if !slices.Contains(r.Caveats, text) {
		r.Caveats = append(r.Caveats, text)
	}
}

func (x *execution) miss(reason string) { x.report.Miss(reason) }

// Miss and Caveat add to the search's report.

func (t *Thread) Miss(reason string) { t.x.miss(reason) }
func (t *Thread) Caveat(text string) { t.x.report.Caveat(text) }

// String says how far the search went.
func (r Report) String() string {
	text := fmt.Sprintf("explored %d executions", r.Executions)
	if r.Executions == 1 {
		text = "explored 1 execution"
	}
	if r.Complete() {
		text += "; the search is complete"
	} else {
		text += "; the search is incomplete: " + r.Incomplete
	}
	if len(r.Caveats) > 0 {
		text += ", with these limits:\n- " + strings.Join(r.Caveats, "\n- ")
	}
	return text
}

// noteLimits adds to the report of a search that passed all that it left out or assumed.
func (x *execution) noteLimits() {
	r := &x.report
	caveat := func(format string, args ...any) { r.Caveat(fmt.Sprintf(format, args...)) }
	if x.watch != nil && !r.Shared && installed == nil {
		const nothingShared = "the threads shared nothing that the checker can see, which is only core's atomics, core.Plain and the types of modelcheck/sync"
		switch {
		case x.sharing.sideBySide:
			x.miss(nothingShared)
		case x.sharing.spawned: // the body may have done nothing but wait for its one thread
			caveat(nothingShared)
		default:
			caveat("the body started no thread with modelcheck.Go, so nothing ran concurrently")
		}
	}
	if x.watch != nil && !watching {
		caveat("it did not look at ordinary variables, only at core.Plain (go tool modelcheck looks at both)")
	}
	if r.spuriousCut {
		caveat("weak compare-exchanges fail spuriously up to a limit of %d in each execution (see modelcheck.SpuriousFailures)", x.Spurious)
	}
	if lines := r.endlessLoops(probe.Counts); lines != "" {
		x.miss(fmt.Sprintf("a loop at %s counts its rounds and was cut after %d operations, so what it does if it gives up was not explored "+
			"(core.Backoff paces a loop without counting)", lines, probe.Longest))
	}
	if lines := r.endlessLoops(probe.Slow); lines != "" {
		x.miss(fmt.Sprintf("a loop at %s is so slow that it was cut after a few rounds, so what it does if it gives up was not explored "+
			"(core.Backoff paces a loop without sleeping)", lines))
	}
	if lines := r.endlessLoops(probe.Endless); lines != "" {
		caveat("spinning is assumed to go on until a value changes, and never to give up (at %s)", lines)
	}
	if r.LoadBuffering != (Position{}) {
		caveat("load buffering is not modelled, and C++ may allow it for the load at %v", r.LoadBuffering)
	}
}

func (r *Report) endlessLoops(finding probe.Finding) string {
	places := map[Position]bool{}
	for _, e := range r.endless {
		if e.finding == finding {
			places[e.at] = true
		}
	}
	var lines []string
	for _, p := range slices.SortedFunc(maps.Keys(places), Position.Compare) {
		lines = append(lines, p.String())
	}
	return strings.Join(lines, ", ")
}

// sharing is what tells a concurrent test from one whose threads the checker cannot see meet.
type sharing struct {
	spawned    bool
	sideBySide bool // a thread was started while another besides the body was alive
}

func (s *sharing) noteSpawn(threads []*Thread) {
	s.spawned = true
	s.sideBySide = s.sideBySide || !threads[0].hasJoined(threads[1:])
}

func (x *execution) noteSharing() {
	x.report.Shared = x.report.Shared || x.memory.Shared || slices.ContainsFunc(x.locations.inUse(), (*location).shared)
}

func (l *location) shared() bool {
	return slices.ContainsFunc(l.accesses, func(e *event) bool { return e.thread != l.accesses[0].thread })
}
