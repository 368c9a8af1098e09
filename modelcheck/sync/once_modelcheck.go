//go:build modelcheck

package sync

import (
	"sync"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A Once is a [sync.Once] that the checker can see.
type Once sync.Once

// The state of a Once. The standard one has the first two as well, so a function that has
// run outside a test does not run again inside it.
const (
	unused = iota
	finished
	running
)

var (
	enterOnce = rc11.Step{Verb: "Do", Waits: "in %s.Do", Effect: func(_ int, state uint64) rc11.Effect {
		return [...]rc11.Effect{unused: rc11.Writes, finished: rc11.Reads, running: rc11.Blocks}[state]
	}}
	leaveOnce = rc11.Step{Verb: "Do has run its function"}
)

// Do calls f if it is the first call, and otherwise waits until the first has returned.
func (o *Once) Do(f func()) {
	t := rc11.Current()
	if t == nil {
		(*sync.Once)(o).Do(func() {
			thread(o)
			f()
		})
		return
	}
	object := objectIn(t, o)
	released := step[rc11.Clock](t, &enterOnce, object)
	if object.State == finished {
		t.Acquire(released) // pairs with the first call
		return
	}
	object.Set(running)
	defer func() {
		rc11.Current().Step(&leaveOnce, object)
		object.Set(finished)
		t.Release(released)
	}()
	f()
}
