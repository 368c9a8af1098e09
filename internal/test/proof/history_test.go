//go:build modelcheck && !purego && !race

package proof

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	"github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/modelcheck"
)

// A history adapts modelcheck.History to calls that say only afterwards what they
// asked for, as a batch does that is cancelled half way.
type history[S, I, O any] struct {
	model   linearizability.Model[S, I, O] // with Init and Allow
	steps   []step[I, O]                   // for a subject to read
	checked *modelcheck.History[S, *step[I, O], []step[I, O]]
}

// A step is an atomic operation, or an atomic part of a batch.
type step[I, O any] struct {
	op linearizability.Operation[I, O]
}

// record makes a call, which returns what it asked for and what it got.
func (h *history[S, I, O]) record(call func() (I, O)) {
	h.recordIf(func() (I, O, bool) {
		input, output := call()
		return input, output, true
	})
}

// recordIf is record for a call that may ask to be left out.
func (h *history[S, I, O]) recordIf(call func() (I, O, bool)) {
	if h.checked == nil {
		h.checked, h.steps = modelcheck.NewHistory(h.modelOfSteps()), make([]step[I, O], 0, 8)
	}
	h.checked.Do(nil, func(*step[I, O]) []step[I, O] {
		input, output, counts := call()
		if !counts {
			return nil
		}
		ops := []linearizability.Operation[I, O]{{Input: input, Output: output}}
		if h.model.Split != nil {
			ops = h.model.Split(ops[0])
		}
		first := len(h.steps)
		for _, op := range ops {
			op.Client = rc11.Current().ID()
			h.steps = append(h.steps, step[I, O]{op})
		}
		return h.steps[first:]
	})
}

// modelOfSteps is the model for calls whose output lists their steps. Split makes each step an input.
func (h *history[S, I, O]) modelOfSteps() linearizability.Model[S, *step[I, O], []step[I, O]] {
	type operation = linearizability.Operation[*step[I, O], []step[I, O]]
	var parts []operation
	return linearizability.Model[S, *step[I, O], []step[I, O]]{
		Init:  h.model.Init,
		Equal: h.model.Equal,
		Allow: func(state S, part operation) (S, bool) { return h.model.Allow(state, part.Input.op) },
		Split: func(call operation) []operation {
			parts = parts[:0]
			for i := range call.Output {
				parts = append(parts, operation{Input: &call.Output[i]})
			}
			return parts
		},
		Describe: func(call operation) string {
			var texts []string
			for _, s := range call.Output {
				texts = append(texts, h.describe(s.op))
			}
			return cmp.Or(strings.Join(texts, "; "), "a call that claims nothing")
		},
	}
}

func (h *history[S, I, O]) describe(op linearizability.Operation[I, O]) string {
	if h.model.Describe != nil {
		return h.model.Describe(op)
	}
	return fmt.Sprintf("%+v → %+v", op.Input, op.Output)
}

// verify insists that there is something for modelcheck.History to check when the execution ends.
func (h *history[S, I, O]) verify() { check(h.checked != nil, "no call was recorded") }

// A mirror is a broken register: each thread may read a copy of its own.
type mirror struct {
	history[int, registerCall, response]
	copies [2]core.Int
}

func (m *mirror) do(call string, id int) {
	m.record(func() (registerCall, response) {
		if call == "Store" {
			m.copies[0].Store(id)
			m.copies[1].Store(id)
			return stored(id)
		}
		i := slices.Index([]string{"LoadFirst", "LoadSecond"}, call)
		return loaded(m.copies[i].Load())
	})
}

func TestHistoryRejectsABrokenRegister(t *testing.T) {
	newMirror := func() object { return &mirror{history: newRegisterHistory()} }
	newScenario("", newMirror, "Store | LoadSecond LoadFirst").test(t)
	require.Contains(t, modelcheck.MustFail(t, newScenario("", newMirror, "Store | LoadFirst LoadSecond").body), "not linearizable")
}
