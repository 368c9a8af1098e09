//go:build modelcheck && !purego && !race

package proof

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/modelcheck"
)

// A subject is a container and what is proved about it.
type subject struct {
	name      string
	sources   []string // patterns for the files whose orders are mutated, from the module's root
	scenarios []*scenario
	lockFree  []*scenario // the others finish, wherever the first thread stops
	blocking  []*scenario // somewhere they do not
	generated *scripts    // if not nil, what to draw larger scripts from
	notOrders string      // a pattern for the lines of its sources that only look like atomic operations
}

var subjects []subject

// prove adds subjects to those that the tests run. Each subject's file calls it from init.
func prove(more ...subject) { subjects = append(subjects, more...) }

// An object is the fresh state of one execution.
type object interface {
	// do makes the call that a script names. id is positive, and no other call has it.
	do(call string, id int)
	// verify runs once all threads have ended.
	verify()
}

// A scenario runs a script against an object. In the script
//
//	A B; C D | E
//
// A and B come first, and then one thread calls C and D while another calls E.
type scenario struct {
	variant     string
	script      string
	calls       [][]string // by thread
	newObject   func() object
	preemptions int               // 0 asks for an exhaustive search
	result      modelcheck.Result // of TestScenarios
}

func newScenario(variant string, newObject func() object, script string) *scenario {
	setup, concurrent, found := strings.Cut(script, ";")
	if !found {
		setup, concurrent = "", setup
	}
	s := &scenario{variant: variant, script: script, newObject: newObject}
	for calls := range strings.SplitSeq(setup+"|"+concurrent, "|") {
		s.calls = append(s.calls, strings.Fields(calls))
	}
	return s
}

// within bounds the search of a scenario that is too large to finish.
func (s *scenario) within(preemptions int) *scenario {
	s.preemptions = preemptions
	return s
}

func (s *scenario) String() string { return strings.TrimPrefix(s.variant+": "+s.script, ": ") }

func (s *scenario) options(more ...modelcheck.Option) []modelcheck.Option {
	if s.preemptions > 0 {
		more = append(more, modelcheck.Preemptions(s.preemptions))
	}
	if *maxRuns > 0 {
		more = append(more, modelcheck.MaxRuns(*maxRuns))
	}
	return more
}

func (s *scenario) test(t testing.TB, options ...modelcheck.Option) modelcheck.Result {
	t.Helper()
	return modelcheck.Test(t, s.body, s.options(options...)...)
}

func (s *scenario) body(*modelcheck.T) {
	o := s.newObject()
	play := func(thread int) {
		for i, call := range s.calls[thread] {
			o.do(call, 100*thread+10*(i+1))
		}
	}
	play(0)
	threads := make([]*modelcheck.Thread, len(s.calls)-1)
	for i := range threads {
		threads[i] = modelcheck.Go(func() { play(i + 1) })
	}
	for _, thread := range threads {
		thread.Join()
	}
	o.verify()
}

// threadOf returns the thread that makes the call with the given id.
func threadOf(id int) int { return id / 100 }

// check fails the execution unless ok.
func check(ok bool, format string, args ...any) {
	if !ok {
		new(modelcheck.T).Fatalf(format, args...)
	}
}

func unknown(call string) { panic(fmt.Sprintf("no call is named %q", call)) }

// suite holds the scenarios that have passed, for the mutants.
var (
	suite        modelcheck.Suite
	scenariosRan bool
)

func TestScenarios(t *testing.T) { runScenarios(t) }

// runScenarios runs them in the first test that needs them.
func runScenarios(t *testing.T) {
	if scenariosRan {
		return
	}
	scenariosRan = true
	for _, subject := range subjects {
		for _, s := range subject.scenarios {
			t.Run(subject.name+"/"+s.String(), func(t *testing.T) {
				s.result = suite.Test(t, s.body, s.options()...)
				assert.True(t, s.result.Complete || s.preemptions > 0 || *maxRuns > 0, "the search is incomplete")
			})
		}
	}
}
