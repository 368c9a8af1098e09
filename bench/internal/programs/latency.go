package programs

import (
	"context"
	"runtime"
	"slices"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

const (
	// parkTime is long enough for any waiter to have given up spinning.
	parkTime = time.Millisecond
	// roomy is a capacity at which the producer seldom waits.
	roomy = 1024
)

func latency() []measure.Workload {
	var all []measure.Workload
	for _, k := range []kind{spscKind, mpmcKind, unboundedKind} {
		name := "latency/" + k.name
		// The stretch gives a sample a thousand items or more, so that its 99th
		// percentile is more than a chance event.
		atRate := func(label string, interval time.Duration, stretch int) measure.Workload {
			return measure.Workload{
				Name: name + "/rate=" + label, Section: "Latency", Stretch: stretch,
				Contenders: append(k.besideChannel(offered(interval)), measure.Control("channel-again", offered(interval).with(channelKind))),
				Metrics:    []measure.Metric{{Name: "p50", Unit: measure.Time}, {Name: "p99", Unit: measure.Time}},
			}
		}
		all = append(all,
			measure.Timed("Latency", name+"/round-trip", k.besideChannel(requestReply(roomy, false))...),
			atRate("10k", 100*time.Microsecond, 12), atRate("100k", 10*time.Microsecond, 3),
		)
	}
	return all
}

// offered measures the median and the 99th percentile of the latency of items
// that are sent at a fixed interval, which is long enough for the consumer to
// park. An item's latency runs from when it was due, and not from when it was
// sent, so a stall counts against every item that it delays.
func offered(interval time.Duration) program {
	due := func(i int) time.Duration { return parkTime + time.Duration(i)*interval }
	return func(k kind, n int) (measure.Sample, error) {
		var (
			ctx    = context.Background()
			q      = k.new(roomy)
			delays = slices.Repeat([]float64{-1}, n) // writing them now maps their pages
			start  time.Time                         // the first item publishes it
			seen   sequence
		)
		t := measure.Together(2, func(g int) {
			if g == 0 {
				start = time.Now()
				for i := range n {
					// No timer is fine enough, so the producer polls the clock. It
					// yields, so that a consumer it has woken need not be stolen first.
					for time.Since(start) < due(i) {
						runtime.Gosched()
					}
					must(q.Enqueue(ctx, int64(i)))
				}
				return
			}
			for i := range n {
				seen.add(take(q.Dequeue(ctx)))
				delays[i] = float64(time.Since(start) - due(i))
			}
		})
		slices.Sort(delays)
		return t.Sample(n, measure.Quantile(delays, 0.5), measure.Quantile(delays, 0.99)), seen.check(n)
	}
}
