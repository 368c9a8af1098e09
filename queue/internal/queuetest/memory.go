package queuetest

import (
	"runtime"
	"testing"
	"weak"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/queue"
)

// watched returns a new item, and adds a weak pointer to it to items.
func watched(items *[]weak.Pointer[item]) *item {
	p := &new([8]item)[0] // too large for the allocator to pack with a live neighbour
	*items = append(*items, weak.Make(p))
	return p
}

func (k Kind) forgetsDequeuedItems(t *testing.T) {
	q := k.Pointers(4)
	var items []weak.Pointer[item]
	for range 3 {
		require.True(t, q.TryEnqueue(watched(&items)))
	}
	q.TryDequeue()
	q.TryDequeueBatch(make([]*item, 1))

	runtime.GC()
	require.Nil(t, items[0].Value())
	require.Nil(t, items[1].Value())
	require.NotNil(t, items[2].Value(), "this one is still queued")
	runtime.KeepAlive(q)
}

func (k Kind) doesNotAllocate(t *testing.T) {
	q, ctx, batch := k.Ints(5), t.Context(), make([]int, 3)
	require.Zero(t, testing.AllocsPerRun(200, func() {
		q.TryDequeue()
		q.TryEnqueue(1)
		_ = q.Enqueue(ctx, 2)
		q.TryEnqueueBatch(batch)
		q.TryEnqueue(3)
		q.TryDequeue()
		_, _ = q.Dequeue(ctx)
		q.TryDequeueBatch(batch)
		_, _ = q.EnqueueBatch(ctx, batch)
		_, _ = q.DequeueBatch(ctx, batch)
	}))
}

// A pool may make a queue for each of its workers.
func (k Kind) startsSmall(t *testing.T) {
	limit := 768
	if !k.bounded() {
		limit = 1400
	}
	kept := make([]queue.Selectable[int], 1000)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for i := range kept {
		kept[i] = k.Ints(1)
	}
	runtime.ReadMemStats(&after)
	require.LessOrEqual(t, int(after.TotalAlloc-before.TotalAlloc)/len(kept), limit)
}
