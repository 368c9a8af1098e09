// Package measure runs a workload's contenders in interleaved rounds, and judges
// the library's result against its best peer's.
package measure

import (
	"fmt"
	"path"
	"regexp"
	"slices"
	"time"
)

// Ours is the name of the library's contender.
const Ours = "fenceline"

// A Workload is one job that several contenders each do in their own way.
type Workload struct {
	Name       string      // slash-separated, without spaces
	Section    string      // the table that it appears in
	Headline   string      // if set, its label in the table that opens the report
	Contenders []Contender // ours comes first
	Metrics    []Metric    // each is a row of the table
	Default    bool        // whether it is in the short run

	Procs    int // GOMAXPROCS while it runs; 0 leaves that alone
	MinOps   int // fewer operations than this would not reach a steady state
	FixedOps int // if set, the size of every sample, in place of calibration
	Stretch  int // if set, multiplies the time given to each contender
	Rounds   int // if set, fewer rounds than usual
}

// Timed returns a workload that measures the time per operation.
func Timed(section, name string, contenders ...Contender) Workload {
	return Workload{Name: name, Section: section, Contenders: contenders, Metrics: []Metric{{Unit: TimePerOp}}}
}

// OnOneProcessor returns w with GOMAXPROCS at 1.
func (w Workload) OnOneProcessor() Workload {
	w.Name += "/procs=1"
	w.Procs = 1
	return w
}

// Matches reports whether pattern matches the name of w or of one of its rows.
func (w Workload) Matches(pattern *regexp.Regexp) bool {
	return pattern.MatchString(w.Name) ||
		slices.ContainsFunc(w.Metrics, func(m Metric) bool { return pattern.MatchString(path.Join(w.Name, m.Name)) })
}

// Option returns the part of a workload's name that gives a setting, or nothing
// if the setting has its usual value.
func Option[T comparable](key string, value, usual T) string {
	if value == usual {
		return ""
	}
	return fmt.Sprintf("/%s=%v", key, value)
}

// UpTo returns numbers of goroutines: those in base, the powers of two from 8
// up to limit, and limit itself. It widens the matrix on a larger machine.
func UpTo(limit int, base ...int) []int {
	counts := slices.Clone(base)
	for n := 8; n < limit; n *= 2 {
		counts = append(counts, n)
	}
	if limit > 1 {
		counts = append(counts, limit)
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}

// A Func takes one sample: it does about n operations and checks their outcome.
type Func func(n int) (Sample, error)

// A Contender is one implementation of a workload.
type Contender struct {
	Name string
	Run  Func
	// Prepare takes the place of Run where state is too large to build for each
	// sample. It builds the state, and returns the Func that uses it.
	Prepare func() Func
	// Reference marks a contender that is shown for scale and is not a peer.
	Reference bool
	// Control marks a reference that does just what the best peer does; see [Control].
	Control bool
}

// Control returns a second copy of a row's only peer. The row gets a verdict only if the
// two come out level, which shows that a difference is more than the machine's noise.
func Control(name string, run Func) Contender {
	return Contender{Name: name, Run: run, Reference: true, Control: true}
}

// Entry returns the contender with the given name and Func.
func Entry(name string, run Func) Contender { return Contender{Name: name, Run: run} }

// Ready returns the Func that takes c's samples.
func (c Contender) Ready() Func {
	if c.Prepare != nil {
		return c.Prepare()
	}
	return c.Run
}

// A Metric is a quantity that a workload measures. Lower is always better.
type Metric struct {
	Name string // extends the workload's name; may be empty
	Unit Unit
}

// A Unit says what a metric's values mean, spelled as benchstat reads it.
type Unit string

// The units of the metrics.
const (
	TimePerOp Unit = "ns/op"
	Time      Unit = "ns"
	Bytes     Unit = "B"
	CPU       Unit = "%core"
	Stalls    Unit = "%stalled"
	Factor    Unit = "slowest/fastest"
)

// A Sample is the outcome of one run of one contender.
type Sample struct {
	Ops     int
	Elapsed time.Duration
	Allocs  uint64    // heap objects that the process allocated meanwhile
	Values  []float64 // one for each metric
	Note    string    // a condition that was settled only at run time
}

// AllocsPerOp returns the mean number of allocations in an operation.
func (s Sample) AllocsPerOp() float64 { return float64(s.Allocs) / float64(s.Ops) }
