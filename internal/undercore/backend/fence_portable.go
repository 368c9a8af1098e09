//go:build !(amd64 && gc && !go1.28 && !race && !purego) && !modelcheck

package backend

import "github.com/fenceline-go/fenceline/internal/undercore/machine"

// Fence issues the lightest instruction that gives order o.
func Fence(o Order) {
	switch o {
	case Consume, Acquire:
		machine.AcquireFence()
	case Release:
		machine.ReleaseFence()
	case AcqRel:
		machine.AcqRelFence()
	case SeqCst:
		machine.FullFence()
	}
}

// SignalFence is a call that the compiler cannot see through.
//
//go:noinline
func SignalFence() {}

// LightFence has nothing to add where the atomic operations on either side of it
// are sequentially consistent whatever their order.
func LightFence() {
	if weakUpdates {
		machine.FullFence()
	}
}

// HeavyFence needs no help from other threads, since LightFence leaves nothing undone.
func HeavyFence() { machine.FullFence() }
