// Package run holds what the models share: state that lasts for one run of a test, and
// the words of a trace.
//
// The packages beside it model Go's goroutines, channels and parts of its standard
// library, for rewritten code to call. Outside a search each does what the original
// does. Inside, only one thread runs at a time, so their state needs no locks.
package run

import (
	"fmt"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

var number uint64

// Begin starts a new run.
func Begin() { number++ }

// Number counts the runs so far, from 1.
func Number() uint64 { return number }

// A State is a T that is zero at the start of each run. Only threads may use it.
type State[T any] struct {
	run   uint64
	value T
}

// Get returns this run's T.
func (s *State[T]) Get() *T {
	if s.run != number {
		*s = State[T]{run: number}
	}
	return &s.value
}

// Data returns what the models keep about an object in this run, and whether it is new.
func Data[T any](o *rc11.Object) (data *T, fresh bool) {
	if data, ok := o.Data.(*T); ok {
		return data, false
	}
	data = new(T)
	o.Data = data
	return data, true
}

// Reading and Writing are steps that never block, and that a trace leaves out.
var (
	Reading = &rc11.Step{Effect: func(int, uint64) rc11.Effect { return rc11.Reads }}
	Writing = &rc11.Step{}
)

// Release adds to c all that t has done. Unlike the thread's own method, it need not follow a step.
func Release(t *rc11.Thread, c *rc11.Clock) {
	t.Step(Writing, t.Object(nil))
	t.Release(c)
}

// Describe returns a value as a trace shows it. It calls none of the program's methods,
// and shows no address, since those differ from run to run.
func Describe(value any) string {
	switch value.(type) {
	case nil:
		return "nil"
	case string:
		return fmt.Sprintf("%.20q", value)
	case bool, int, int8, int16, int32, int64, uint, uint8, uint16, uint32, uint64, float32, float64, struct{}:
		return fmt.Sprint(value)
	}
	return fmt.Sprintf("a %T", value)
}
