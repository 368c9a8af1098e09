//go:build !modelcheck

package backend

import (
	"runtime"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// alone caches whether just one goroutine can run at a time. Asking the runtime
// takes a global lock, so only goroutines that are giving up the processor do.
var alone struct {
	_ Pad
	atomic.Bool
	_ Pad
}

// CanSpin reports whether another goroutine can make progress during a spin.
// After GOMAXPROCS changes it is stale until the next Yield, or for a few sleeps.
func CanSpin() bool { return !alone.Load() }

// Pause executes the processor's spin hint n times; n must be positive.
func Pause(n uint32) { machine.Pause(n) }

// Yield lets other goroutines run.
func Yield() {
	countProcessors()
	runtime.Gosched()
}

func countProcessors() {
	if now := runtime.NumCPU() == 1 || runtime.GOMAXPROCS(0) == 1; now != alone.Load() {
		alone.Store(now)
	}
}
