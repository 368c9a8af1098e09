package blocking

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/backend"
)

// With one notifier and one waiter, an asymmetric fence moves the whole cost of
// ordering to the side that is about to sleep. That is a bad trade if it sleeps
// often, so after each wake-up the event stays watched for a while: both sides
// then exchange the state, which orders them with no fence at all.

// quietLimit is how many notifications in a row must find no waiter before the
// event turns idle. Together they cost about as much as one HeavyFence.
func quietLimit() int {
	if backend.Modelled {
		return 2 // within reach of a small test
	}
	return 64
}

// MakeSole sets e up for NotifySole, before its first use.
func (e *Event[T]) MakeSole() {
	e.sole = true
	e.state.StoreRelaxed(watched)
}

// Watched reports, after any kind of store to the queue, whether the notifier
// must call NotifySole. They are two methods so that this one inlines.
func (e *Event[T]) Watched() bool {
	// Where the fence would take an instruction, NotifySole's exchange serves instead.
	return backend.TryLightFence()|e.state.LoadRelaxed() != idle // pairs with the HeavyFence in park
}

// NotifySole serves the only waiter. It returns true, so that a successful call can
// end on it: a slow path that does not rejoin the fast one saves that a jump.
func (e *Event[T]) NotifySole() bool {
	next := uint32(watched)
	if e.quiet++; e.quiet >= quietLimit() {
		next = idle
	}
	if e.state.Exchange(next, core.Release) == armed { // pairs with the swap in arm
		e.quiet = 0
		e.serve()
	}
	return true
}
