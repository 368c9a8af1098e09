package torture

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/queue/broadcast"
)

func init() {
	register("broadcast", func(d dice) error {
		return Broadcast(broadcast.New[Parcel](d.capacity()), d.few(), d.few(), 500)
	})
}

// A brokenHub changes the first parcel that each subscriber of one kind gets from a batch.
type brokenHub struct {
	*broadcast.Queue[Parcel]
	strict, lossy func(*brokenListener, *Parcel)
}

type brokenListener struct {
	*broadcast.Subscriber[Parcel]
	harm  func(*brokenListener, *Parcel)
	extra uint64 // added to Missed
}

func (h brokenHub) Subscribe() *brokenListener {
	return &brokenListener{Subscriber: h.Queue.Subscribe(), harm: h.strict}
}

func (h brokenHub) SubscribeLossy() *brokenListener {
	return &brokenListener{Subscriber: h.Queue.SubscribeLossy(), harm: h.lossy}
}

func (l *brokenListener) Missed() uint64 { return l.Subscriber.Missed() + l.extra }

func (l *brokenListener) DequeueBatch(ctx context.Context, dst []Parcel) (int, error) {
	n, err := l.Subscriber.DequeueBatch(ctx, dst)
	if n > 0 && l.harm != nil {
		l.harm(l, &dst[0])
		l.harm = nil
	}
	return n, err
}

func TestBroadcastTortureCatchesBrokenSubscribers(t *testing.T) {
	for want, hub := range map[string]brokenHub{
		"is torn":       {strict: func(_ *brokenListener, p *Parcel) { p.Serials[4]++ }},
		"never went in": {strict: func(l *brokenListener, _ *Parcel) { l.extra++ }},
		"miscounted":    {lossy: func(l *brokenListener, _ *Parcel) { l.extra++ }},
		"another order": {lossy: func(_ *brokenListener, p *Parcel) { p.Item = &Item{p.Sender, p.Serial} }},
	} {
		hub.Queue = broadcast.New[Parcel](32) // nothing is overwritten, so each reads several times
		assert.ErrorContains(t, Broadcast(hub, 1, 1, 20), want)
	}
}
