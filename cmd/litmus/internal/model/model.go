// Package model finds the final states that RC11 allows a litmus test.
//
// A round of a loop that changes nothing can be deleted from an execution without
// changing its final state or removing a race from the rest. So a thread stops at its
// first such round, and the execution is not counted: the one in which the loop read
// something better at once is explored anyway. That makes spin loops finite, and exact.
package model

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

const maxRuns = 250_000

// A Result is all that the model allows.
type Result struct {
	States []interp.State
	Racy   bool // some execution has a data race, so C++ allows anything

	// MayBuffer reports whether the test has what load buffering needs, short of a data
	// race: a relaxed read, and two cells that change.
	MayBuffer bool
}

// Explore tries every execution. It fails if one of them faults or is too long, if
// none ends, if there are too many, or if ctx ends.
func Explore(ctx context.Context, test *syntax.Test) (Result, error) {
	s := newSearch(ctx, test, maxRuns)
	if err := s.run(); err != nil {
		return Result{}, err
	}
	if !s.ended {
		return Result{}, s.waiting
	}
	changing := 0
	for _, values := range s.values {
		if len(values) > 1 {
			changing++
		}
	}
	return Result{s.tally.States(), s.racy, s.relaxedRead && changing >= 2}, nil
}

type search struct {
	ctx     context.Context
	test    *syntax.Test
	maxRuns int
	threads []*interp.Thread
	final   syntax.Final // its Cells are the memory that rc11 works on

	// guesses, unless nil, lets reads be late, and has the values to try for each cell.
	guesses [][]int64

	execution

	tally   *interp.Tally
	values  []map[int64]bool // what each cell held in the executions that ended
	ended   bool             // some execution did
	racy    bool
	waiting *syntax.Error // a loop that an execution stopped in
	err     error

	relaxedRead bool // some execution made one
}

// execution is the part of a search that each execution starts afresh.
type execution struct {
	writes  []write
	dropped bool
}

type write struct {
	cell  int
	value int64
}

func newSearch(ctx context.Context, test *syntax.Test, maxRuns int) *search {
	s := &search{ctx: ctx, test: test, maxRuns: maxRuns, tally: interp.NewTally(test)}
	s.final = syntax.Final{Registers: make([][]int64, len(test.Threads)), Cells: make([]int64, len(test.Cells))}
	for number := range test.Threads {
		s.threads = append(s.threads, interp.NewThread(test, number))
	}
	for _, cell := range test.Cells {
		s.values = append(s.values, map[int64]bool{cell.Initial: true})
	}
	return s
}

func (s *search) run() error {
	report := rc11.Explore(rc11.Config{Context: s.ctx, Spurious: math.MaxInt, MaxRuns: s.maxRuns}, s.execute)
	s.racy = report.Racy
	switch {
	case s.err != nil:
		return s.err
	case s.ctx.Err() != nil && !report.Complete():
		return fmt.Errorf("the test is too large to search: %w", context.Cause(s.ctx))
	case report.Failure != nil:
		return errors.New(report.Failure.Message)
	case !report.Complete():
		return fmt.Errorf("the test is too large to search: %s", report.Incomplete)
	}
	return nil
}

func (s *search) execute(main *rc11.Thread) {
	s.execution = execution{writes: s.writes[:0]}
	for i, cell := range s.test.Cells {
		s.final.Cells[i] = cell.Initial
	}
	started := make([]*rc11.Thread, len(s.threads))
	for number := range started {
		started[number] = main.Go(func(t *rc11.Thread) { s.runThread(t, number) })
	}
	for _, t := range started {
		main.Join(t)
	}
	if s.dropped {
		return
	}
	s.ended = true
	s.tally.Add(s.final)
	for _, w := range s.writes {
		s.values[w.cell][w.value] = true
	}
}

func (s *search) runThread(t *rc11.Thread, number int) {
	thread, m := s.threads[number], memory{s, t}
	if s.guesses != nil {
		runWithLateReads(thread, m)
	} else if ending, cause := thread.Run(m); ending == interp.Waiting {
		s.dropped, s.waiting = true, cause
	} else if cause != nil {
		s.fail(t, cause)
	}
	s.final.Registers[number] = thread.Registers()
}

// fail ends the search.
func (s *search) fail(t *rc11.Thread, err error) {
	if s.err == nil {
		s.err = err
	}
	t.FailNow()
}
