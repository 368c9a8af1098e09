package modelcheck

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// T reports the failures of one execution, from any of its threads. It is a [testing.TB],
// so test helpers and assertion libraries accept it. The methods that are not listed
// here, such as Name and TempDir, are those of the enclosing test.
type T struct{ enclosingTest }

type enclosingTest = testing.TB

// Errorf fails the execution. The thread runs on until its next atomic operation.
func (*T) Errorf(format string, args ...any) { current("T.Errorf").Fail(fmt.Sprintf(format, args...)) }

// Error is like Errorf, and formats its arguments as [fmt.Println] does.
func (*T) Error(args ...any) { current("T.Error").Fail(sprint(args...)) }

// Fail is Error with no message.
func (*T) Fail() { current("T.Fail").Fail("Fail was called") }

// Failed reports whether the execution has failed.
func (*T) Failed() bool { return current("T.Failed").Failed() }

// FailNow fails the execution and ends it.
func (*T) FailNow() { current("T.FailNow").FailNow() }

// Fatalf is Errorf followed by FailNow.
func (t *T) Fatalf(format string, args ...any) {
	t.Errorf(format, args...)
	t.FailNow()
}

// Fatal is Error followed by FailNow.
func (t *T) Fatal(args ...any) {
	t.Error(args...)
	t.FailNow()
}

// Logf adds a line to the trace, which is printed only if this execution fails.
func (*T) Logf(format string, args ...any) { current("T.Logf").Log(format, args...) }

// Log is like Logf, and formats its arguments as [fmt.Println] does.
func (*T) Log(args ...any) { current("T.Log").Log("%s", sprint(args...)) }

// Helper marks the calling function as a test helper. A failure or a log line inside
// it is reported at the line that called it.
func (*T) Helper() { current("T.Helper").Helper() }

// Cleanup calls f at the end of this execution, after all its threads have ended and
// with all that they did visible. Functions are called in the reverse of the order in
// which they were added. If the execution fails, or the search drops it part of the way
// through, f runs only as far as its first atomic operation.
func (*T) Cleanup(f func()) { current("T.Cleanup").Cleanup(f) }

// Skipf ends the search and skips the enclosing test.
func (*T) Skipf(format string, args ...any) { current("T.Skipf").Abort(rc11.Skipped, format, args...) }

// Skip is like Skipf, and formats its arguments as [fmt.Println] does.
func (*T) Skip(args ...any) { current("T.Skip").Abort(rc11.Skipped, "%s", sprint(args...)) }

// SkipNow is Skip with no message.
func (*T) SkipNow() { current("T.SkipNow").Abort(rc11.Skipped, "") }

func sprint(args ...any) string { return strings.TrimSuffix(fmt.Sprintln(args...), "\n") }
