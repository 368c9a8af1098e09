// Package watchdog refuses a test whose threads wait, or whose other goroutines act, out of
// the checker's sight.
//
// Only one thread runs at a time, so a thread that waits for another by means that the
// checker cannot see waits for ever. The search therefore runs on a goroutine of its own,
// while the caller's looks now and then whether it has moved.
//
// The clock on the wall does not count, since the machine may be busy or the process
// suspended. A blocked thread is charged one tick for each look that finds it so, and a
// running one only the processor time that it has had.
package watchdog

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
)

const (
	ticksOfPatience = 30

	// benefitOfTheDoubt multiplies the patience where the thread may only be slow.
	benefitOfTheDoubt = 7
)

// A Watch guards one search. A nil Watch guards nothing.
type Watch struct {
	Config

	stirred   atomic.Bool // the search has moved since the last look
	abandoned atomic.Bool
	refusal   atomic.Pointer[string]

	mu      sync.Mutex
	threads map[int]int // by goroutine id
	keys    map[uintptr]bool
	started int // goroutines, by the search itself
	outsiders
}

// Config says what a Watch puts up with.
type Config struct {
	Patience time.Duration
	Noun     string // the word for a thread

	// Polls, if not nil, reports whether a line is in a loop that waits for what the checker cannot see.
	Polls func(file string, line int) bool

	// Rewritten says that the program's own channels, locks and go statements are modelled,
	// so that what the checker cannot see is in the standard library.
	Rewritten bool
}

// Strays is set once a search has been abandoned. Its threads cannot be ended, and one may yet wake.
var Strays atomic.Bool

// New returns a Watch for one call of Over.
func New(cfg Config) *Watch {
	return &Watch{Config: cfg, threads: map[int]int{}, keys: map[uintptr]bool{}}
}

// Stir notes that the search has moved.
func (w *Watch) Stir() {
	if w != nil && !w.stirred.Load() {
		w.stirred.Store(true)
	}
}

// Enrol notes that the calling goroutine plays the given thread, until it calls leave. If it
// is leaving in runtime.Goexit, the search starts one more goroutine to see it out.
func (w *Watch) Enrol(thread int) (leave func()) {
	if w == nil {
		return func() {}
	}
	id, key := thisGoroutine().id, callers.GoroutineKey()
	w.mu.Lock()
	defer w.mu.Unlock()
	w.threads[id], w.keys[key] = thread, true
	w.started++
	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		delete(w.threads, id)
		delete(w.keys, key)
		w.started++
	}
}

// IsThread reports whether the calling goroutine is enrolled.
func (w *Watch) IsThread() bool {
	if w == nil {
		return true
	}
	key := callers.GoroutineKey()
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.keys[key]
}

// StayIfAbandoned never returns once Over has given up on the search.
func (w *Watch) StayIfAbandoned() {
	if w != nil && w.abandoned.Load() {
		select {}
	}
}

func (w *Watch) refuse(format string, args ...any) {
	w.refusal.CompareAndSwap(nil, new(fmt.Sprintf(format, args...)))
}

// Refused reports whether the test cannot be checked.
func (w *Watch) Refused() bool { return w != nil && w.refusal.Load() != nil }

// A Verdict is what a Watch saw.
type Verdict struct {
	Refusal    string           // why the test cannot be checked, or ""
	Goroutines bool             // the process started some besides the threads
	Straggler  callers.Position // where one that a thread started still is, if any
}

// Over runs the search. If it refuses the test, the search may still be running.
func (w *Watch) Over(search func()) (v Verdict) {
	created := goroutinesCreated()
	returned := make(chan bool, 1)
	go func() {
		normally := false
		defer func() { returned <- normally }()
		search()
		normally = true
	}()
	if w.await(returned) && goroutinesCreated()-created > uint64(1+w.started) {
		v.Goroutines, v.Straggler = true, w.awaitOffspring()
	}
	if w.Refused() {
		v.Refusal = *w.refusal.Load()
	}
	return v
}

// await returns false if it abandons the search.
func (w *Watch) await(returned <-chan bool) bool {
	ticker := time.NewTicker(w.Patience / ticksOfPatience)
	defer ticker.Stop()
	var s stall
	for {
		select {
		case normally := <-returned:
			if !normally {
				runtime.Goexit() // as a thread did, perhaps in FailNow on the enclosing test
			}
			return true
		case <-ticker.C:
			if w.stirred.Swap(false) {
				s = stall{}
			} else if w.look(&s); w.Refused() {
				Strays.Store(true)
				w.abandoned.Store(true)
				return false
			}
		}
	}
}

// A stall is a time in which the search has not moved.
type stall struct {
	cpu           time.Duration // at the last look
	sure, doubted time.Duration // how long the thread has been seen to wait, and how long it may have
}

// look charges the running thread for one tick, and refuses the test if that is too many.
func (w *Watch) look(s *stall) {
	all := allGoroutines()
	g, thread, ok := w.runningThread(all)
	lines := g.program()
	if !ok || len(lines) == 0 {
		return
	}
	busy := 0
	for _, other := range all[1:] { // the first is the caller
		if other.wantsProcessor() {
			busy++
		}
	}
	charge, cpu := w.Patience/ticksOfPatience, cpuTime()
	if busy > 0 {
		charge = min(charge, (cpu-s.cpu)/time.Duration(busy))
	}
	s.cpu = cpu

	polling := slices.IndexFunc(lines, func(p callers.Position) bool { return w.Polls != nil && w.Polls(p.File, p.Line) })
	if polling < 0 && g.yields() {
		polling = 0
	}
	blocker := g.blockedOn()
	if polling >= 0 && blocker == "" || blocker != "" && busy == 0 && len(w.offspring(all, "sleep")) == 0 {
		s.sure += charge
	}
	if s.doubted += charge; s.sure < w.Patience && s.doubted < benefitOfTheDoubt*w.Patience {
		return
	}
	const cannotSee = "which the checker cannot see, so it never runs the thread that would end the wait"
	switch {
	case w.Rewritten && blocker != "":
		w.refuse("%s %d is blocked at %v on %s inside the standard library, which the checker cannot follow", w.Noun, thread, lines[0], blocker)
	case w.Rewritten:
		w.refuse("%s %d is at %v, and has run for too long without a step that the checker can see: "+
			"it computes, or waits for something outside the program", w.Noun, thread, lines[max(polling, 0)])
	case blocker == "a channel":
		w.refuse("thread %d is blocked at %v on a channel, %s. Wait with Thread.Join, with Wait on one of core's atomics, "+
			"or with the types of %s", thread, lines[0], cannotSee, standIns)
	case blocker != "":
		w.refuse("thread %d is blocked at %v on %s, %s. Import %s in place of sync", thread, lines[0], blocker, cannotSee, standIns)
	case polling >= 0:
		w.refuse("thread %d spins at %v on sync/atomic, a lock or an ordinary variable, %s. Spin on one of core's atomics",
			thread, lines[polling], cannotSee)
	default:
		w.refuse("thread %d is at %v, and has run for %v without an operation of core. If it waits for another thread, "+
			"the checker cannot see that: wait on one of core's atomics. If it is slow, move the work out of the body",
			thread, lines[0], benefitOfTheDoubt*w.Patience)
	}
}

var standIns = callers.Module + "modelcheck/sync"

// runningThread finds the one thread that is not suspended.
func (w *Watch) runningThread(all []goroutine) (g goroutine, thread int, ok bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, g := range all {
		if thread, ok := w.threads[g.id]; ok && !strings.HasPrefix(g.state, "coroutine") {
			return g, thread, true
		}
	}
	return goroutine{}, 0, false
}
