package broadcast_test

import (
	"context"
	"runtime"
	"slices"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/queue/broadcast"
)

func allocatesNothing[T any](t *testing.T, v T) {
	q, ctx, batch := broadcast.New[T](5), t.Context(), []T{v, v, v}
	s, lossy := q.Subscribe(), q.SubscribeLossy()
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		s.TryDequeue()
		q.TryEnqueue(v)
		_ = q.Enqueue(ctx, v)
		q.TryEnqueueBatch(batch)
		q.TryEnqueue(v)
		<-s.NotEmpty()
		s.TryDequeue()
		_, _ = s.Dequeue(ctx)
		s.TryDequeueBatch(batch)
		_, _ = q.EnqueueBatch(ctx, batch)
		_, _ = s.DequeueBatch(ctx, batch)
		lossy.TryDequeue()
	}), "%T", v)
	assert.NotZero(t, lossy.Missed())
}

func TestCallsDoNotAllocate(t *testing.T) {
	allocatesNothing(t, 1)
	allocatesNothing[any](t, "an interface")
	allocatesNothing(t, [1024]*int{})
}

func TestParkingDoesNotAllocate(t *testing.T) {
	for _, ctx := range []context.Context{context.Background(), t.Context()} {
		there, back := broadcast.New[int](1), broadcast.New[int](1)
		for range 3 {
			go func(s *intSubscriber) {
				for v := range s.All(ctx) {
					_ = back.Enqueue(ctx, v)
				}
			}(there.Subscribe())
		}
		replies := back.Subscribe()
		round := func() {
			_ = there.Enqueue(ctx, 1)
			for range 3 {
				_, _ = replies.Dequeue(ctx)
			}
		}
		testing.AllocsPerRun(100, round) // each waiter comes to know the context
		assert.Zero(t, testing.AllocsPerRun(200, round))
		there.Close()
	}
}

func alive[T any](pointers []weak.Pointer[T]) int {
	runtime.GC()
	return len(slices.DeleteFunc(slices.Clone(pointers), func(p weak.Pointer[T]) bool { return p.Value() == nil }))
}

func TestAtMostCapItemsAreKeptAlive(t *testing.T) {
	type item [8]int // too large for the allocator to pack with a live neighbour
	const capacity = 5
	q := broadcast.New[*item](capacity)
	s, lossy := q.Subscribe(), q.SubscribeLossy()
	var items []weak.Pointer[item]
	for range 4*capacity + 2 {
		p := new(item)
		items = append(items, weak.Make(p))
		require.True(t, q.TryEnqueue(p))
		s.TryDequeue()
	}
	assert.Equal(t, capacity, alive(items))
	assert.Equal(t, capacity, alive(items[len(items)-capacity:]))
	runtime.KeepAlive(s)
	runtime.KeepAlive(lossy)
}

func TestWhatBecomesOfADroppedSubscriber(t *testing.T) {
	q := broadcast.New[int](1)
	drop := func(s *intSubscriber, closed bool) []weak.Pointer[intSubscriber] {
		if s.NotEmpty(); closed {
			s.Close()
		}
		return []weak.Pointer[intSubscriber]{weak.Make(s)}
	}
	assert.Zero(t, alive(drop(q.SubscribeLossy(), false)))
	assert.Zero(t, alive(drop(q.Subscribe(), true)))
	assert.Equal(t, 3, q.TryEnqueueBatch([]int{1, 2, 3}))

	assert.Equal(t, 1, alive(drop(q.Subscribe(), false)))
	assert.Equal(t, 1, q.TryEnqueueBatch([]int{1, 2, 3}))
}

// bytesEach returns the growth of the live heap for each of n calls of create.
func bytesEach[T any](n int, create func() T) float64 {
	live := func() float64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return float64(stats.HeapAlloc)
	}
	kept := make([]T, n)
	before := live()
	for i := range kept {
		kept[i] = create()
	}
	defer runtime.KeepAlive(kept)
	return (live() - before) / float64(n)
}

func TestSizesAreAsDocumented(t *testing.T) {
	n := testenv.Scale(20_000)
	assert.Less(t, bytesEach(n, func() *intQueue { return broadcast.New[int](1) }), 900.0)
	q := broadcast.New[int](1)
	assert.Less(t, bytesEach(n, q.Subscribe), 350.0)
}

func TestMemoryComesBackWhenACrowdLeaves(t *testing.T) {
	left := bytesEach(1, func() *intQueue {
		q, crowd := broadcast.New[int](1), make([]*intSubscriber, 20_000)
		for i := range crowd {
			crowd[i] = q.Subscribe()
		}
		for _, s := range crowd[1:] {
			s.Close()
		}
		return q
	})
	assert.Less(t, left, 100_000.0, "the roster alone took 320,000 bytes")
}
