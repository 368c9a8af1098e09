// Package broadcasts measures package broadcast beside a channel for each subscriber. An
// operation is one item, delivered to every subscriber.
package broadcasts

import (
	"context"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

const (
	section = "Broadcast"
	roomy   = 1024 // the usual capacity
)

// A setting is what a row varies.
type setting struct {
	producers, subscribers, capacity int
	style                            style
	cancellable                      bool          // whether the subscribers wait under a context that can end
	work                             time.Duration // that a subscriber does for each item
	busy                             int           // goroutines that only compute meanwhile

	ctx context.Context // of one sample
}

// A style is how the library is called. A channel has no batches, so it keeps to single items.
type style string

const (
	singly    style = ""
	inBatches style = "/batches"
	bySelect  style = "/select"
)

// Workloads returns the rows.
func Workloads() (all []measure.Workload) {
	for _, producers := range []int{1, 4} {
		for _, subscribers := range []int{1, 4, 64} {
			all = append(all, stream(setting{producers: producers, subscribers: subscribers, capacity: roomy}))
		}
	}
	for _, subscribers := range []int{4, 64} {
		for _, capacity := range []int{1, 16} {
			all = append(all, stream(setting{producers: 1, subscribers: subscribers, capacity: capacity}))
		}
	}
	for _, subscribers := range []int{1, 4, 64, 10_000} {
		all = append(all, oneAtATime(setting{producers: 1, subscribers: subscribers, capacity: 64}))
	}
	toFour := func(s setting) setting {
		s.producers, s.subscribers, s.capacity = max(s.producers, 1), 4, roomy
		return s
	}
	return append(all,
		stream(toFour(setting{style: inBatches})),
		stream(toFour(setting{style: bySelect, cancellable: true})),
		stream(toFour(setting{work: 200 * time.Nanosecond})),
		stream(toFour(setting{producers: 4, busy: 4})),
		stream(toFour(setting{})).OnOneProcessor(),
		oneAtATime(toFour(setting{cancellable: true})),
		oneAtATime(toFour(setting{style: bySelect, cancellable: true})),
		enqueueAlone(1), enqueueAlone(1000),
	)
}

func (s setting) name(kind string) string {
	name := fmt.Sprintf("broadcast/%s/%dto%d%s", kind, s.producers, s.subscribers, s.style)
	if s.cancellable && s.style != bySelect {
		name += "/cancellable"
	}
	if kind == "stream" {
		name += measure.Option("cap", s.capacity, roomy)
	}
	return name + measure.Option("work", s.work, 0) + measure.Option("busy", s.busy, 0)
}

// A program sends about n items through a new hub.
type program func(s setting, h hub, n int) (measure.Sample, error)

func (s setting) workload(kind string, p program) measure.Workload {
	w := measure.Timed(section, s.name(kind), s.entry(measure.Ours, newOurs, p), s.entry("channels", newChannels, p))
	if s.producers > 1 {
		w.Contenders = append(w.Contenders, s.entry("channels+mutex", newOrderedChannels, p))
	}
	return w
}

func (s setting) entry(name string, newHub maker, p program) measure.Contender {
	return measure.Entry(name, func(n int) (measure.Sample, error) {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		s := s
		if s.ctx = context.Background(); s.cancellable {
			s.ctx = ctx
		}
		defer compute(s.busy)()
		return p(s, newHub(s), n)
	})
}

// compute keeps n goroutines busy until stop is called.
func compute(n int) (stop func()) {
	stopped := measure.Isolated[atomic.Bool]()
	var group sync.WaitGroup
	for range n {
		group.Go(func() {
			for !stopped.Load() {
				measure.Compute(1000)
			}
		})
	}
	return func() {
		stopped.Store(true)
		group.Wait()
	}
}

// stream measures producers that send as fast as the slowest subscriber lets them.
func stream(s setting) measure.Workload {
	w := s.workload("stream", streaming)
	w.MinOps = 8 * s.capacity
	return w
}

func streaming(s setting, h hub, n int) (measure.Sample, error) {
	n = measure.RoundUp(n, s.producers)
	share, steps := int64(n/s.producers), measure.Steps(s.work)
	tallies := make([]tally, s.subscribers)
	timing := measure.Together(s.subscribers+s.producers, func(g int) {
		if producer := int64(g - s.subscribers); producer >= 0 {
			h.send(producer*share, (producer+1)*share)
			return
		}
		t := measure.Isolated[tally]()
		if steps == 0 {
			h.receive(g, n, t)
		}
		for t.items < int64(n) {
			h.receive(g, 1, t)
			measure.Compute(steps)
		}
		tallies[g] = *t
	})
	return timing.PerOp(n), s.check(tallies, n)
}

// oneAtATime measures an item that finds the subscribers parked: the producer sends the next
// only when they have all had the last.
func oneAtATime(s setting) measure.Workload {
	w := s.workload("parked", takingTurns)
	w.MinOps = 32
	return w
}

func takingTurns(s setting, h hub, n int) (measure.Sample, error) {
	pending := measure.Isolated[sync.WaitGroup]()
	tallies := make([]tally, s.subscribers)
	timing := measure.Together(s.subscribers+1, func(g int) {
		if g == s.subscribers {
			for v := range int64(n) {
				pending.Add(s.subscribers)
				h.send(v, v+1)
				pending.Wait()
			}
			return
		}
		t := measure.Isolated[tally]()
		for range n {
			h.receive(g, 1, t)
			pending.Done()
		}
		tallies[g] = *t
	})
	return timing.PerOp(n), s.check(tallies, n)
}

// enqueueAlone measures just the producer's time, while subscribers keep up and none is parked.
func enqueueAlone(subscribers int) measure.Workload {
	w := setting{producers: 1, subscribers: subscribers, capacity: roomy}.workload("enqueue", sendingOnly)
	w.FixedOps = 2 * roomy // the time that is not counted would upset a calibration
	return w
}

func sendingOnly(s setting, h hub, n int) (measure.Sample, error) {
	const burst = roomy / 4
	n = measure.RoundUp(n, burst)
	tallies := make([]tally, s.subscribers)
	var sending time.Duration
	timing := measure.Together(1, func(int) {
		for first := int64(0); first < int64(n); first += burst {
			start := time.Now()
			h.send(first, first+burst)
			sending += time.Since(start)
			for i := range tallies {
				h.receive(i, burst, &tallies[i])
			}
		}
	})
	return timing.Sample(n, float64(sending)/float64(n)), s.check(tallies, n)
}

// A tally sums up what one subscriber has received.
type tally struct {
	items, sum int64
	misplaced  int64 // not 0 unless the items were 0, 1, 2 and so on
}

func (t *tally) add(v int64) {
	t.misplaced |= v ^ t.items
	t.items++
	t.sum += v
}

// check requires that each subscriber got the items from 0 up to n, in order if there was one producer.
func (s setting) check(tallies []tally, n int) error {
	for i, t := range tallies {
		if t.sum != int64(n)*int64(n-1)/2 || s.producers == 1 && t.misplaced != 0 {
			return fmt.Errorf("subscriber %d got the wrong items", i)
		}
	}
	return nil
}
