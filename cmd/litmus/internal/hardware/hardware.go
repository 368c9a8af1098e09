// Package hardware runs a litmus test many times over on real atomic operations.
package hardware

import (
	"sync"
	"time"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

const (
	batchSize = 500 // runs for which memory is laid out at once

	eagerPolls = 2000 // before a thread starts to back off: a pause would make it late
	maxStagger = 512  // cached loads, which take about as long as a cache miss

	// How many times a thread waits for the others to reach the start of a run, and in
	// the loops of one run. Both are bounded: a peer may have lost its processor, and a
	// test may have executions that never end.
	startPatience = 40
	loopPatience  = 1000
)

// A Config says what to run a test on, and for how long.
type Config struct {
	Operations Operations
	Runs       int
	Time       time.Duration // if positive, the runs stop after it, even in the middle of one
}

// A Result is what the runs showed.
type Result struct {
	States     []interp.State
	Runs       int
	Unfinished int           // runs in which a thread gave up in a loop
	Fault      *syntax.Error // the first, which ends the runs
}

// Run runs the test, with a goroutine for each of its threads.
func Run(test *syntax.Test, cfg Config) (result Result) {
	tally, limit := interp.NewTally(test), timeLimit{time.Now(), cfg.Time}
	b := newBatch(test, cfg.Operations, limit)
	for result.Runs < cfg.Runs && result.Fault == nil && !limit.reached() {
		b.collect(b.run(min(batchSize, cfg.Runs-result.Runs)), tally, &result)
	}
	result.States = tally.States()
	return result
}

type timeLimit struct {
	start  time.Time
	length time.Duration // there is no limit unless it is positive
}

func (l timeLimit) reached() bool { return l.length > 0 && time.Since(l.start) >= l.length }

// A word has a cache line to itself, so that accesses to two cells can be delayed apart.
type word struct {
	core.Int64
	_ backend.Pad
}

// A batch is a number of runs, each with its own cells.
type batch struct {
	test    *syntax.Test
	words   []word
	workers []*worker
}

func newBatch(test *syntax.Test, operations Operations, limit timeLimit) *batch {
	b := &batch{test: test, words: make([]word, batchSize*len(test.Cells))}
	for number := range test.Threads {
		b.workers = append(b.workers, &worker{thread: interp.NewThread(test, number), operations: operations, limit: limit})
	}
	return b
}

func (b *batch) cells(run int) []word {
	n := len(b.test.Cells)
	return b.words[run*n : (run+1)*n]
}

// run makes up to size runs, and returns how many every thread had time for.
func (b *batch) run(size int) (made int) {
	for run := range size {
		for i, cell := range b.test.Cells {
			b.cells(run)[i].StoreRelaxed(cell.Initial)
		}
	}
	for _, w := range b.workers {
		w.reached.StoreRelaxed(-1)
	}
	var group sync.WaitGroup
	for _, w := range b.workers {
		group.Go(func() {
			for run := 0; run < size && !w.limit.reached(); run++ {
				preload(b.cells(run))
				w.lineUp(run, b.workers)
				w.perform(run, b.cells(run))
			}
		})
	}
	group.Wait()
	made = size
	for _, w := range b.workers {
		made = min(made, int(w.reached.LoadRelaxed())+1)
	}
	return made
}

func (b *batch) collect(size int, tally *interp.Tally, result *Result) {
	final := syntax.Final{Registers: make([][]int64, len(b.workers)), Cells: make([]int64, len(b.test.Cells))}
	for run := range size {
		finished := true
		for i, w := range b.workers {
			r := &w.records[run]
			final.Registers[i], finished = r.registers, finished && r.ending == interp.Finished
			if r.ending == interp.Faulted && result.Fault == nil {
				result.Fault = r.cause
			}
		}
		if result.Runs++; !finished {
			result.Unfinished++
			continue
		}
		for i := range final.Cells {
			final.Cells[i] = b.cells(run)[i].LoadRelaxed()
		}
		tally.Add(final)
	}
}
