package queuetest

import (
	"context"
	"fmt"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/queue"
)

// ZeroValuePanics checks that each call that needs a queue from the constructor says so.
func ZeroValuePanics(t *testing.T, zero queue.Selectable[int], typ, constructor string) {
	ctx, one := t.Context(), []int{1}
	calls := map[string]func(){
		"TryEnqueue":      func() { zero.TryEnqueue(1) },
		"TryDequeue":      func() { zero.TryDequeue() },
		"TryEnqueueBatch": func() { zero.TryEnqueueBatch(one) },
		"TryDequeueBatch": func() { zero.TryDequeueBatch(one) },
		"Enqueue":         func() { _ = zero.Enqueue(ctx, 1) },
		"Dequeue":         func() { _, _ = zero.Dequeue(ctx) },
		"EnqueueBatch":    func() { _, _ = zero.EnqueueBatch(ctx, one) },
		"DequeueBatch":    func() { _, _ = zero.DequeueBatch(ctx, one) },
		"NotEmpty":        func() { zero.NotEmpty() },
		"NotFull":         func() { zero.NotFull() },
		"Close":           zero.Close,
		"Closed":          func() { zero.Closed() },
		"Drained":         func() { zero.Drained() },
		"Len":             func() { zero.Len() },
		"Cap":             func() { zero.Cap() },
	}
	if q, ok := zero.(forcer); ok {
		calls["ForceEnqueue"] = func() { _, _, _ = q.ForceEnqueue(1) }
	}
	if q, ok := zero.(interface{ Peek() (int, bool) }); ok {
		calls["Peek"] = func() { q.Peek() }
	}
	for method, call := range calls {
		assert.PanicsWithValue(t, fmt.Sprintf("%s.%s: the queue is a zero value; make it with %s", typ, method, constructor), call)
	}
}

// WorksAfterAMove takes a queue of capacity 1, or none, that was moved out of what its constructor returned.
func WorksAfterAMove(t *testing.T, q queue.Queue[int]) {
	synctest.Test(t, func(t *testing.T) {
		result := parked(t, context.Background(), q, waitingDequeues[0])
		require.True(t, q.TryEnqueue(0))
		require.NoError(t, <-result)

		go func() {
			defer q.Close()
			assert.NoError(t, q.Enqueue(t.Context(), 1))
			assert.NoError(t, q.Enqueue(t.Context(), 2))
		}()
		synctest.Wait()
		var got []int
		for v := range q.All(t.Context()) {
			got = append(got, v)
		}
		require.Equal(t, []int{1, 2}, got)
	})
}

// LargestOnStack is the largest item for which package queue promises that calls do not allocate.
type LargestOnStack [64 << 10]byte

// LargeItemsDoNotAllocate takes a bounded queue.
func LargeItemsDoNotAllocate(t *testing.T, q queue.Queue[LargestOnStack]) {
	ctx, item := t.Context(), new(LargestOnStack)
	require.Zero(t, testing.AllocsPerRun(5, func() {
		q.TryDequeue()
		q.TryEnqueue(*item)
		q.TryEnqueue(*item)
		*item, _ = q.TryDequeue()
		_ = q.Enqueue(ctx, *item)
		*item, _ = q.Dequeue(ctx)
	}))
}
