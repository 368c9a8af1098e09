package testing

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/channel"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/goroutine"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/leftover"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/names"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	clock "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/time"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/watched"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/protocol"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/source"
)

var request = protocol.Received()

func init() {
	clock.Hasty = request.Timers
	rc11.Install(rc11.Runtime{
		BeforeRun: func(*rc11.Thread) { run.Begin() },
		Variable:  names.Variable,
		Advice:    "It may depend on a package-level variable, a file, an address, or random numbers that the standard library draws for itself",
	})
}

// Wrap returns the function that go test runs in place of f.
func Wrap(f func(*T)) func(*testing.T) {
	return func(real *testing.T) {
		if request.AsWritten {
			f(&T{real})
			return
		}
		s := &search{real: real, f: f, admitted: map[string]bool{}}
		s.filter, _ = request.Filter.Compile() // the command has checked it
		if err := s.explore().Write(request.VerdictFile); err != nil {
			real.Fatal(err)
		}
	}
}

// A search is of one top-level test.
type search struct {
	real *testing.T
	f    func(*T)

	filter   func(name string) bool
	admitted map[string]bool // remembers the filter's answers
	subtests []string        // those that have run and have none of their own

	runs, skips int
	skipReason  string
	stranger    atomic.Bool // a goroutine that is no thread has used a T
	locking     string      // the package under which a race was found
	split       bool
	returned    bool // the test has, in the last run
}

func (s *search) explore() protocol.Verdict {
	token, late := strings.CutPrefix(request.Replay, lateMark)
	token, sites, ok := parseToken(token)
	clock.Late = late || request.Late
	if !ok {
		return protocol.Verdict{Outcome: protocol.Refused, Failure: fmt.Sprintf("%s: %q is not a replay token", rc11.Unsupported, request.Replay)}
	}
	if token != "" {
		watched.OnAbort = func() { s.locking = lockingPackage() }
	} else {
		watched.Observe(leftover.New())
	}
	ctx, giveUp := context.WithCancel(context.Background())
	defer giveUp()
	var report rc11.Report
	sites = channel.Search(sites, func() {
		report = rc11.Explore(rc11.Config{
			Budget:  request.Budget,
			Bounded: request.Preemptions >= 0, Preemptions: max(request.Preemptions, 0),
			Replay: token, Context: ctx, Progress: func(p rc11.Progress) { s.progress(p, giveUp) },
			Spurious: 1, Patience: 3 * time.Second, Source: new(source.Reader), Noun: "goroutine",
		}, s.body)
	})
	v := s.verdict(report)
	if v.Token != "" && sites != 0 {
		v.Token += fmt.Sprintf("%s%x", sitesMark, sites)
	}
	if v.Token != "" && clock.Late {
		v.Token = lateMark + v.Token
	}
	return v
}

// A token is the engine's, with what else decides how a run goes.
const (
	lateMark  = "late-" // before it
	sitesMark = "+"     // after it, with the sites of the eager channels
)

func parseToken(text string) (token string, sites channel.Sites, ok bool) {
	token, hex, hasSites := strings.Cut(text, sitesMark)
	n, err := strconv.ParseUint(hex, 16, 16)
	return token, channel.Sites(n), !hasSites || err == nil && token != ""
}

func (s *search) body(*rc11.Thread) {
	s.runs++
	s.returned = false
	defer clock.EndTest()
	(&test{TB: s.real, search: s, name: s.real.Name()}).run(s.f)
	s.returned = true
}

func (s *search) skip(reason string) { s.skips, s.skipReason = s.skips+1, reason }

// admit reports whether a subtest is to run.
func (s *search) admit(subtest *test) bool {
	admitted, known := s.admitted[subtest.name]
	if !known {
		admitted = s.filter(subtest.name)
		if s.admitted[subtest.name] = admitted; admitted {
			s.subtests = append(slices.DeleteFunc(s.subtests, func(name string) bool { return name == subtest.parent.name }), subtest.name)
		}
	}
	return admitted
}

func (s *search) progress(p rc11.Progress, giveUp func()) {
	if request.ProgressFile != "" {
		os.WriteFile(request.ProgressFile, fmt.Appendf(nil, "%d executions, %s", p.Executions, p.Phase), 0o666)
	}
	if request.MaySplit && len(s.subtests) > 1 && p.Elapsed > request.Budget/10 {
		s.split = true
		giveUp()
	}
}

func (s *search) verdict(report rc11.Report) protocol.Verdict {
	refused := func(why string) protocol.Verdict {
		return protocol.Verdict{Outcome: protocol.Refused, Failure: fmt.Sprintf("%s: %s", rc11.Unsupported, why)}
	}
	switch f := report.Failure; {
	case f != nil && f.Kind == rc11.Unsupported:
		return refused(f.Message)
	case s.stranger.Load():
		return refused("a goroutine that the standard library started has used the test's t")
	case f != nil && f.Kind == rc11.DataRace && s.locking != "":
		return refused(fmt.Sprintf("package %s calls back into the program, perhaps under a lock that the checker cannot see, so this may be no %s: %s", s.locking, f.Kind, f.Message))
	case f != nil && f.Kind == rc11.Deadlock && s.returned && goroutine.HasFinalizers():
		return refused("a goroutine outlives the test, and may be meant for a finalizer to stop, which the checker cannot follow: " + f.Message)
	case f != nil:
		if (f.Kind == rc11.Deadlock || f.Kind == rc11.Livelock) && s.returned {
			f.Message += " (the test itself has ended, so this is a leak)"
		}
		return protocol.Verdict{
			Outcome: protocol.Failed, Failure: tidy(f.String()), Coverage: report.String(), Token: f.Token,
			FirstRun: report.Runs <= 1, Timed: f.Kind == rc11.Assertion && clock.Moved(),
		}
	case s.skips > 0 && s.skips == s.runs:
		return protocol.Verdict{Outcome: protocol.Skipped, Failure: s.skipReason}
	case report.Complete():
		return protocol.Verdict{Outcome: protocol.Complete, Coverage: report.String()}
	case s.split:
		return protocol.Verdict{Outcome: protocol.Incomplete, Split: s.subtests}
	case report.Executions == 0:
		return refused("no execution came to its end: " + report.Incomplete)
	}
	return protocol.Verdict{Outcome: protocol.Incomplete, Coverage: report.String()}
}

// tidy drops the checker's own frames from the stack that testify puts in its messages.
func tidy(text string) string {
	lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
		path, _, _ := strings.Cut(strings.TrimSpace(line), ".go:")
		return strings.HasPrefix(line, "\t ") && (strings.Contains(path, "/cmd/modelcheck/internal/") ||
			strings.Contains(path, "/internal/undercore/rc11/") || strings.Contains(path, "/modelcheck/sync/") ||
			strings.HasSuffix(path, "/src/iter/iter") || strings.Contains(path, "/src/runtime/"))
	})
	return strings.Join(lines, "\n")
}
