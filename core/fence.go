package core

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// Fence is C++'s atomic_thread_fence. It gives an order to the Relaxed operations
// around it.
//
// Put a Release fence before a store, and an Acquire fence after a load. If the load
// reads that store, then all that came before the first fence is visible after the
// second. Only a SeqCst fence keeps a store before a later load. A Relaxed fence does
// nothing.
func Fence(o Order) {
	o.mustBeKnown("Fence")
	backend.Fence(backend.Order(o))
}

// SignalFence is C++'s atomic_signal_fence: it stops the compiler, but not the
// processor, from moving memory accesses across it.
func SignalFence(o Order) {
	o.mustBeKnown("SignalFence")
	backend.SignalFence()
}

// LightFence is the cheap half of an asymmetric pair of fences. A LightFence in one
// goroutine and a [HeavyFence] in another order memory as two SeqCst fences would. Two
// LightFences order nothing. Use the pair when one side runs far more often than the other.
//
// The two halves pair only within one process. Processes that share memory need
// Fence(SeqCst) on both sides.
//
// A LightFence is nearly free, except on arm and ppc64, and on amd64 where Linux's
// membarrier system call is not in use. There it is a full fence.
func LightFence() { backend.LightFence() }

// HeavyFence is the costly half of an asymmetric pair; see [LightFence]. It is
// also a SeqCst fence.
//
// On Linux on amd64 it makes the membarrier system call, which interrupts the process's
// other running threads and takes microseconds. The first call registers with the
// kernel, which can take tens of milliseconds. If the kernel returns an error, that call
// stops the world briefly, and both halves are full fences from then on.
//
// Some seccomp filters kill a process that makes the system call. To run under one, start
// the process with FENCELINE_NO_MEMBARRIER=1 in its environment. Both halves are then
// full fences from the start, as they always are on Android.
func HeavyFence() { backend.HeavyFence() }

// KillDependency is C++'s kill_dependency. It returns v: Consume is carried out
// as Acquire, so there is no dependency chain to end.
func KillDependency[T any](v T) T { return v }
