// Package interp runs the threads of a litmus test on a given memory, and counts the
// states that they end in. The model and the hardware share it, so they cannot
// disagree about what a test means.
package interp

import (
	"slices"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// These bound one run of one thread. Idle rounds of a loop do not count.
const (
	maxAccesses = 200
	maxSteps    = 100_000 // statements, operators and operands
)

// An Access is an operation on a cell, or a fence.
type Access struct {
	Kind              rc11.Kind
	Order, Failure    rc11.Order
	Weak              bool
	Cell              int
	Operand, Expected int64
}

// A Memory is one thread's view of the cells.
type Memory interface {
	// Do returns the value that a read, and whether it was a compare-exchange that succeeded.
	Do(a Access) (old int64, exchanged bool)

	// Idle follows a round of a loop that left everything as it found it, and reports
	// whether to make another.
	Idle() bool
}

// An Ending says how a thread's run ended.
type Ending uint8

const (
	Finished Ending = iota
	Waiting         // Memory.Idle stopped it
	TooLong         // it passed a limit
	Faulted         // it did something that C leaves undefined
)

// A Thread runs one of a test's threads, any number of times.
type Thread struct {
	test *syntax.Test
	code syntax.Thread

	// own is the registers, and then what each cell holds if it is private.
	own       []int64
	snapshots []int64 // own, at the start of the current round of each open loop

	// spurious is the weak compare-exchanges that have failed for no reason in this run.
	// From then on they are strong, or a loop around one might never end.
	spurious []*syntax.Atomic

	memory Memory
	progress
	ending Ending
	cause  *syntax.Error
}

type progress struct {
	accesses, steps int
	changes         int // writes that another thread could notice
}

// NewThread prepares to run the test's thread of the given number.
func NewThread(test *syntax.Test, number int) *Thread {
	return &Thread{test: test, code: test.Threads[number]}
}

// Registers returns the registers as the last run left them. The next run reuses the slice.
func (t *Thread) Registers() []int64 { return t.own[:len(t.code.Registers)] }

// Run runs the thread from its start. Unless it finishes, cause says where it stopped.
func (t *Thread) Run(m Memory) (ending Ending, cause *syntax.Error) {
	t.memory, t.progress, t.ending, t.cause = m, progress{}, Finished, nil
	t.own, t.snapshots, t.spurious = append(t.own[:0], t.code.Registers...), t.snapshots[:0], t.spurious[:0]
	for _, cell := range t.test.Cells {
		t.own = append(t.own, cell.Initial)
	}
	defer func() {
		if ending, cause = t.ending, t.cause; cause != nil { // any other panic is not ours to stop
			_ = recover()
		}
	}()
	t.execute(t.code.Body)
	return Finished, nil
}

func (t *Thread) stop(ending Ending, cause *syntax.Error) {
	t.ending, t.cause = ending, cause
	panic(cause)
}

func (t *Thread) execute(s syntax.Statement) syntax.Jump {
	t.steps++
	switch s := s.(type) {
	case syntax.Block:
		for _, inner := range s {
			if jump := t.execute(inner); jump != 0 {
				return jump
			}
		}
	case *syntax.If:
		if t.evaluate(s.Condition) != 0 {
			return t.execute(s.Then)
		}
		return t.execute(s.Else)
	case *syntax.Loop:
		return t.loop(s)
	case syntax.Jump:
		return s
	case syntax.Expression:
		t.evaluate(s)
	}
	return 0
}

func (t *Thread) loop(l *syntax.Loop) syntax.Jump {
	base := len(t.snapshots)
	for {
		t.snapshots = append(t.snapshots[:base], t.own...)
		before := t.progress
		jump := t.round(l)
		idle := t.changes == before.changes && slices.Equal(t.own, t.snapshots[base:])
		t.snapshots = t.snapshots[:base]
		switch {
		case jump == syntax.Break:
			return 0
		case jump == syntax.Return:
			return jump
		case !idle:
			if t.steps > maxSteps {
				t.stop(TooLong, syntax.Errorf(l.Line, "the thread takes more steps than the limit of %d", maxSteps))
			}
		case t.memory.Idle():
			t.progress = before
		default:
			t.stop(Waiting, &syntax.Error{Line: l.Line, Cause: "this loop never ends"})
		}
	}
}

// round makes one round of a loop, and returns Break or Return if it was the last.
func (t *Thread) round(l *syntax.Loop) syntax.Jump {
	if !l.BodyFirst && t.evaluate(l.Condition) == 0 {
		return syntax.Break
	}
	if jump := t.execute(l.Body); jump == syntax.Break || jump == syntax.Return {
		return jump
	}
	t.execute(l.Step)
	if l.BodyFirst && t.evaluate(l.Condition) == 0 {
		return syntax.Break
	}
	return syntax.Continue
}
