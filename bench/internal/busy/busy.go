// Package busy measures the containers in a process that has more to do than it has
// processors, where a goroutine that stops running may not run again for tens of milliseconds.
package busy

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

// Section is the table of these rows.
const Section = "A busy process"

// Workloads returns the rows.
func Workloads() []measure.Workload {
	stalls := func(name string, ours func() call, peer string, theirs func() call) measure.Workload {
		return measure.Workload{
			Name: "busy/" + name, Section: Section, Metrics: []measure.Metric{{Unit: measure.Stalls}},
			Contenders: []measure.Contender{measure.Entry(measure.Ours, stalled(ours)), measure.Entry(peer, stalled(theirs))},
			// A sample must span several of the scheduler's time slices.
			Procs: processors, MinOps: 60, Stretch: 9, Rounds: 3,
		}
	}
	return []measure.Workload{
		stalls("mpmc/try", ringPair, "channel", channelPair),
		stalls("mpmc/force", ringForce, "channel", channelForce),
		stalls("unbounded/try", unboundedPair, "channel", channelPair),
		stalls("stack/try", stackPair, "mutex+slice", slicePair),
		stalls("map/store", mapUpdate, "mutex+map", lockedMapUpdate),
		stalls("seqlock/write", seqlockUpdate, "RWMutex", lockedUpdate),
		measure.Timed(Section, "busy/mpmc/flooded-reader",
			measure.Entry(measure.Ours, flooded(newRingFeed)), measure.Entry("channel", flooded(newChannelFeed))),
	}
}

const (
	processors = 2
	computers  = 4  // goroutines that only compute
	loopers    = 2  // goroutines that make the call over and over
	probers    = 16 // goroutines that wake each millisecond, and time one call

	stall = 5 * time.Millisecond
)

// A call uses a container in a way that need not wait, and reports whether its result was right.
type call func() bool

var errWrongResult = errors.New("wrong result from a call")

// stalled measures the percentage of timed calls that stall, over n milliseconds.
func stalled(newCall func() call) measure.Func {
	return func(n int) (measure.Sample, error) {
		var (
			call         = newCall()
			work         = measure.Steps(10 * time.Microsecond)
			over         = measure.Isolated[atomic.Bool]()
			timed, slow  atomic.Int64
			wrong        atomic.Bool
			all          sync.WaitGroup
			start, limit = time.Now(), time.Duration(n) * time.Millisecond
		)
		for range probers {
			all.Go(func() {
				for last := false; !last; last = over.Load() {
					time.Sleep(time.Millisecond)
					before := time.Now()
					if !call() {
						wrong.Store(true)
					}
					if timed.Add(1); time.Since(before) > stall {
						slow.Add(1)
					}
				}
			})
		}
		for range loopers {
			all.Go(func() {
				for !over.Load() {
					if !call() {
						wrong.Store(true)
					}
				}
			})
		}
		runtime.Gosched() // so that the others are under way before these take the processors
		for range computers {
			all.Go(func() {
				for time.Since(start) < limit {
					measure.Compute(work)
				}
				over.Store(true)
			})
		}
		all.Wait()
		if wrong.Load() {
			return measure.Sample{}, errWrongResult
		}
		percent := 100 * float64(slow.Load()) / float64(timed.Load())
		return measure.Sample{Ops: n, Elapsed: time.Since(start), Values: []float64{percent}}, nil
	}
}
