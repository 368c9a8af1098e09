package standin

import (
	"context"
	"time"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

const (
	eagerPolls  = 10
	shortestNap = 32 * time.Microsecond
	longestNap  = 4 * time.Millisecond
)

// A Poller paces a wait that nobody will notify: it spins, then sleeps for
// longer and longer. The zero value is ready to use.
type Poller struct {
	backoff core.Backoff
	polls   int
	nap     time.Duration
}

// Wait pauses until the next poll is due, or ctx ends.
func (p *Poller) Wait(ctx context.Context) {
	if p.polls < eagerPolls || backend.Modelled { // the model checker has no clock
		p.polls = min(p.polls+1, eagerPolls)
		p.backoff.Wait()
		return
	}
	p.nap = min(max(2*p.nap, shortestNap), longestNap)
	select {
	case <-time.After(p.nap):
	case <-ctx.Done():
	}
}
