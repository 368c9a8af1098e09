package rc11

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
)

var (
	oneAtATime sync.Mutex
	active     atomic.Pointer[execution]
)

// Explore runs body as thread 0, once for each execution. body must do the same
// whenever its operations return the same. Searches take turns.
func Explore(cfg Config, body func(*Thread)) Report {
	if Current() != nil {
		panic("modelcheck: a search cannot start inside another")
	}
	oneAtATime.Lock()
	defer oneAtATime.Unlock()
	x := newExecution(cfg)
	if cfg.Context != nil {
		x.interrupted.Store(cfg.Context.Err() != nil)
		defer context.AfterFunc(cfg.Context, func() { x.interrupted.Store(true) })()
	}
	if cfg.Patience > 0 {
		x.watch = newWatch(cfg)
	}
	active.Store(x)
	defer active.Store(nil)
	if x.watch == nil {
		x.explore(body)
	} else if refusal := x.watch.over(x, body); refusal != nil {
		return Report{Failure: refusal, Incomplete: "the test was refused"}
	}
	return x.report
}

func (x *execution) explore(body func(*Thread)) {
	defer x.close()
	if x.Replay != "" {
		x.replay(body)
	} else if x.search(body); x.watch != nil && x.Earlier == nil {
		x.checkRepeatable(body)
	}
	switch {
	case x.watch.refused() != nil:
	case x.interrupted.Load():
		x.miss(fmt.Sprint("it was interrupted: ", context.Cause(x.Context)))
		x.report.Failure = x.failure
	case x.failure != nil:
		x.report.Failure = x.describeFailure(body)
		x.report.Incomplete = "it stopped at the first failure"
	default:
		x.noteLimits()
	}
	x.report.Sites = x.sites.list()
}

func (x *execution) search(body func(*Thread)) {
	x.path.reset()
	x.everyRound, x.cutSpin = false, 0
	if x.Random > 0 {
		x.sample(body)
		return
	}
	x.enumerate(body, math.MaxInt)
	if x.failure == nil && x.cutSpin != 0 && !x.searchEveryRound(body) {
		x.miss(fmt.Sprintf("the spin at %v gives up after too many rounds to try each, so only the first two and giving up were explored", x.where(x.cutSpin)))
	}
}

// enumerate tries every path, and returns false if it gave up after about so many operations in all.
func (x *execution) enumerate(body func(*Thread), operations int) bool {
	for x.count(body) && x.path.advance() {
		if x.report.Runs == x.MaxRuns {
			x.miss(fmt.Sprintf("it reached its limit of %d runs", x.MaxRuns))
			break
		}
		if x.operations > operations {
			return false
		}
	}
	if x.path.overBudget {
		x.miss(fmt.Sprintf("it kept to a preemption bound of %d", x.Preemptions))
	}
	return true
}

// searchEveryRound searches again without skipping the middle rounds of bounded spins. That
// can take very much longer, so it returns false once it has done a few times the work.
func (x *execution) searchEveryRound(body func(*Thread)) bool {
	if x.MaxRuns > 0 && x.report.Runs >= x.MaxRuns {
		return false
	}
	const leastOperations = 500_000
	first := x.report
	x.path.reset()
	x.everyRound, x.report.Executions, x.report.Stopped = true, 0, 0
	if x.enumerate(body, 4*x.operations+leastOperations) && !x.overLong {
		return true
	}
	x.failure, x.report.Executions, x.report.Stopped, x.report.Incomplete = nil, first.Executions, first.Stopped, first.Incomplete
	return false
}

func (x *execution) sample(body func(*Thread)) {
	x.miss(fmt.Sprintf("it chose at random, from seed %d", x.Seed))
	x.path.random = rand.New(rand.NewPCG(x.Seed, 0))
	for run := range x.Random {
		x.path.nodes, x.path.calm = x.path.nodes[:0], [...]float64{0, 0.5, 0.8, 0.95}[run%4]
		if !x.count(body) || x.report.Runs == x.MaxRuns {
			break
		}
	}
}

// checkRepeatable makes a short search again and again. A body that depends on chance
// gives itself away when the same choices lead somewhere else, and a search of one or two
// runs would seldom see that.
func (x *execution) checkRepeatable(body func(*Thread)) {
	const (
		enoughRuns = 64
		slow       = 100 * time.Millisecond // a body that takes this long is not worth it
	)
	first, want := x.report, x.fingerprint
	if x.MaxRuns > 0 || x.Random > 0 { // the caller has said how many runs to make
		return
	}
	for runs, slowSearches := first.Runs, 0; runs < enoughRuns && slowSearches < 2 && x.mayGoOn(); runs += first.Runs {
		began := time.Now()
		x.fingerprint, x.report.Runs, x.report.Executions, x.report.Stopped = 0, 0, 0, 0
		if x.search(body); x.mayGoOn() && x.fingerprint != want {
			x.failure, x.path.diverged = x.divergence(), true
		}
		if time.Since(began) > slow {
			slowSearches++
		}
	}
}

func (x *execution) replay(body func(*Thread)) {
	x.miss("it replayed one execution")
	script, everyRound, ok := parseToken(x.Replay)
	if !ok {
		x.report.Failure = &Failure{Kind: Unsupported, Message: fmt.Sprintf("%q is not a replay token", x.Replay)}
		return
	}
	x.path.script, x.everyRound = script, everyRound
	if x.count(body) {
		for depth := range script {
			if depth >= x.path.depth || x.outcome == redundant {
				x.report.Failure = &Failure{Kind: Unsupported, Message: staleToken}
			}
		}
	}
}
