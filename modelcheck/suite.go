package modelcheck

import (
	"cmp"
	"fmt"
	"maps"
	"path"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A Suite finds out which memory orders some code needs. Run the code's tests through
// [Suite.Test], and then call [Suite.Weaken]. The zero value is ready to use.
type Suite struct {
	mu     sync.Mutex
	passed []*search
}

// Test is [Test], and also adds body with its options to the suite if it passes.
func (s *Suite) Test(t testing.TB, body func(t *T), options ...Option) Result {
	t.Helper()
	search := newSearch(body, options)
	search.config.ListSites = true
	result := search.mustPass(t)
	if search.report.Failure == nil {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.passed = append(s.passed, search)
	}
	return result
}

// A Mutant is the code under test with one memory order made one step weaker.
type Mutant struct {
	File      string
	Line      int
	Operation string // such as "load", "compare-exchange" or "fence"
	From, To  string // the order in the source and the weaker one, such as "acquire" and "relaxed"

	// Caught reports that a test failed with the weaker order, which proves that the
	// stronger one is needed. If none failed, the weaker order may be enough. But the suite
	// may also lack the test that needs the stronger, or the order may be there to prevent
	// load buffering, which the model leaves out. String says when that is possible.
	Caught bool

	verdict string
}

// String gives the line, the change, and how a test failed or that none did.
func (m Mutant) String() string {
	return fmt.Sprintf("%s:%d: %s %s as %s: %s", path.Base(m.File), m.Line, m.From, m.Operation, m.To, m.verdict)
}

// Weaken takes each order stronger than Relaxed that the suite's tests used, makes it one
// step weaker, and runs the tests again. It changes one order at a time, and leaves the
// source as it is. It logs the results and returns them, sorted by file and line.
//
// SeqCst becomes Acquire, Release or AcqRel, whichever fits the operation. AcqRel is tried
// as Acquire and as Release, and those become Relaxed; a Relaxed fence is no fence. A
// HeavyFence is tried as a SeqCst fence and as a LightFence. Operations of the same kind
// and order on one line change together.
//
// If files are given, only their orders are weakened. Each is a pattern for [path.Match]
// that must match the end of a file's path, such as "queue.go" or "ring/*.go".
// Weaken stops t if it finds no order to weaken.
func (s *Suite) Weaken(t testing.TB, files ...string) []Mutant {
	t.Helper()
	searches, users := s.searches(), map[rc11.Site][]*search{}
	for _, search := range searches {
		for _, site := range search.report.Sites {
			users[site] = append(users[site], search)
		}
	}
	var trials, survivors []*trial
	for _, site := range slices.SortedFunc(maps.Keys(users), rc11.Site.Compare) {
		if matchesAny(files, site.File) {
			for _, weaker := range site.Weaker() {
				trials = append(trials, newTrial(site, weaker))
			}
		}
	}
	for _, tr := range trials {
		if e, ok := t.(expecter); ok && e.ExpectsToSurvive(tr.Mutant) {
			survivors = append(survivors, tr)
		} else {
			tr.tryAlone(t, users[tr.Site])
		}
	}
	for _, search := range searches {
		tryTogether(t, search, survivors)
	}
	var mutants []Mutant
	for _, tr := range trials {
		mutants = append(mutants, tr.result())
		t.Logf("modelcheck: %v", tr.result())
	}
	if len(mutants) == 0 {
		where := ""
		if len(files) > 0 {
			where = " in " + strings.Join(files, " or ")
		}
		t.Fatalf("modelcheck: Suite.Weaken: no test that passed Suite.Test used an order stronger than Relaxed%s", where)
	}
	return mutants
}

// searches returns those that have passed, the quickest first.
func (s *Suite) searches() []*search {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.SortedStableFunc(slices.Values(s.passed), func(a, b *search) int { return cmp.Compare(a.report.Runs, b.report.Runs) })
}

// matchesAny reports whether a pattern matches the last elements of file, or there is none.
func matchesAny(patterns []string, file string) bool {
	elements := strings.Split(file, "/")
	return len(patterns) == 0 || slices.ContainsFunc(patterns, func(pattern string) bool {
		pattern = path.Clean(pattern)
		tail := elements[max(len(elements)-1-strings.Count(pattern, "/"), 0):]
		matched, err := path.Match(pattern, strings.Join(tail, "/"))
		if err != nil {
			panic(fmt.Sprintf("modelcheck.Suite.Weaken: %q: %v", pattern, err))
		}
		return matched
	})
}
