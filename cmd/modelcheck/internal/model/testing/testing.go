// Package testing runs a test as a search. Its exported names, but for Wrap and Blank, stand in for
// those of packages testing and testing/synctest.
package testing

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/channel"
	clock "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/time"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A T is a test in one run of a search, or else the real one.
type T struct{ tb }

// tb is a *test or a *testing.T. Its methods are promoted without a frame of their own,
// so the real Helper and Errorf still find their caller.
type tb = testing.TB

// Blank is new(testing.T).
func Blank() *T { return &T{new(testing.T)} }

func (t *T) Run(name string, f func(*T)) bool {
	if real, ok := t.tb.(*testing.T); ok {
		real.Helper()
		return real.Run(name, func(real *testing.T) { f(&T{real}) })
	}
	return t.tb.(*test).runSubtest(name, f)
}

func (t *T) Parallel() { t.tb.(interface{ Parallel() }).Parallel() }

func (t *T) Deadline() (deadline time.Time, ok bool) {
	if real, ok := t.tb.(*testing.T); ok {
		return real.Deadline()
	}
	return deadline, false
}

type InternalTest struct {
	Name string
	F    func(*T)
}

// RunTests lets test frameworks compile that fall back on it where T has no Run method.
func RunTests(match func(pattern, name string) (bool, error), tests []InternalTest) (ok bool) {
	var real []testing.InternalTest
	for _, test := range tests {
		real = append(real, testing.InternalTest{Name: test.Name, F: Wrap(test.F)})
	}
	return testing.RunTests(match, real)
}

// Test needs no bubble in a search, all of which is like one.
func Test(t *T, f func(*T)) {
	if real, ok := t.tb.(*testing.T); ok {
		synctest.Test(real, func(real *testing.T) { f(&T{real}) })
		return
	}
	outer := t.tb.(*test)
	(&test{TB: outer.TB, search: outer.search, name: outer.name}).run(f)
}

// Sleep is that of Go 1.27.
func Sleep(d time.Duration) {
	clock.Sleep(d)
	Wait()
}

func Wait() {
	t := rc11.Current()
	if t == nil {
		synctest.Wait()
		return
	}
	channel.Settle(t, nil)
	t.AcquireAll()
}
