package rc11

import (
	"cmp"
	"maps"
	"sync/atomic"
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
	path     path
	report   Report
	sites    siteTable
	watch    *watch // nil without Config.Patience

	interrupted atomic.Bool // Config.Context has ended
	everyRound  bool        // bounded spins are not cut
	cutSpin     site        // a bounded spin that was
	cutBusyLoop bool
	operations  int    // in all the runs so far
	fingerprint uint64 // of their sites
	sharing     sharing

	threadPool pool[Thread]
	events     pool[event]
	locations  table[location]
	plains     table[plain]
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
	spurious      int
	fairTurns     int
	asymmetric    bool // a Light or Heavy fence has run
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
		path:    path{budget: -1},
		sites:   siteTable{origins: map[site]*origin{}, seen: map[Site]bool{}, funcs: map[uintptr]bool{}},
		report:  Report{Code: map[Position]bool{}, endless: map[loopKey]endless{}},
		helpers: map[string]bool{},
	}
	x.MaxOperations = cmp.Or(cfg.MaxOperations, DefaultOperations)
	if cfg.Earlier != nil {
		maps.Copy(x.report.endless, cfg.Earlier.endless)
	}
	if cfg.Bounded || cfg.Random > 0 {
		x.strategy, x.path.budget = sampling, cfg.Preemptions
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
	return x.failure == nil && !x.interrupted.Load() && x.watch.refused() == nil
}

func (x *execution) execute(body func(*Thread)) {
	for again := true; again; again = x.outcome == repeat {
		x.path.rewind()
		if x.tracer != nil {
			*x.tracer = *newTracer(x.Source)
		}
		x.run = run{threads: x.threads[:0], seqCst: x.seqCst[:0], notifications: x.notifications[:0]}
		for x.next = x.newThread(body); x.next != nil; {
			x.running, x.next = x.next, nil
			x.running.resume()
		}
		x.unwind()
	}
	if x.mayGoOn() && x.path.depth < len(x.path.nodes) {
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
		x.running, main.body, main.op = main, (*Thread).cleanUp, operation{kind: start}
		main.resume()
	}
	x.noteSharing()
	x.watch.endRun(x)
	x.operations += x.events.used
	x.restoreMemory()
	x.threadPool.used, x.events.used = 0, 0
	x.locations.reset()
	x.plains.reset()
}

// close ends the coroutines. A run is still underway if a thread called runtime.Goexit.
func (x *execution) close() {
	x.end(redundant)
	for _, t := range x.threadPool.all {
		x.running = t
		t.stop()
	}
	x.restoreMemory()
}

// end settles the run's outcome. Each thread unwinds at its next operation.
func (x *execution) end(o outcome) {
	if x.outcome == underway {
		x.outcome = o
	}
}
