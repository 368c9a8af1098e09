package modelcheck

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/internal/equal"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	"github.com/fenceline-go/fenceline/linearizability"
)

// A History checks that the calls made on one object in one execution are causally
// linearizable: that the model explains their outputs in some order in which each call
// follows all the calls that happen before it.
//
// It takes the place of a [linearizability.Recorder], which orders calls by the clock.
// Under a weak memory model a call need not see one that merely ended earlier, so a
// Recorder inside a [Test] reports violations that are not there.
type History[S, I, O any] struct {
	log *callLog[S, I, O] // apart, so that it is still checked if the History is moved
}

type callLog[S, I, O any] struct {
	model      linearizability.Model[S, I, O]
	calls      []call[I, O] // in the order of their returns
	unfinished int
}

// A call is an operation, or an atomic part of one.
type call[I, O any] struct {
	linearizability.Operation[I, O]
	start, end rc11.Moment
}

// NewHistory starts a history. Call it inside the body of a [Test]. When all the threads
// have ended, the history is checked against model, and the execution fails if it is not
// linearizable. NewHistory panics unless model sets exactly one of Step and Allow.
func NewHistory[S, I, O any](model linearizability.Model[S, I, O]) *History[S, I, O] {
	if (model.Step == nil) == (model.Allow == nil) {
		panic("modelcheck.NewHistory: a Model must set exactly one of Step and Allow")
	}
	if step := model.Step; step != nil {
		same := equal.For[O]()
		model.Allow = func(state S, op linearizability.Operation[I, O]) (S, bool) {
			next, output := step(state, op.Input)
			return next, same(output, op.Output)
		}
	}
	log := &callLog[S, I, O]{model: model, calls: make([]call[I, O], 0, 8)}
	current("NewHistory").Cleanup(log.check)
	return &History[S, I, O]{log}
}

// Do calls apply(input), records the call, and returns its output. Any thread may call
// it, and recording does not synchronize the threads. Neither the input nor the output
// may be modified afterwards.
func (h *History[S, I, O]) Do(input I, apply func(I) O) O {
	log := h.log
	if log == nil {
		panic("modelcheck.History.Do: the History did not come from NewHistory")
	}
	thread := current("History.Do")
	log.unfinished++
	start := thread.Now()
	op := linearizability.Operation[I, O]{Client: thread.ID(), Input: input, Output: apply(input)}
	log.calls = append(log.calls, call[I, O]{op, start, thread.Now()})
	log.unfinished--
	if thread.Tracing() {
		thread.Log("call returns: %s", log.describe(op))
	}
	return op.Output
}

func (log *callLog[S, I, O]) check() {
	thread := current("History")
	if !thread.Underway() {
		return
	}
	if log.unfinished > 0 {
		thread.Abort(rc11.Unsupported, "a call in History.Do panicked, so it has no output; recover inside the function given to Do")
	}
	for _, calls := range log.partitions() {
		if !linearizable(&log.model, calls) {
			thread.Abort(rc11.NotLinearizable, "%s", log.explain(calls))
		}
	}
}

// partitions groups the calls by the part of the object that they touch.
func (log *callLog[S, I, O]) partitions() [][]call[I, O] {
	if log.model.Partition == nil {
		return [][]call[I, O]{log.calls}
	}
	var groups [][]call[I, O]
	groupOf := map[string]int{}
	for _, c := range log.calls {
		key := log.model.Partition(c.Input)
		if _, ok := groupOf[key]; !ok {
			groupOf[key], groups = len(groups), append(groups, nil)
		}
		groups[groupOf[key]] = append(groups[groupOf[key]], c)
	}
	return groups
}

// explain lists the calls by thread, each with the last call of each other thread that it must follow.
func (log *callLog[S, I, O]) explain(calls []call[I, O]) string {
	calls = slices.SortedStableFunc(slices.Values(calls), func(a, b call[I, O]) int { return a.Client - b.Client })
	var b strings.Builder
	b.WriteString("the model allows no order of these calls")
	for i, c := range calls {
		fmt.Fprintf(&b, "\n  #%d thread %d: %s", i+1, c.Client, log.describe(c.Operation))
		var after []string
		listed := map[int]bool{c.Client: true}
		for j, earlier := range slices.Backward(calls) {
			if !listed[earlier.Client] && earlier.end.HappensBefore(c.start) {
				listed[earlier.Client], after = true, append(after, fmt.Sprint("#", j+1))
			}
		}
		if len(after) > 0 {
			fmt.Fprintf(&b, " (after %s)", strings.Join(after, ", "))
		}
	}
	return b.String()
}

func (log *callLog[S, I, O]) describe(op linearizability.Operation[I, O]) string {
	if log.model.Describe != nil {
		return log.model.Describe(op)
	}
	return fmt.Sprintf("%+v → %+v", op.Input, op.Output)
}
