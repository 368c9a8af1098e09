package busy

import (
	"context"
	"errors"
	"sync/atomic"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/queue/mpmc"
)

// A feed drops its oldest item to make room for a new one.
type feed interface {
	force(v int)
	receive() int
}

type ringFeed struct{ *mpmc.Queue[int] }

func newRingFeed() feed { return ringFeed{mpmc.New[int](capacity)} }

func (q ringFeed) force(v int) { _, _, _ = q.ForceEnqueue(v) } // it is never closed

func (q ringFeed) receive() int {
	v, _ := q.Dequeue(context.Background())
	return v
}

type channelFeed chan int

func newChannelFeed() feed { return make(channelFeed, capacity) }

func (c channelFeed) force(v int) {
	for {
		select {
		case c <- v:
			return
		default:
		}
		select {
		case <-c:
		default:
		}
	}
}

func (c channelFeed) receive() int { return <-c }

// flooded measures a reader's time for each item, of which 2 µs are its own work, while a
// writer forces items in as fast as it can.
func flooded(newFeed func() feed) measure.Func {
	return func(n int) (sample measure.Sample, err error) {
		f, work, done := newFeed(), measure.Steps(2*time.Microsecond), measure.Isolated[atomic.Bool]()
		t := measure.Together(2, func(g int) {
			if g == 0 {
				for v := 1; !done.Load(); v++ {
					f.force(v)
				}
				return
			}
			defer done.Store(true)
			for i, last := 0, 0; i < n; i++ {
				v := f.receive()
				if v <= last {
					err = errors.New("wrong order: an item came after a later one")
				}
				last = v
				measure.Compute(work)
			}
		})
		return t.PerOp(n), err
	}
}
