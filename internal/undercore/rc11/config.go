package rc11

import (
	"context"
	"time"
)

// Config says how to search. The zero value is an exhaustive search.
type Config struct {
	// Spurious is how many weak compare-exchanges may fail for no reason in one execution.
	Spurious int

	// Bounded keeps to the executions with at most Preemptions departures from the
	// plainest one: a switch from a thread that could go on, an access that passes
	// over the latest write, or a spurious failure.
	Bounded     bool
	Preemptions int

	// Random, if positive, makes that many runs with choices drawn from Seed.
	Random int
	Seed   uint64

	// MaxRuns, if positive, ends the search early.
	MaxRuns int

	// MaxOperations, if positive, replaces DefaultOperations.
	MaxOperations int

	// Context, if not nil, ends the search when it ends, even inside an execution.
	Context context.Context

	// Budget, if positive, is the time for the search. One that cannot be exhaustive in
	// that time turns to bounded and random ones (budget.go). The program is then taken for
	// an ordinary test: a run that reaches MaxOperations is only long, and no livelock.
	Budget   time.Duration
	Progress func(Progress) // unless nil, is called between its runs, ten times a second

	// Noun, if not "", replaces the word "thread" in a report.
	Noun string

	// Patience, if positive, guards against what the model cannot see. A goroutine that
	// is no thread may not take part, a thread may not block for longer than this
	// (package watchdog), and a short search is repeated to see that it does the same.
	Patience time.Duration

	// Source, if not nil, makes traces and refusals more exact.
	Source Source

	// Replay makes the one run that a Failure's Token names. The rest of the Config
	// must be the same as when it failed.
	Replay string

	// Stop is a set of threads, with bit n for thread n. Each is also tried halted for
	// ever before each of its steps, one thread in an execution. If the others then
	// cannot finish, the failure is a Deadlock or a Livelock with Stopped set. Waiting
	// to join the halted thread does not count.
	Stop uint16

	// ListSites fills Report.Sites, and Weaken changes some of those sites.
	ListSites bool
	Weaken    []Weakening

	// Earlier, if not nil, is the report of a search of the same body. Its spin loops
	// are not probed again, and the search is not repeated.
	Earlier *Report
}

// MaxThreads is how many threads Config.Stop can name. An execution may have any number.
const MaxThreads = 16

// AnyThread is the Config.Stop of every thread but the body.
const AnyThread = 1<<MaxThreads - 2

// Limits on the operations of one execution.
const (
	DefaultOperations = 10_000
	MostOperations    = 200_000 // and the default with a Budget
)

// A Source reads the source code of the program under test.
type Source interface {
	// Receivers returns the operands of the calls of method on a line, in the order of the calls.
	Receivers(file string, line int, method string) []string

	// Polls reports whether the line is in a loop that waits for a variable that the
	// checker cannot see.
	Polls(file string, line int) bool

	// Awaits reports whether the call of method on a line is all that a loop does, but for a
	// last call on the line pause. A bare loop has no such call, or one that is known to be idle.
	Awaits(file string, line int, method string) (pause int, bare, ok bool)

	// Loops returns at least the number of loops around a line, in its own function.
	Loops(file string, line int) int
}
