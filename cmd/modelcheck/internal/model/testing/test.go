package testing

import (
	"context"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode"

	contexts "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/context"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A test is a test or a subtest in one run. Its first failure ends the run.
type test struct {
	testing.TB // the real one, of the top-level test
	search     *search
	name       string
	parent     *test

	ctx      context.Context
	cleanups []func()
	added    rc11.Clock // of the cleanups
	skipped  bool

	names    map[string]int // how many subtests have each
	parallel []*test
	yielded  gate // it has ended, or called Parallel
	returned gate // its function has, so its parallel subtests may go on
	ended    gate
}

// A gate opens once, and that happens before all who pass it.
type gate struct {
	object *rc11.Object
	opened rc11.Clock
}

func (g *gate) at(t *rc11.Thread) *rc11.Object {
	if g.object == nil {
		g.object = t.Object(nil)
	}
	return g.object
}

func (g *gate) open() {
	t := rc11.Current()
	t.Step(run.Writing, g.at(t))
	g.object.State = 1
	t.Release(&g.opened)
}

func (g *gate) pass(waits string) {
	t := rc11.Current()
	t.Step(&rc11.Step{Waits: strings.ReplaceAll(waits, "%", "％"), Effect: func(_ int, state uint64) rc11.Effect {
		return []rc11.Effect{rc11.Blocks, rc11.Reads}[state]
	}}, g.at(t))
	t.Acquire(&g.opened)
}

// run calls f, and then does what the testing package does at the end of a test, even after Goexit.
func (t *test) run(f func(*T)) {
	ctx, cancel := contexts.WithCancel(context.Background())
	t.ctx = ctx
	defer t.cleanUp()
	defer cancel()
	defer func() {
		if len(t.parallel) > 0 {
			t.returned.open()
		}
		for _, subtest := range t.parallel {
			subtest.ended.pass("for " + subtest.name + " to end")
		}
	}()
	defer failOnPanic()
	f(&T{t})
}

// failOnPanic reports a panic before anything waits for other threads.
func failOnPanic() {
	if r := recover(); rc11.Unwinding(r) {
		panic(r)
	} else if r != nil {
		t := rc11.Current()
		t.Abort(rc11.Panic, "goroutine %d at %v: %v", t.ID(), t.Where(), r)
	}
}

// cleanUp calls every cleanup, even in a run that has been dropped, which ends each at its first operation.
func (t *test) cleanUp() {
	if n := len(t.cleanups); n > 0 {
		last := t.cleanups[n-1]
		t.cleanups = t.cleanups[:n-1]
		defer t.cleanUp()
		rc11.Current().Acquire(&t.added)
		last()
	}
}

func (t *test) runSubtest(name string, f func(*T)) bool {
	subtest := &test{TB: t.TB, search: t.search, parent: t, name: t.subtestName(name)}
	if !t.search.admit(subtest) {
		return true
	}
	thread := t.thread()
	thread.Log("runs %s", subtest.name)
	thread.Go(func(*rc11.Thread) {
		defer func() {
			if slices.Contains(t.parallel, subtest) {
				subtest.ended.open()
			} else {
				subtest.yielded.open()
			}
		}()
		defer failOnPanic()
		subtest.run(f)
	})
	subtest.yielded.pass("for " + subtest.name + " to end")
	return true
}

func (t *test) subtestName(name string) string {
	name = t.name + "/" + strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return '_'
		}
		return r
	}, name)
	if t.names == nil {
		t.names = map[string]int{}
	}
	earlier := t.names[name]
	if t.names[name]++; earlier > 0 || strings.HasSuffix(name, "/") {
		return fmt.Sprintf("%s#%02d", name, earlier)
	}
	return name
}

// Parallel does nothing in a top-level test, which has its process to itself.
func (t *test) Parallel() {
	if t.parent != nil {
		t.parent.parallel = append(t.parent.parallel, t)
		t.yielded.open()
		t.parent.returned.pass("for " + t.parent.name + " to return")
	}
}

// thread returns the calling thread. Any other goroutine ends, and the test is refused.
func (t *test) thread() *rc11.Thread {
	thread := rc11.Current()
	if thread == nil {
		t.search.stranger.Store(true)
		runtime.Goexit()
	}
	return thread
}

func (t *test) fail(message string) {
	if t.parent != nil {
		message = t.name + ": " + message
	}
	t.thread().Fail(message)
}

func line(args ...any) string { return strings.TrimSuffix(fmt.Sprintln(args...), "\n") }

func (t *test) Name() string                      { return t.name }
func (t *test) Context() context.Context          { return t.ctx }
func (t *test) Helper()                           { t.thread().Helper() }
func (t *test) Attr(key, value string)            {}
func (t *test) Failed() bool                      { return t.thread().Failed() }
func (t *test) Fail()                             { t.fail("Fail was called") }
func (t *test) FailNow()                          { t.thread().FailNow() }
func (t *test) Error(args ...any)                 { t.fail(line(args...)) }
func (t *test) Errorf(format string, args ...any) { t.fail(fmt.Sprintf(format, args...)) }
func (t *test) Fatal(args ...any)                 { t.Error(args...); t.FailNow() }
func (t *test) Fatalf(format string, args ...any) { t.Errorf(format, args...); t.FailNow() }
func (t *test) Skipped() bool                     { return t.skipped }
func (t *test) SkipNow()                          { t.Skip() }
func (t *test) Skipf(format string, args ...any)  { t.Skip(fmt.Sprintf(format, args...)) }
func (t *test) Output() io.Writer                 { return output{t} }
func (t *test) ArtifactDir() string               { return t.TempDir() }

// Log and Logf format in every run, since a String method may synchronize.
func (t *test) Log(args ...any)                 { t.log(line(args...)) }
func (t *test) Logf(format string, args ...any) { t.log(fmt.Sprintf(format, args...)) }

func (t *test) log(text string) { t.thread().Log("%s", strings.TrimSuffix(text, "\n")) }

type output struct{ *test }

func (o output) Write(text []byte) (int, error) {
	o.log(string(text))
	return len(text), nil
}

func (t *test) Skip(args ...any) {
	if t.skipped = true; t.name == t.TB.Name() {
		t.search.skip(line(args...))
	}
	runtime.Goexit()
}

func (t *test) Cleanup(f func()) {
	t.cleanups = append(t.cleanups, f)
	run.Release(t.thread(), &t.added)
}

func (t *test) must(err error) {
	if err != nil {
		t.Fatal(err)
	}
}

func (t *test) TempDir() string {
	dir, err := os.MkdirTemp("", "modelcheck")
	t.must(err)
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

func (t *test) Setenv(key, value string) {
	old, wasSet := os.LookupEnv(key)
	t.must(os.Setenv(key, value))
	t.Cleanup(func() {
		if os.Unsetenv(key); wasSet {
			os.Setenv(key, old)
		}
	})
}

func (t *test) Chdir(dir string) {
	old, err := os.Getwd()
	t.must(err)
	t.must(os.Chdir(dir))
	t.Cleanup(func() { os.Chdir(old) })
	now, err := os.Getwd()
	t.must(err)
	t.Setenv("PWD", now)
}
