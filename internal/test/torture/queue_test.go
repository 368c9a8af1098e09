package torture

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/mpmc"
	"github.com/fenceline-go/fenceline/queue/spsc"
)

func init() {
	traffic := func(d dice) Traffic { return Traffic{d.few(), d.few(), 1000, d.IntN(2) == 0} }
	register("spsc", func(d dice) error { return Queue(spsc.New[*Item](d.capacity()), Traffic{1, 1, 5000, true}) })
	register("mpmc/ring", func(d dice) error { return Queue(mpmc.New[*Item](d.capacity()), traffic(d)) })
	register("mpmc/ring/evictions", func(d dice) error { return Evictions(mpmc.New[*Item](d.capacity()), d.few(), 2000) })
	register("mpmc/ring/refusals", func(d dice) error { n := d.few(); return NoFalseRefusals(mpmc.New[*Item](n), n, 5000) })
	register("mpmc/rendezvous", func(d dice) error { return Queue(mpmc.New[*Item](0), traffic(d)) })
	register("mpmc/unbounded", func(d dice) error { return Queue(mpmc.NewUnbounded[*Item](), traffic(d)) })
	register("mpmc/unbounded/refusals", func(d dice) error { return NoFalseRefusals(mpmc.NewUnbounded[*Item](), d.few(), 5000) })
}

// faultyQueue passes what its waiting calls enqueue through a fault.
type faultyQueue struct {
	queue.Selectable[*Item]
	fault func([]*Item) []*Item
}

func (q faultyQueue) EnqueueBatch(_ context.Context, src []*Item) (int, error) {
	q.TryEnqueueBatch(q.fault(src))
	return len(src), nil
}

func TestQueueTortureCatchesFaults(t *testing.T) {
	for complaint, fault := range map[string]func([]*Item) []*Item{
		"was lost":       func(s []*Item) []*Item { return s[1:] },
		"came out twice": func(s []*Item) []*Item { return append(s, s[len(s)-1]) },
		"out of order":   func(s []*Item) []*Item { return append(s[1:], s[0]) },
	} {
		err := Queue(faultyQueue{mpmc.NewUnbounded[*Item](), fault}, Traffic{Producers: 1, Consumers: 1, Items: 500})
		assert.ErrorContains(t, err, complaint)
	}
}

// silentForcer drops an item without reporting it.
type silentForcer struct{ *mpmc.Queue[*Item] }

func (q silentForcer) ForceEnqueue(*Item) (*Item, bool, error) { return nil, false, nil }

func TestEvictionTortureCatchesLoss(t *testing.T) {
	assert.ErrorContains(t, Evictions(silentForcer{mpmc.New[*Item](1)}, 1, 10), "was lost")
}

type refusingQueue struct{ queue.Queue[*Item] }

func (refusingQueue) TryEnqueue(*Item) bool { return false }

func TestFalseRefusalIsCaught(t *testing.T) {
	assert.ErrorContains(t, NoFalseRefusals(refusingQueue{}, 2, 10), "reported full")
}
