package rc11

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
)

// Only one thread runs at a time, so a thread that waits for another by means that the
// checker cannot see waits for ever. The search therefore runs on a goroutine of its own,
// while the caller's looks now and then whether it has moved.
//
// The clock on the wall does not count, since the machine may be busy or the process
// suspended. A blocked thread is charged one tick for each look that finds it so, and a
// running one only the processor time that it has had.

const (
	ticksOfPatience = 30

	// benefitOfTheDoubt multiplies the patience where the thread may only be slow.
	benefitOfTheDoubt = 7
)

// A watch guards one search. Its methods do nothing on a nil watch.
type watch struct {
	patience time.Duration
	source   Source

	stirred   atomic.Bool // the search has moved since the last look
	abandoned atomic.Bool
	refusal   atomic.Pointer[Failure]
	keys      [MaxThreads]atomic.Uintptr // of the threads' goroutines

	mu      sync.Mutex
	threads map[int]uint8 // by goroutine id
	outsiders
}

// strays is set once a search has been abandoned. Its threads cannot be ended, and one may yet wake.
var strays atomic.Bool

func newWatch(cfg Config) *watch {
	return &watch{patience: cfg.Patience, source: cfg.Source, threads: map[int]uint8{}}
}

func (w *watch) stir() {
	if w != nil && !w.stirred.Load() {
		w.stirred.Store(true)
	}
}

// enrol notes that the calling goroutine plays the given thread.
func (w *watch) enrol(thread uint8) {
	if w == nil {
		return
	}
	w.keys[thread].Store(goroutineKey())
	w.mu.Lock()
	defer w.mu.Unlock()
	w.threads[thisGoroutine().id] = thread
}

func (w *watch) isThread(key uintptr) bool {
	if w == nil {
		return true
	}
	for i := range w.keys {
		if w.keys[i].Load() == key {
			return true
		}
	}
	return false
}

func (w *watch) stayIfAbandoned() {
	if w != nil && w.abandoned.Load() {
		select {}
	}
}

func (w *watch) refuse(format string, args ...any) {
	w.refusal.CompareAndSwap(nil, &Failure{Kind: Unsupported, Message: fmt.Sprintf(format, args...)})
}

func (w *watch) refused() *Failure {
	if w == nil {
		return nil
	}
	return w.refusal.Load()
}

// over runs the search, and returns why it is refused, or nil.
func (w *watch) over(x *execution, body func(*Thread)) *Failure {
	created := goroutinesCreated()
	returned := make(chan bool, 1)
	go func() {
		normally := false
		defer func() { returned <- normally }()
		x.explore(body)
		normally = true
	}()
	ticker := time.NewTicker(w.patience / ticksOfPatience)
	defer ticker.Stop()
	var s stall
	for {
		select {
		case normally := <-returned:
			if !normally {
				runtime.Goexit() // as a thread did, perhaps in FailNow on the enclosing test
			}
			if goroutinesCreated()-created > uint64(1+len(x.threadPool.all)) {
				x.report.Goroutines = true
				w.awaitOffspring(&x.report)
			}
			return w.refused()
		case <-ticker.C:
			if w.stirred.Swap(false) {
				s = stall{}
			} else if w.look(&s); w.refused() != nil {
				strays.Store(true)
				w.abandoned.Store(true)
				return w.refused()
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
func (w *watch) look(s *stall) {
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
	charge, cpu := w.patience/ticksOfPatience, cpuTime()
	if busy > 0 {
		charge = min(charge, (cpu-s.cpu)/time.Duration(busy))
	}
	s.cpu = cpu

	polling := slices.IndexFunc(lines, func(p Position) bool { return w.source != nil && w.source.Polls(p.File, p.Line) })
	blocker := g.blockedOn()
	if polling >= 0 && blocker == "" || blocker != "" && busy == 0 && len(w.offspring(all, "sleep")) == 0 {
		s.sure += charge
	}
	if s.doubted += charge; s.sure < w.patience && s.doubted < benefitOfTheDoubt*w.patience {
		return
	}
	const cannotSee = "which the checker cannot see, so it never runs the thread that would end the wait"
	switch {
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
			thread, lines[0], benefitOfTheDoubt*w.patience)
	}
}

var standIns = module + "modelcheck/sync"

// runningThread finds the one thread that is not suspended.
func (w *watch) runningThread(all []goroutine) (g goroutine, thread uint8, ok bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, g := range all {
		if thread, ok := w.threads[g.id]; ok && !strings.HasPrefix(g.state, "coroutine") {
			return g, thread, true
		}
	}
	return goroutine{}, 0, false
}
