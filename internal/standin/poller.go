package standin

import (
	"context"
	"time"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

const (
	// A timer can take a millisecond in an idle process, and many in a busy one. So short
	// waits are left to naps of the thread, which keep the processor.
	naps = 2

	shortestSleep = 32 * time.Microsecond
	longestSleep  = 4 * time.Millisecond
)

// A Poller paces a wait that nobody will notify, for a goroutine that may not be running.
// It spins, naps, and then sleeps for longer and longer. The zero value is ready to use.
type Poller struct {
	polls int
	sleep time.Duration
}

// Wait pauses until the next poll is due, or ctx ends.
func (p *Poller) Wait(ctx context.Context) {
	if backend.Modelled { // which has no clock
		contend.Yield()
		return
	}
	p.pause(ctx)
}

func (p *Poller) pause(ctx context.Context) {
	if p.polls < contend.SpinRounds+naps && contend.Possible() {
		if p.polls < contend.SpinRounds {
			contend.Hint(1 << p.polls)
		} else {
			contend.Nap()
		}
		p.polls++
		return
	}
	p.sleep = min(max(2*p.sleep, shortestSleep), longestSleep)
	select {
	case <-time.After(p.sleep):
	case <-ctx.Done():
	}
}
