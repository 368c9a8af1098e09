package core

import (
	"context"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A Flag is C++'s atomic_flag: set or clear, and lock-free on every machine. The
// zero value is clear. It must not be copied after first use.
type Flag struct{ set Bool }

// Test reports whether the flag is set. It panics if o is Release or AcqRel.
func (f *Flag) Test(o Order) bool {
	o.mustLoad("Flag.Test")
	return backend.Load32(&f.set.v, backend.Order(o)) != 0
}

// TestAndSet sets the flag and reports whether it was already set.
func (f *Flag) TestAndSet(o Order) bool {
	o.mustBeKnown("Flag.TestAndSet")
	return backend.Swap32(&f.set.v, 1, backend.Order(o)) != 0
}

// Clear clears the flag. It panics unless o is Relaxed, Release or SeqCst.
func (f *Flag) Clear(o Order) {
	o.mustStore("Flag.Clear")
	if o == SeqCst {
		backend.Store32(&f.set.v, 0)
	} else {
		backend.StoreWeak32(&f.set.v, 0, backend.Order(o))
	}
}

// Wait parks the goroutine until Test(o) differs from old; see [Bool.Wait].
func (f *Flag) Wait(old bool, o Order) {
	o.mustLoad("Flag.Wait")
	f.set.Wait(old, o)
}

// WaitContext is Wait, except that it returns ctx.Err() once ctx has ended.
func (f *Flag) WaitContext(ctx context.Context, old bool, o Order) error {
	o.mustLoad("Flag.WaitContext")
	return f.set.WaitContext(ctx, old, o)
}

// NotifyOne wakes the goroutine that has waited on f the longest, if there is one.
func (f *Flag) NotifyOne() { f.set.NotifyOne() }

// NotifyAll wakes every goroutine that is waiting on f.
func (f *Flag) NotifyAll() { f.set.NotifyAll() }
