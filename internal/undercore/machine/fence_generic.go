//go:build !(amd64 || 386 || arm.7 || arm64 || loong64 || mips || mipsle || mips64 || mips64le || ppc64 || ppc64le || riscv64 || s390x) || !gc || purego

package machine

import "sync/atomic"

// This file serves purego, other compilers, wasm (which has one thread) and arm
// before v7 (where sync/atomic asks the kernel for its barriers).

func AcquireFence() { FullFence() }
func ReleaseFence() { FullFence() }
func AcqRelFence()  { FullFence() }

// FullFence does without assembly: earlier accesses stay before the store, later
// ones stay after the load, and the two cannot swap.
func FullFence() {
	var word uint32
	atomic.StoreUint32(&word, 0)
	atomic.LoadUint32(&word)
}

// Pause wastes about as much time as a processor's spin hint, n times over. Callers count
// on that: a backoff that ends too soon does not let the winner of a race get ahead.
func Pause(n uint32) {
	const callsPerHint = 16
	for range n * callsPerHint {
		idle()
	}
}

//go:noinline
func idle() {}
