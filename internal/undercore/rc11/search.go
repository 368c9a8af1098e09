package rc11

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/watchdog"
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
	if cfg.Budget > 0 {
		defer time.AfterFunc(x.overrun(), func() { x.interrupted.Store(true) }).Stop()
	}
	if cfg.Patience > 0 {
		x.watch = watchdog.New(watchdog.Config{Patience: cfg.Patience, Noun: x.Noun, Rewritten: installed != nil})
		if cfg.Source != nil && installed == nil {
			x.watch.Polls = cfg.Source.Polls
		}
	}
	active.Store(x)
	defer active.Store(nil)
	if x.watch == nil {
		x.explore(body)
		return x.report
	}
	verdict := x.watch.Over(func() { x.explore(body) })
	if verdict.Refusal != "" {
		return Report{Failure: &Failure{Kind: Unsupported, Message: verdict.Refusal}, Incomplete: "the test was refused"}
	}
	if x.report.Goroutines = verdict.Goroutines; verdict.Straggler != (Position{}) && x.report.Failure == nil {
		x.miss(fmt.Sprintf("a goroutine that the checker did not start is still at %v; use modelcheck.Go", verdict.Straggler))
	}
	return x.report
}

// NoteOutsider is for a goroutine that is no thread to call before it uses the variable
// at p, which may be nil. It reports whether the goroutine was started by a thread, in
// which case the search is refused.
func NoteOutsider(p unsafe.Pointer, writes bool) (refused bool) {
	x := active.Load()
	return x != nil && x.watch != nil && x.watch.NoteOutsider(p, writes)
}

func (x *execution) explore(body func(*Thread)) {
	defer x.close()
	switch {
	case x.Replay != "":
		x.replay(body)
	case x.Budget > 0:
		x.spend(body)
	default:
		if x.search(body); x.watch != nil && x.Earlier == nil {
			x.checkRepeatable(body)
		}
	}
	cancelled := x.Context != nil && x.Context.Err() != nil && x.interrupted.Load()
	switch {
	case x.watch.Refused():
	case cancelled:
		x.miss(fmt.Sprint("it was interrupted: ", context.Cause(x.Context)))
		x.report.Failure = x.failure
	case x.failure != nil:
		x.interrupted.Store(false)
		x.report.Failure = x.describeFailure(body)
		x.report.Incomplete, x.report.Caveats = "it stopped at the first failure", nil
	case x.report.Executions == 0 && x.overLongAt != Position{}:
		x.report.Failure = &Failure{Kind: Unsupported, Message: fmt.Sprintf(
			"it had not ended after %d operations, and was at %v. It is too long to check, or never ends", x.MaxOperations, x.overLongAt)}
	case x.report.Executions == 0 && x.interruptedAt != Position{}:
		x.report.Failure = &Failure{Kind: Unsupported, Message: fmt.Sprintf(
			"it had not ended once when its budget of %v ran out, and was at %v", x.Budget, x.interruptedAt)}
	default:
		if x.interrupted.Load() {
			x.miss("its last execution was cut for lack of time")
		}
		x.noteLimits()
	}
	x.report.Sites = x.sites.list()
}

func (x *execution) search(body func(*Thread)) {
	x.path.Reset()
	x.everyRound, x.cutSpin = false, 0
	if x.Random > 0 {
		x.miss(fmt.Sprintf("it chose at random, from seed %d", x.Seed))
		x.sample(body, x.Random)
		return
	}
	x.enumerate(body, math.MaxInt)
	if x.mayGoOn() && !x.budget.expired && x.cutSpin != 0 && !x.searchEveryRound(body) {
		x.miss(fmt.Sprintf("the spin at %v gives up after too many rounds to try each, so only the first two and giving up were explored", x.where(x.cutSpin)))
	}
}

// enumerate tries every path, and returns false if it gave up after about so many operations in all.
func (x *execution) enumerate(body func(*Thread), operations int) bool {
	for x.count(body) && x.path.Advance() {
		if x.report.Runs == x.MaxRuns {
			x.miss(fmt.Sprintf("it reached its limit of %d runs", x.MaxRuns))
			break
		}
		if x.operations > operations || !x.withinBudget() {
			return false
		}
	}
	if x.path.OverBound && x.Bounded {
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
	x.path.Reset()
	x.everyRound, x.report.Executions, x.report.Stopped = true, 0, 0
	if x.enumerate(body, 4*x.operations+leastOperations) && !x.overLong {
		return true
	}
	x.budget.expired = false
	x.failure, x.report.Executions, x.report.Stopped, x.report.Incomplete = nil, first.Executions, first.Stopped, first.Incomplete
	return false
}

func (x *execution) sample(body func(*Thread), runs int) {
	x.path.Random = rand.New(rand.NewPCG(x.Seed, 0))
	for run := range runs {
		x.path.Nodes, x.path.Calm = x.path.Nodes[:0], [...]float64{0, 0.5, 0.8, 0.95}[run%4]
		if !x.count(body) || x.report.Runs == x.MaxRuns || !x.withinBudget() {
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
			x.failure, x.path.Diverged = x.divergence(), true
		}
		if time.Since(began) > slow {
			slowSearches++
		}
	}
}

// The start of a token says which of a Config's searches it is from.
const usualToken, everyRoundToken, sampledToken = "v1", "v1r", "v1s"

func (x *execution) tokenStart() string {
	switch {
	case x.everyRound:
		return everyRoundToken
	case x.strategy == sampling && !x.Bounded && x.Random == 0:
		return sampledToken
	}
	return usualToken
}

func (x *execution) replay(body func(*Thread)) {
	x.miss("it replayed one execution")
	start, script := choice.ParseToken(x.Replay)
	if start == sampledToken && x.Budget > 0 {
		x.strategy = sampling
	} else if start != usualToken && start != everyRoundToken {
		x.report.Failure = &Failure{Kind: Unsupported, Message: fmt.Sprintf("%q is not a replay token", x.Replay)}
		return
	}
	x.path.Script, x.everyRound, x.tracer = script, start == everyRoundToken, newTracer(x.Source)
	if x.count(body) {
		for depth := range script {
			if depth >= x.path.Depth || x.outcome == redundant {
				x.report.Failure = &Failure{Kind: Unsupported, Message: staleToken}
			}
		}
	}
}
