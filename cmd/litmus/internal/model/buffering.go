package model

import (
	"context"
	"maps"
	"slices"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// WithLoadBuffering returns the states that the test can reach if a relaxed or
// non-atomic read may take effect after its thread's later writes, which C++ allows
// and RC11 does not.
//
// A late read guesses its result and the thread goes on. The read is made later, and
// the execution counts only if the guess was right. Guesses are only values that an
// earlier search saw written, so no new value comes out of thin air, though one of
// those may justify itself.
func WithLoadBuffering(ctx context.Context, test *syntax.Test) ([]interp.State, error) {
	s := newSearch(ctx, test, maxRuns)
	for {
		if err := s.run(); err != nil {
			return nil, err
		}
		guesses := make([][]int64, len(s.values))
		for cell, values := range s.values {
			guesses[cell] = slices.Sorted(maps.Keys(values))
		}
		if s.guesses != nil && slices.EqualFunc(guesses, s.guesses, slices.Equal) {
			return s.tally.States(), nil
		}
		s.guesses, s.tally = guesses, interp.NewTally(test)
	}
}

// A lateMemory is a memory that may put off reads.
type lateMemory struct {
	memory
	late []lateRead
	coin int64
}

type lateRead struct {
	interp.Access
	guess int64
}

func runWithLateReads(thread *interp.Thread, base memory) {
	m := &lateMemory{memory: base}
	if ending, _ := thread.Run(m); ending != interp.Finished { // even a fault may be only a wrong guess
		m.search.dropped = true
	}
	for _, r := range m.late {
		m.settle(r)
	}
}

func (m *lateMemory) Do(a interp.Access) (old int64, exchanged bool) {
	m.late = slices.DeleteFunc(m.late, func(r lateRead) bool {
		due := !mayOvertake(a, r.Access) || m.toss()
		if due {
			m.settle(r)
		}
		return due
	})
	if mayBeLate(a) && !m.search.test.Cells[a.Cell].Private {
		for _, guess := range m.search.guesses[a.Cell] {
			if m.toss() {
				a.Weak = false // a guess cannot foresee a spurious failure
				m.late = append(m.late, lateRead{a, guess})
				return guess, a.Kind == rc11.CompareExchange && guess == a.Expected
			}
		}
	}
	return m.memory.Do(a)
}

func (m *lateMemory) settle(r lateRead) {
	if old, _ := m.memory.Do(r.Access); old != r.guess {
		m.search.dropped = true
	}
}

// toss makes the search go both ways, unless the execution is already lost. A weak
// compare-exchange on a cell that no other thread knows does just that.
func (m *lateMemory) toss() bool {
	if m.search.dropped {
		return false
	}
	_, ok := m.thread.CompareExchange(cellOf(&m.coin), valueOf(0), valueOf(0), rc11.Relaxed, rc11.Relaxed, true)
	return !ok
}

func mayBeLate(a interp.Access) bool {
	switch a.Kind {
	case rc11.Store, rc11.Fence:
		return false
	case rc11.CompareExchange:
		return a.Order == rc11.Relaxed && a.Failure == rc11.Relaxed
	}
	return a.Order == rc11.Relaxed || a.Order == rc11.NonAtomic
}

// mayOvertake reports whether a may take effect before an earlier read of its thread.
func mayOvertake(a, read interp.Access) bool {
	if a.Kind == rc11.Fence {
		return a.Order == rc11.Relaxed
	}
	return a.Cell != read.Cell && a.Order != rc11.Release && a.Order != rc11.AcqRel && a.Order != rc11.SeqCst
}
