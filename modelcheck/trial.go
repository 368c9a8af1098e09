package modelcheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A trial is a mutant, with what the searches so far have shown.
type trial struct {
	Mutant
	rc11.Weakening
	incomplete bool
	buffered   rc11.Position
}

func newTrial(site rc11.Site, weaker rc11.Order) *trial {
	return &trial{
		Mutant:    Mutant{File: site.File, Line: site.Line, Operation: site.Kind.String(), From: site.Order.String(), To: weaker.String()},
		Weakening: rc11.Weakening{Site: site, To: weaker},
	}
}

// tryAlone begins with a glance at each search, since most mutants fail early in one of them.
func (tr *trial) tryAlone(t testing.TB, searches []*search) {
	t.Helper()
	const glance = 300 // runs
	var long []*search
	for _, s := range searches {
		if tr.Caught {
			return
		}
		if s.report.Runs <= glance || s == searches[len(searches)-1] && long == nil {
			tr.note(s, s.weakened(t, 0, tr))
		} else {
			long = append(long, s)
			tr.noteFailure(s.weakened(t, glance, tr))
		}
	}
	for _, s := range long {
		if !tr.Caught {
			tr.note(s, s.weakened(t, 0, tr))
		}
	}
}

// An expecter is a test that knows which mutants to expect back, as the containers' proofs do.
// Those are weakened all at once, and apart only if that fails. It is far quicker, but not
// exact: with less happening before, a History is held to less.
type expecter interface{ ExpectsToSurvive(Mutant) bool }

func tryTogether(t testing.TB, s *search, trials []*trial) {
	t.Helper()
	var group, rest []*trial
	for _, tr := range trials {
		switch {
		case tr.Caught || !slices.Contains(s.report.Sites, tr.Site):
		case slices.ContainsFunc(group, func(other *trial) bool { return other.Site == tr.Site }):
			rest = append(rest, tr)
		default:
			group = append(group, tr)
		}
	}
	if len(group) == 0 {
		return
	}
	if report := s.weakened(t, 0, group...); report.Failure == nil || len(group) == 1 {
		for _, tr := range group {
			tr.note(s, report)
		}
	} else {
		tryTogether(t, s, group[:len(group)/2])
		tryTogether(t, s, group[len(group)/2:])
	}
	tryTogether(t, s, rest)
}

// weakened makes the search again, for at most so many runs if that is not 0.
func (s *search) weakened(t testing.TB, runs int, trials ...*trial) rc11.Report {
	t.Helper()
	again := search{body: s.body, config: s.config}
	again.config.ListSites, again.config.Earlier, again.config.MaxRuns = false, &s.report, cmp.Or(runs, s.config.MaxRuns)
	for _, tr := range trials {
		again.config.Weaken = append(again.config.Weaken, tr.Weakening)
	}
	if !again.run(t) {
		return rc11.Report{Incomplete: "it was refused"}
	}
	return again.report
}

func (tr *trial) note(original *search, r rc11.Report) {
	tr.noteFailure(r)
	tr.incomplete = tr.incomplete || !r.Complete() || !original.report.Complete()
	tr.buffered = cmp.Or(tr.buffered, r.LoadBuffering)
}

func (tr *trial) noteFailure(r rc11.Report) {
	if f := r.Failure; f != nil {
		summary, _, _ := strings.Cut(f.Message, "\n")
		tr.Caught, tr.verdict = true, fmt.Sprintf("caught: %s: %s", f.Kind, strings.TrimRight(summary, ": "))
	}
}

func (tr *trial) result() Mutant {
	m := tr.Mutant
	if m.Caught {
		return m
	}
	if m.verdict = "NOT CAUGHT: every test still passes"; tr.incomplete {
		m.verdict = "NOT CAUGHT: no test failed, but a search was incomplete"
	}
	if tr.buffered != (rc11.Position{}) {
		m.verdict += fmt.Sprintf("; but C++ may need the order to prevent load buffering at %v, which is not modelled", tr.buffered)
	}
	return m
}
