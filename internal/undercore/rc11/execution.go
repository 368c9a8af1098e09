package rc11

import (
	"cmp"
	"maps"
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/shadow"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/watchdog"
)

type strategy uint8

const (
	exhaustive strategy = iota // one thread order; reads are postponed
	sampling                   // any thread order; spinners and waiters are woken
)

// An execution is the state of one run, and what the search keeps from run to run.
type execution struct {
	Config
	strategy strategy
	path     choice.Path
	report   Report
	sites    siteTable
	budget   budget
	watch    *watchdog.Watch // nil without Config.Patience

	runningKey atomic.Uintptr // of the running thread's goroutine, if memory is watched

	interrupted   atomic.Bool // Config.Context has ended, or the Budget is long gone
	interruptedAt Position
	overLongAt    Position
	everyRound    bool // bounded spins are not cut
	cutSpin       site // a bounded spin that was
	cutBusyLoop   bool
	operations    int    // in all the runs so far
	fingerprint   uint64 // of their sites
	sharing       sharing

	threadPool pool[Thread]
	events     pool[event]
	locations  table[location]
	objects    table[Object]
	nameless   pool[Object]
	steps      pool[stepEvent]
	memory     shadow.Memory
	options    []choice.Option // of the last choice among threads
	helpers    map[string]bool // the functions that a failure does not name
	tracer     *tracer         // nil except in the run that describes a failure

	run
}

// run is the part of an execution that starts from zero.
type run struct {
	threads       []*Thread
	running, next *Thread
	seqCst        []*event
	notifications []*event
	contexts      []*cancelContext
	standingBack  []*Thread
	settled       int // the number of events when time last passed
	spinners      int // threads that have been set aside
	spurious      int
	weak          bool // an access has been weaker than SeqCst
	fairTurns     int
	timeDue       int  // fairTurns when time could last pass
	asymmetric    bool // a Light or Heavy fence has run
	alone         bool // thread 0 has joined all the others, so that its accesses can race with none
	racy          bool
	sitesSum      uint64
	overLong      bool    // it reached MaxOperations
	halted        *Thread // by Config.Stop
	cleanups      []func()
	outcome       outcome
	failure       *Failure
}

type outcome uint8

const (
	underway  outcome = iota
	completed         // or failed
	redundant         // other runs cover it
	repeat            // the same choices must run again
)

func newExecution(cfg Config) *execution {
	x := &execution{
		Config:  cfg,
		path:    choice.Path{Bound: -1},
		sites:   siteTable{origins: map[site]*origin{}, seen: map[Site]bool{}, funcs: map[uintptr]bool{}},
		report:  Report{Code: map[Position]bool{}, endless: map[loopKey]endless{}},
		helpers: map[string]bool{},
	}
	if x.Noun = cmp.Or(cfg.Noun, "thread"); cfg.Budget > 0 {
		x.MaxOperations = cmp.Or(x.MaxOperations, MostOperations)
	}
	x.MaxOperations = cmp.Or(x.MaxOperations, DefaultOperations)
	if cfg.Earlier != nil {
		maps.Copy(x.report.endless, cfg.Earlier.endless)
	}
	if cfg.Bounded || cfg.Random > 0 {
		x.strategy, x.path.Bound = sampling, cfg.Preemptions
	}
	return x
}

// count runs the current path, adds it to the report, and reports whether the search may go on.
func (x *execution) count(body func(*Thread)) bool {
	x.execute(body)
	x.report.Runs++
	x.fingerprint += x.sitesSum
	x.report.Racy = x.report.Racy || x.racy
	if x.outcome == completed {
		x.report.Executions++
		if x.halted != nil {
			x.report.Stopped++
			x.report.StoppedSet |= 1 << x.halted.id
		}
	}
	return x.mayGoOn()
}

func (x *execution) mayGoOn() bool {
	return x.failure == nil && !x.interrupted.Load() && !x.watch.Refused()
}

func (x *execution) execute(body func(*Thread)) {
	for again := true; again; again = x.outcome == repeat {
		x.path.Rewind()
		if x.tracer != nil {
			*x.tracer = *newTracer(x.Source)
		}
		x.run = run{threads: x.threads[:0], seqCst: x.seqCst[:0], notifications: x.notifications[:0]}
		x.alone = installed == nil // a Runtime wants to hear of every access
		for x.next = x.newThread(body); x.next != nil; {
			x.running, x.next = x.next, nil
			x.running.resume()
		}
		if x.tracer != nil && x.failure != nil {
			x.failure.Trace = x.formatTrace()
		}
		x.unwind()
	}
	if x.mayGoOn() && x.path.Depth < len(x.path.Nodes) {
		x.failure = x.divergence()
	}
}

// unwind ends the threads that are left, and gives back what the run used.
func (x *execution) unwind() {
	for _, t := range x.threads {
		if t.inside {
			x.running = t
			t.resume()
		}
	}
	for main := x.threads[0]; len(x.cleanups) > 0; {
		x.running, main.body, main.op, main.unwinds = main, (*Thread).cleanUp, operation{kind: start}, 0
		main.resume()
	}
	x.noteSharing()
	x.runningKey.Store(0)
	x.watch.EndRun(x.use)
	x.operations += x.events.used
	x.restoreMemory()
	x.threadPool.used, x.events.used, x.steps.used, x.nameless.used = 0, 0, 0, 0
	x.locations.reset()
	x.objects.reset()
	x.memory.Reset()
	if installed != nil && installed.AfterRun != nil {
		installed.AfterRun()
	}
}

// use says what the run did with the variable at p.
func (x *execution) use(p unsafe.Pointer) (used, written bool) {
	if l := x.locations.find(p); l != nil {
		return true, len(l.writes) > 1
	}
	if x.objects.find(p) != nil {
		return true, true
	}
	return x.memory.Used(p)
}

// close ends the coroutines. A run is still underway if a thread called runtime.Goexit.
func (x *execution) close() {
	x.end(redundant)
	for _, t := range x.threadPool.all {
		if x.running = t; t.stop != nil {
			t.stop()
		}
	}
	x.restoreMemory()
}

// end settles the run's outcome. Each thread unwinds at its next operation.
func (x *execution) end(o outcome) {
	if x.outcome == underway {
		x.outcome = o
	}
}
