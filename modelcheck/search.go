package modelcheck

import (
	"fmt"
	"math/bits"
	"testing"
	"time"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A search is a body with its options and, once it has run, its report.
type search struct {
	body   func(*T)
	config rc11.Config
	report rc11.Report
}

// patience is how long a thread may be seen to wait outside the checker.
var patience = 3 * time.Second

func newSearch(body func(*T), options []Option) *search {
	s := &search{body: body, config: rc11.Config{Spurious: 1, Patience: patience, Source: &code}}
	for _, o := range options {
		if o.apply != nil {
			o.apply(&s.config)
		}
	}
	if s.config.Bounded && s.config.Random > 0 {
		panic("modelcheck.Test: Preemptions and Random cannot be combined")
	}
	return s
}

// run fills in the report, and returns true if that is a verdict on the code under
// test. Otherwise it stops t.
func (s *search) run(t testing.TB) bool {
	t.Helper()
	if !backend.Modelled {
		t.Fatal("modelcheck: nothing was checked: run go test -tags modelcheck, and start this file with //go:build modelcheck")
		return false
	}
	inner := &T{t}
	s.report = rc11.Explore(s.config, func(*rc11.Thread) { s.body(inner) })
	switch f := s.report.Failure; {
	case f == nil:
		return s.checkStopped(t)
	case f.Kind == rc11.Skipped:
		t.Skip(f.Message)
	case f.Kind == rc11.Unsupported:
		s.fatal(t)
	default:
		return true
	}
	return false
}

// checkStopped refuses a Stop that had no effect, which would pass for a proof of progress.
func (s *search) checkStopped(t testing.TB) bool {
	t.Helper()
	missed := s.config.Stop &^ s.report.StoppedSet
	if missed == 0 || !s.report.Complete() || s.config.Stop == rc11.AnyThread && s.report.Stopped > 0 {
		return true
	}
	t.Fatalf("modelcheck: %s: Stop could not stop thread %d, which never starts or makes no operation",
		rc11.Unsupported, bits.TrailingZeros16(missed))
	return false
}

func (s *search) mustPass(t testing.TB) Result {
	t.Helper()
	if !s.run(t) {
		return Result{Executions: s.report.Executions}
	}
	if s.report.Failure == nil {
		s.admitUnseen()
	}
	if s.report.Failure != nil {
		s.fatal(t)
	} else {
		t.Logf("modelcheck: %v", s.report)
	}
	return Result{Executions: s.report.Executions, Complete: s.report.Complete()}
}

func (s *search) fatal(t testing.TB) {
	t.Helper()
	f := s.report.Failure
	text := f.String() + s.hints()
	if f.Kind != rc11.Unsupported {
		text += "\n" + s.report.String()
	}
	if f.Token != "" {
		text += fmt.Sprintf("\nto run this execution alone, add the option modelcheck.Replay(%q)", f.Token)
	}
	t.Fatalf("modelcheck: %s", text)
}
