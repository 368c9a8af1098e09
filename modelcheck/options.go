package modelcheck

import (
	"fmt"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// An Option changes how [Test] searches. With none, the search is exhaustive.
type Option struct{ apply func(*rc11.Config) }

// Preemptions keeps the search to the executions with at most n surprises. A surprise is
// a switch away from a thread that could go on, an access that passes over the latest
// store, or a spurious failure. Most bugs need only two or three.
func Preemptions(n int) Option {
	mustBeAtLeast(0, n, "Preemptions")
	return Option{func(c *rc11.Config) { c.Bounded, c.Preemptions = true, n }}
}

// Random makes the given number of runs with random choices, the same for the same seed.
// It suits tests too large for any other search, and is never complete.
func Random(runs int, seed uint64) Option {
	mustBeAtLeast(1, runs, "Random")
	return Option{func(c *rc11.Config) { c.Random, c.Seed = runs, seed }}
}

// SpuriousFailures lets up to n weak compare-exchanges fail for no reason in each
// execution. The default is 1.
func SpuriousFailures(n int) Option {
	mustBeAtLeast(0, n, "SpuriousFailures")
	return Option{func(c *rc11.Config) { c.Spurious = n }}
}

// MaxRuns ends the search, as incomplete, once it has run the body n times.
func MaxRuns(n int) Option {
	mustBeAtLeast(1, n, "MaxRuns")
	return Option{func(c *rc11.Config) { c.MaxRuns = n }}
}

// MaxOperations lets an execution have up to n operations, in place of 10,000. One that
// goes past the limit is reported as a livelock. n can be at most 200,000.
func MaxOperations(n int) Option {
	mustBeAtLeast(1, n, "MaxOperations")
	mustBeAtMost(rc11.MostOperations, n, "MaxOperations")
	return Option{func(c *rc11.Config) { c.MaxOperations = n }}
}

// Stop checks progress. Besides the usual executions, it tries each of the given threads
// stopped for ever before each of its operations, one thread at a time. The other threads
// must still finish, except that they may wait in [Thread.Join]. Code that passes is
// lock-free for this test; code that takes a lock fails with a deadlock or a livelock.
//
// Threads are numbered from 1, in the order of the calls to [Go]. With no arguments,
// Stop tries them all; otherwise none may be above 15.
func Stop(threads ...int) Option {
	var set uint16
	for _, n := range threads {
		mustBeAtLeast(1, n, "Stop")
		mustBeAtMost(rc11.MaxThreads-1, n, "Stop")
		set |= 1 << n
	}
	if len(threads) == 0 {
		set = rc11.AnyThread
	}
	return Option{func(c *rc11.Config) { c.Stop |= set }}
}

// Replay runs only the execution whose failure printed token. Keep the other options as
// they were. A token holds while the test, the code under it and this package stay the same.
func Replay(token string) Option {
	return Option{func(c *rc11.Config) { c.Replay = token }}
}

func mustBeAtMost(most, n int, option string) {
	if n > most {
		panic(fmt.Sprintf("modelcheck.%s: %d is more than %d", option, n, most))
	}
}

func mustBeAtLeast(least, n int, option string) {
	if n < least {
		panic(fmt.Sprintf("modelcheck.%s: %d is less than %d", option, n, least))
	}
}
