package queuetest

import (
	"context"
	"runtime"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/queue"
)

// An end is the producers' or the consumers' end of a queue.
type end struct {
	wait   call
	try    call
	ready  func(queue.Selectable[int]) <-chan struct{}
	oppose call // waits at the other end
}

var (
	consumersEnd = end{waitingDequeues[0], dequeues[0], queue.Selectable[int].NotEmpty, waitingEnqueues[0]}
	producersEnd = end{waitingEnqueues[0], enqueues[0], queue.Selectable[int].NotFull, waitingDequeues[0]}
)

// eachEnd runs test in a bubble for each end of a queue at which calls can wait, with a
// queue at which they must.
func eachEnd(t *testing.T, newQueue func() queue.Selectable[int], test func(*testing.T, queue.Selectable[int], end)) {
	synctest.Test(t, func(t *testing.T) { test(t, newQueue(), consumersEnd) })
	if q := newQueue(); q.Cap() <= 1 {
		q.TryEnqueue(0)
		synctest.Test(t, func(t *testing.T) { test(t, q, producersEnd) })
	}
}

// keepParked has two goroutines make the call over and over, and counts their successes.
func keepParked(ctx context.Context, q queue.Queue[int], c call) *atomic.Int32 {
	served := new(atomic.Int32)
	for range 2 {
		go func() {
			for c(ctx, q) == nil {
				served.Add(1)
			}
		}()
	}
	return served
}

const turnRounds = 200

// SelectGetsATurn checks that calls that keep parking do not starve a select at their end.
func SelectGetsATurn(t *testing.T, newQueue func() queue.Selectable[int]) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // or the end of a turn may overtake the select
	eachEnd(t, newQueue, func(t *testing.T, q queue.Selectable[int], e end) {
		ctx := t.Context()
		served, selected := keepParked(ctx, q, e.wait), new(atomic.Int32)
		go func() {
			for {
				select {
				case <-e.ready(q):
					if e.try(ctx, q) == nil {
						selected.Add(1)
					}
				case <-ctx.Done():
					return
				}
			}
		}()
		for range turnRounds {
			synctest.Wait()
			require.NoError(t, e.oppose(ctx, q))
		}
		synctest.Wait()
		require.EqualValues(t, turnRounds, served.Load()+selected.Load())
		require.Greater(t, served.Load(), int32(turnRounds/2))
		require.Greater(t, selected.Load(), int32(turnRounds/50))
	})
}

// AbandonedSelectSwallowsNoTurn checks that the parked calls get what a select does not come for.
func AbandonedSelectSwallowsNoTurn(t *testing.T, newQueue func() queue.Selectable[int]) {
	eachEnd(t, newQueue, func(t *testing.T, q queue.Selectable[int], e end) {
		served := keepParked(t.Context(), q, e.wait)
		for round := range turnRounds {
			synctest.Wait()
			require.EqualValues(t, round, served.Load())
			e.ready(q)
			require.NoError(t, e.oppose(t.Context(), q))
		}
	})
}

func (k Kind) small() queue.Selectable[int] { return k.Ints(1) }

func (k Kind) selectGetsATurn(t *testing.T) { SelectGetsATurn(t, k.small) }

func (k Kind) abandonedSelectSwallowsNoTurn(t *testing.T) { AbandonedSelectSwallowsNoTurn(t, k.small) }
