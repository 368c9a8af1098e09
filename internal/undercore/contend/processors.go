//go:build !modelcheck

package contend

import (
	"math/rand/v2"
	"runtime"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// processors caches what CountProcessors found. Asking the runtime takes the scheduler's
// lock, so only goroutines that are about to stop running do, and seldom.
var processors struct {
	_       backend.Pad
	alone   atomic.Bool // just one goroutine can run at a time
	crowded atomic.Bool // Go runs more threads than there are cores
	_       backend.Pad
}

// CountProcessors brings Possible and Crowded up to date with GOMAXPROCS.
func CountProcessors() {
	threads, cores := runtime.GOMAXPROCS(0), runtime.NumCPU()
	update(&processors.alone, min(threads, cores) == 1)
	update(&processors.crowded, threads > cores)
}

func update(b *atomic.Bool, now bool) {
	if b.Load() != now {
		b.Store(now)
	}
}

// Possible reports whether another goroutine can be running at this moment.
func Possible() bool { return !processors.alone.Load() }

// Crowded reports whether Go's threads must take turns on the cores.
func Crowded() bool { return processors.crowded.Load() }

// Hint executes the processor's spin hint n times; n must be positive.
func Hint(n uint32) { machine.Pause(n) }

// Yield lets other goroutines run.
func Yield() {
	if rand.Uint32()%16 == 0 {
		CountProcessors()
	}
	runtime.Gosched()
}

// Nap leaves the core to other threads for some tens of microseconds. If Go has no other
// thread that could use it, Nap reports false at once.
func Nap() bool {
	if CountProcessors(); !Possible() && !Crowded() {
		return false
	}
	sleepThread()
	return true
}
