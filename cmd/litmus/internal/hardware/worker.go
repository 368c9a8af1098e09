package hardware

import (
	"math/rand/v2"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A worker plays one thread in each run of a batch, and is that thread's Memory.
type worker struct {
	reached word // the run that it is about to make; all that other workers look at

	thread     *interp.Thread
	operations Operations
	limit      timeLimit
	cells      []word
	held       []call
	backoff    core.Backoff
	waits      int
	records    [batchSize]record
}

type call struct {
	cell   *core.Int64
	access interp.Access
}

// A record is how one run ended for one thread.
type record struct {
	registers []int64
	ending    interp.Ending
	cause     *syntax.Error
}

// preload gives this processor a shared copy of some of the cells. A load of one is then
// quick and a store to it slow, which is when they are most often reordered.
func preload(cells []word) {
	for i := range cells {
		if rand.N(4) > 0 {
			cells[i].LoadRelaxed()
		}
	}
}

// lineUp starts the threads together, as nearly as it can: a reordering shows only if
// they overlap. It is relaxed, so as to add no order of its own.
func (w *worker) lineUp(run int, all []*worker) {
	w.reached.StoreRelaxed(int64(run))
	w.resetPatience()
	for _, other := range all {
		for polls := 0; other.reached.LoadRelaxed() < int64(run); polls++ {
			if polls > eagerPolls && !w.wait(startPatience) {
				return
			}
		}
	}
	for range rand.N(maxStagger) { // or the last to arrive would always be the first to leave
		w.reached.LoadRelaxed()
	}
}

func (w *worker) perform(run int, cells []word) {
	w.cells = cells
	w.resetPatience()
	r := &w.records[run]
	r.ending, r.cause = w.thread.Run(w)
	w.flush()
	r.registers = append(r.registers[:0], w.thread.Registers()...)
}

// Do holds back stores and fences, which have no result, until the next read. They are
// still made in program order, but with no interpreting in between: that fills the
// processor's store buffer with its own writes, and a load then never overtakes a store.
func (w *worker) Do(a interp.Access) (old int64, exchanged bool) {
	c := call{access: a}
	if a.Kind != rc11.Fence {
		c.cell = &w.cells[a.Cell].Int64
	}
	if w.held = append(w.held, c); a.Kind == rc11.Store || a.Kind == rc11.Fence {
		return 0, false
	}
	return w.flush()
}

// flush makes the calls that are held, and returns the results of the last.
func (w *worker) flush() (old int64, exchanged bool) {
	for i := range w.held {
		old, exchanged = w.operations(w.held[i].cell, &w.held[i].access)
	}
	w.held = w.held[:0]
	return old, exchanged
}

func (w *worker) Idle() bool {
	w.flush()
	return !w.limit.reached() && w.wait(loopPatience)
}

func (w *worker) resetPatience() {
	w.waits = 0
	w.backoff.Reset()
}

// wait backs off, unless it has done so patience times already.
func (w *worker) wait(patience int) bool {
	if w.waits++; w.waits > patience {
		return false
	}
	w.backoff.Wait()
	return true
}
