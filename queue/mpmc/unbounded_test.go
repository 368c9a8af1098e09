package mpmc_test

import (
	"math"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/queuetest"
	"github.com/fenceline-go/fenceline/queue/mpmc"
)

func unbounded[T any](int) queue.Selectable[T] { return mpmc.NewUnbounded[T]() }
func shortSegments[T any](length int) queue.Selectable[T] {
	return mpmc.NewUnboundedWithSegments[T](length)
}

func TestUnbounded(t *testing.T) {
	queuetest.Run(t, queuetest.Kind{Ints: unbounded[int], Pointers: unbounded[*torture.Item], Shared: true})
}

func TestUnboundedWithShortSegments(t *testing.T) {
	queuetest.Run(t, queuetest.Kind{Ints: shortSegments[int], Pointers: shortSegments[*torture.Item], Shared: true})
}

func TestUnboundedItemTypes(t *testing.T) {
	queuetest.Carries(t, unbounded[struct{}](0), struct{}{}, struct{}{})
	queuetest.Carries(t, unbounded[error](0), nil, queue.ErrClosed)
	queuetest.Carries(t, unbounded[queuetest.Large](0), queuetest.Large{Name: "a"}, queuetest.Large{})
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // the first only ages what sync.Pools hold
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestUnboundedHoldsAFewKilobytesAfterABurst(t *testing.T) {
	const queues, burst, allowed = 100, 5000, 6 << 10
	before := liveHeap()
	var all [queues]*mpmc.Unbounded[int]
	for i := range all {
		all[i] = mpmc.NewUnbounded[int]()
		require.Equal(t, burst, all[i].TryEnqueueBatch(make([]int, burst)))
	}
	require.Greater(t, liveHeap()-before, queues*burst*4)
	for _, q := range all {
		require.Equal(t, burst, q.TryDequeueBatch(make([]int, burst)))
	}
	require.Less(t, liveHeap()-before, queues*allowed)
	runtime.KeepAlive(&all)
}

func TestASteadyUnboundedReusesItsCells(t *testing.T) {
	const items, itemBytes = 10_000, 128
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection may take the spares
	q := mpmc.NewUnbounded[[itemBytes]byte]()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range items {
		q.TryEnqueue([itemBytes]byte{})
		q.TryDequeue()
	}
	runtime.ReadMemStats(&after)
	limit := items * itemBytes / 3
	if testenv.Race() { // where a sync.Pool throws away a quarter of what it is given
		limit *= 2
	}
	require.Less(t, int(after.TotalAlloc-before.TotalAlloc), limit)
}

func TestPollingAnEmptyUnboundedAllocatesNothing(t *testing.T) {
	q, dst := mpmc.NewUnbounded[int](), make([]int, 8)
	require.Equal(t, math.MaxInt, q.Cap())
	require.Zero(t, testing.AllocsPerRun(5, func() {
		for range 10_000 {
			q.TryDequeue()
			q.TryDequeueBatch(dst)
		}
		q.TryEnqueue(1) // would need a new segment if polling had used up the cells
		q.TryDequeue()
	}))
}

func TestZeroUnboundedPanics(t *testing.T) {
	queuetest.ZeroValuePanics(t, new(mpmc.Unbounded[int]), "mpmc.Unbounded", "mpmc.NewUnbounded")
}

func TestMovedUnboundedWorks(t *testing.T) {
	q := *mpmc.NewUnbounded[int]()
	queuetest.WorksAfterAMove(t, &q)
}
