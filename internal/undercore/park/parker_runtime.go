//go:build gc && !go1.28 && !race && !purego && !modelcheck

package park

import (
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// The runtime promises to keep these two functions (go.dev/issue/67401).

//go:linkname gopark runtime.gopark
func gopark(commit func(goroutine uintptr, arg unsafe.Pointer) bool, arg unsafe.Pointer, reason, traceReason uint8, traceSkip int)

//go:linkname goready runtime.goready
func goready(goroutine uintptr, traceSkip int)

// It makes no promise about these numbers. They decide what a goroutine dump and a
// trace show, and whether testing/synctest counts the wait as durable.
// Admit a Go release in the build constraint only once parker_test.go passes on it.
const (
	condWaitReason  = 21 // durable
	semaWaitReason  = 13 // not durable
	condTraceReason = 4
)

// A parker blocks one goroutine in the scheduler, as a channel does, but takes no lock.
type parker struct {
	// state is idle, unparked, or the address of the parked goroutine. The runtime
	// never moves or frees a goroutine's record, so an integer can hold that.
	state     uintptr
	undurable bool
}

// undurableParker returns a parker that testing/synctest never counts as durably blocked.
func undurableParker() parker { return parker{undurable: true} }

const (
	idle = iota
	unparked
)

// park returns once unpark has been called, before or after it.
func (p *parker) park() {
	inline.Do(func() { // see signal.Sleep
		reason := uint8(condWaitReason)
		if p.undurable {
			reason = semaWaitReason
		}
		gopark(commitPark, unsafe.Pointer(p), reason, condTraceReason, 1)
		backend.StoreWeakWord(&p.state, idle, backend.Relaxed)
	})
}

// commitPark runs on the system stack, after the goroutine has stopped. If it
// returns false the goroutine carries on.
//
//go:nosplit
//go:norace
//go:nocheckptr
func commitPark(goroutine uintptr, p unsafe.Pointer) bool {
	return atomic.CompareAndSwapUintptr(&(*parker)(p).state, idle, goroutine)
}

// unpark ends the current park or the next one, and happens before that returns.
func (p *parker) unpark() {
	if was := atomic.SwapUintptr(&p.state, unparked); was > unparked {
		goready(was, 1)
	}
}
