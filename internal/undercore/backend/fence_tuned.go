//go:build amd64 && gc && !go1.28 && !race && !purego && !modelcheck

package backend

import (
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// Fence needs an instruction only for SeqCst: amd64 reorders nothing but a
// store with a later load.
func Fence(o Order) {
	if o == SeqCst {
		fullFence()
	} else {
		SignalFence()
	}
}

// fullFence is a locked OR on the stack, which costs a fraction of an MFENCE.
func fullFence() {
	var word uint32
	atomic.OrUint32(&word, 0)
}

// SignalFence stops the compiler only.
func SignalFence() { atomic.LoadPointer(&anchor.p) }

// symmetric.on is 1 when there is no membarrier, so that both sides must pay
// for a full fence. It starts optimistic, which costs no system call at start-up.
var symmetric struct {
	_  Pad
	on uint32
	_  Pad
}

var membarrierAllowed = machine.MembarrierAllowed()

func init() {
	if !membarrierAllowed {
		symmetric.on = 1
	}
}

// LightFence relies on its load to stop the compiler.
func LightFence() {
	if atomic.LoadUint32(&symmetric.on) != 0 {
		fullFence()
	}
}

// HeavyFence makes every running thread of the process execute a full fence.
func HeavyFence() {
	fullFence()
	if membarrierAllowed && (atomic.LoadUint32(&symmetric.on) != 0 || !machine.Membarrier()) {
		refused.Do(becomeSymmetric)
	}
}

var refused sync.Once

// becomeSymmetric copes with a refusal, however late it comes. LightFences from
// now on are full fences. Stopping the world, as ReadMemStats does, drains the
// stores that came before the earlier ones.
func becomeSymmetric() {
	atomic.StoreUint32(&symmetric.on, 1)
	runtime.ReadMemStats(new(runtime.MemStats))
}
