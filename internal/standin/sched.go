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

// YieldUntil yields to other goroutines at least once, and then until done reports true
// or the limit has passed.
func YieldUntil(done func() bool, limit time.Duration) {
	const quickestYield = 100 * time.Nanosecond
	start := time.Now()
	// It counts as well, because the clock stands still in a testing/synctest bubble.
	for yields := limit / quickestYield; ; yields-- {
		contend.Yield()
		if done() || backend.Modelled || yields <= 0 || time.Since(start) >= limit {
			return
		}
	}
}
