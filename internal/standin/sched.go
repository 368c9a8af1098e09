package standin

import (
	"runtime"
	"time"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// Go is the go statement.
func Go(f func()) { park.Go(f) }

// Sleep is time.Sleep. The model checker tries every order of events anyway.
func Sleep(d time.Duration) {
	if !backend.Modelled {
		time.Sleep(d)
	}
}

// AddCleanup is runtime.AddCleanup. Under the model checker the cleanup never runs.
func AddCleanup[T, S any](p *T, cleanup func(S), arg S) {
	if !backend.Modelled {
		runtime.AddCleanup(p, cleanup, arg)
	}
}

// SleepUntil leaves the processor to other goroutines at least once, and then until done
// reports true or the limit has passed.
//
// In a testing/synctest bubble it yields instead, and counts. A sleep there would never end
// if some other goroutine were waiting for a mutex that the caller holds.
func SleepUntil(done func() bool, limit time.Duration) {
	if backend.Modelled {
		contend.Yield()
		done()
		return
	}
	sleepUntil(done, limit)
}

func sleepUntil(done func() bool, limit time.Duration) {
	const quickestYield, step = 100 * time.Nanosecond, 500 * time.Microsecond
	pause, start := func() { time.Sleep(step) }, time.Now()
	if contend.InBubble() {
		pause = contend.Yield
	}
	for pauses := limit / quickestYield; ; pauses-- {
		if pause(); done() || pauses <= 0 || time.Since(start) >= limit {
			return
		}
	}
}
