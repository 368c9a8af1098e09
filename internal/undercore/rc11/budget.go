package rc11

import (
	"fmt"
	"math"
	"sync/atomic"
	"time"
)

// Progress says how far a search with a Budget has come.
type Progress struct {
	Phase      string
	Executions int
	Elapsed    time.Duration
}

// A budget divides Config.Budget among the phases of a search.
type budget struct {
	began, reported time.Time
	phase           string
	goOn            func(spent float64) bool // given the share of the budget that has gone
	expired         bool                     // the phase

	// hurried is set if the first run takes so long that it must be the search for cycles in
	// the SeqCst order. Accesses that would need one then keep to the latest write.
	hurried atomic.Bool
	hurry   *time.Timer
}

// spend searches exhaustively for as long as that may come to an end. What is left goes to
// the schedules with fewest preemptions, where most bugs show, and then to random ones.
func (x *execution) spend(body func(*Thread)) {
	x.budget.began = time.Now()
	if x.Bounded {
		if !x.phase("bounded", until(1), func() { x.search(body) }) {
			x.miss(fmt.Sprintf("its budget of %v ran out before it had tried every schedule with %s", x.Budget, preemptions(x.Preemptions)))
		}
		return
	}
	promising := func(spent float64) bool { return spent < 0.15 || spent < 0.7 && x.path.Covered() > 0.005 }
	x.budget.hurry = time.AfterFunc(x.Budget/4, func() { x.budget.hurried.Store(true) })
	defer x.budget.hurry.Stop()
	if x.phase("exhaustive", promising, func() { x.search(body) }) || x.failure != nil {
		return
	}
	covered, whole, part := fmt.Sprintf("%d executions of the exhaustive search", x.report.Executions), "", ""
	x.strategy, x.everyRound = sampling, false
	half := (1 + x.spent()) / 2
	for bound, finished := 0, true; finished && x.mayGoOn(); bound++ {
		before := x.report.Executions
		x.path.Reset()
		x.path.Bound = bound
		finished = x.phase(preemptions(bound), until(half), func() { x.enumerate(body, math.MaxInt) })
		if finished {
			whole = fmt.Sprintf(", every schedule with %s (%d)", preemptions(bound), x.report.Executions-before)
		} else {
			part = fmt.Sprintf(", %d of the schedules with %s", x.report.Executions-before, preemptions(bound))
		}
		finished = finished && x.path.OverBound
	}
	before := x.report.Executions
	x.phase("random", until(1), func() { x.sample(body, math.MaxInt) })
	x.miss(fmt.Sprintf("it could not end within its budget of %v, and covered %s, and %d random schedules",
		x.Budget, covered+whole+part, x.report.Executions-before))
}

func until(share float64) func(float64) bool {
	return func(spent float64) bool { return spent < share }
}

func preemptions(bound int) string {
	switch bound {
	case 0:
		return "no preemption"
	case 1:
		return "at most 1 preemption"
	}
	return fmt.Sprintf("at most %d preemptions", bound)
}

// phase reports whether search came to its end, or to a failure.
func (x *execution) phase(name string, goOn func(float64) bool, search func()) bool {
	if !x.mayGoOn() {
		return false
	}
	b := &x.budget
	b.phase, b.goOn, b.expired = name, goOn, false
	search()
	return !b.expired && !x.interrupted.Load()
}

// overrun is when a search is interrupted, in the middle of a run.
func (x *execution) overrun() time.Duration { return x.Budget + max(x.Budget/4, 3*time.Second) }

func (x *execution) spent() float64 { return float64(time.Since(x.budget.began)) / float64(x.Budget) }

// withinBudget is called between runs.
func (x *execution) withinBudget() bool {
	if x.budget.goOn == nil {
		return true
	}
	b := &x.budget
	if now := time.Now(); x.Progress != nil && now.Sub(b.reported) > 100*time.Millisecond {
		b.reported = now
		x.Progress(Progress{b.phase, x.report.Executions, now.Sub(b.began)})
	}
	if b.hurry != nil {
		b.hurry.Stop()
	}
	b.expired = !b.goOn(x.spent())
	return !b.expired
}
