package broadcast_test

import (
	"context"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// These tests run in bubbles, where synctest.Wait returns only once the other goroutines are
// durably blocked. So each also shows that a waiting call uses no CPU.

type (
	intQueue      = broadcast.Queue[int]
	intSubscriber = broadcast.Subscriber[int]
)

var kinds = map[string]func(*intQueue) *intSubscriber{"lossless": (*intQueue).Subscribe, "lossy": (*intQueue).SubscribeLossy}

type result struct {
	item int
	err  error
}

// A wait is a way to wait for one item.
type wait func(context.Context, *intSubscriber) result

func dequeue(ctx context.Context, s *intSubscriber) (r result) {
	r.item, r.err = s.Dequeue(ctx)
	return r
}

func dequeueBatch(ctx context.Context, s *intSubscriber) result {
	var dst [1]int
	_, err := s.DequeueBatch(ctx, dst[:])
	return result{dst[0], err}
}

func selectItem(ctx context.Context, s *intSubscriber) result {
	for !s.Drained() {
		select {
		case <-ctx.Done():
			return result{err: ctx.Err()}
		case <-s.NotEmpty():
			if v, ok := s.TryDequeue(); ok {
				return result{item: v}
			}
		}
	}
	return result{err: queue.ErrClosed}
}

// forEachWait runs test in a bubble, for each kind of subscriber and each way to wait.
func forEachWait(t *testing.T, test func(*testing.T, func(*intQueue) *intSubscriber, wait)) {
	for kind, subscribe := range kinds {
		for name, wait := range map[string]wait{"Dequeue": dequeue, "DequeueBatch": dequeueBatch, "select": selectItem} {
			t.Run(kind+"/"+name, func(t *testing.T) {
				synctest.Test(t, func(t *testing.T) { test(t, subscribe, wait) })
			})
		}
	}
}

// parked starts a call that must wait.
func parked[R any](t *testing.T, call func() R) <-chan R {
	t.Helper()
	done := make(chan R, 1)
	go func() { done <- call() }()
	requireParked(t, done)
	return done
}

func requireParked[R any](t *testing.T, done <-chan R) {
	t.Helper()
	synctest.Wait()
	require.Empty(t, done, "the call has returned")
}

func TestEachEventEndsAWait(t *testing.T) {
	forEachWait(t, func(t *testing.T, subscribe func(*intQueue) *intSubscriber, wait wait) {
		q := broadcast.New[int](64)
		ctx, cancel := context.WithCancel(t.Context())
		a, b := subscribe(q), subscribe(q)
		start := func(ctx context.Context, s *intSubscriber) <-chan result {
			return parked(t, func() result { return wait(ctx, s) })
		}

		first, second := start(ctx, a), start(context.Background(), b)
		require.True(t, q.TryEnqueue(1))
		assert.Equal(t, result{item: 1}, <-first)
		assert.Equal(t, result{item: 1}, <-second)

		first, second = start(ctx, a), start(context.Background(), b)
		cancel()
		assert.Equal(t, result{err: context.Canceled}, <-first)
		requireParked(t, second)

		first = start(t.Context(), a) // the cancelled call left nothing behind
		require.Equal(t, 1, q.TryEnqueueBatch([]int{2}))
		assert.Equal(t, result{item: 2}, <-first)
		assert.Equal(t, result{item: 2}, <-second)

		first, second = start(t.Context(), a), start(t.Context(), b)
		a.Close()
		assert.Equal(t, result{err: queue.ErrClosed}, <-first)
		requireParked(t, second)
		q.Close()
		assert.Equal(t, result{err: queue.ErrClosed}, <-second)
	})
}

func TestWhicheverComesFirstDecidesAParkedCall(t *testing.T) {
	for _, wait := range []wait{dequeue, dequeueBatch} {
		synctest.Test(t, func(t *testing.T) {
			q := broadcast.New[int](1)
			s := q.Subscribe()
			for i := range 50 {
				ctx, cancel := context.WithCancel(t.Context())
				done := parked(t, func() result { return wait(ctx, s) })
				q.TryEnqueue(i)
				cancel()
				require.Equal(t, result{item: i}, <-done)

				ctx, cancel = context.WithCancel(t.Context())
				done = parked(t, func() result { return wait(ctx, s) })
				cancel()
				q.TryEnqueue(-i)
				require.Equal(t, result{err: context.Canceled}, <-done)
				require.Equal(t, result{item: -i}, wait(t.Context(), s))
			}
		})
	}
}

func TestAnEndedContextStopsACallThatCouldGoOn(t *testing.T) {
	q := broadcast.New[int](4)
	s := q.Subscribe()
	q.TryEnqueue(1)
	stop := make(chan struct{})
	close(stop)
	ctx := queue.Until(stop)

	assert.Equal(t, context.Canceled, q.Enqueue(ctx, 2))
	n, err := q.EnqueueBatch(ctx, []int{2})
	assert.Equal(t, result{0, context.Canceled}, result{n, err})
	assert.Equal(t, result{err: context.Canceled}, dequeue(ctx, s))
	assert.Equal(t, result{err: context.Canceled}, dequeueBatch(ctx, s))
	for range s.All(ctx) {
		t.Error("All yielded an item")
	}
	assert.Equal(t, 1, s.Len())
}

func TestParkedProducersWaitForTheSlowestAndGoInOrder(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := broadcast.New[int](1)
		quick, slow := q.Subscribe(), q.Subscribe()
		q.TryEnqueue(0)
		var producers []<-chan error
		for v := 1; v <= 3; v++ {
			producers = append(producers, parked(t, func() error { return q.Enqueue(t.Context(), v) }))
		}
		require.Equal(t, result{item: 0}, dequeue(t.Context(), quick))
		for v, producer := range producers {
			next := parked(t, func() result { return dequeue(t.Context(), quick) })
			requireParked(t, producer)
			require.Equal(t, result{item: v}, dequeueBatch(t.Context(), slow))
			require.NoError(t, <-producer)
			require.Equal(t, result{item: v + 1}, <-next)
		}
	})
}

func TestEachEventEndsAProducersWait(t *testing.T) {
	for name, c := range map[string]struct {
		event func(*intQueue, *intSubscriber)
		want  result
	}{
		"the subscriber leaves": {func(_ *intQueue, s *intSubscriber) { s.Close() }, result{5, nil}},
		"the queue is closed":   {func(q *intQueue, _ *intSubscriber) { q.Close() }, result{2, queue.ErrClosed}},
		"the deadline passes":   {func(*intQueue, *intSubscriber) {}, result{2, context.DeadlineExceeded}},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
			defer cancel()
			q := broadcast.New[int](2)
			s, witness := q.Subscribe(), q.SubscribeLossy()
			done := parked(t, func() (r result) {
				r.item, r.err = q.EnqueueBatch(ctx, []int{1, 2, 3, 4, 5})
				return r
			})
			c.event(q, s)
			assert.Equal(t, c.want, <-done, name)
			assert.Equal(t, result{item: c.want.item - 1}, dequeue(t.Context(), witness), name)
		})
	}
}

func TestASubscriberMadeAfterCloseIsDrained(t *testing.T) {
	forEachWait(t, func(t *testing.T, subscribe func(*intQueue) *intSubscriber, wait wait) {
		q := broadcast.New[int](2)
		q.TryEnqueue(1)
		q.Close()
		s := subscribe(q)
		assert.True(t, s.Drained())
		assert.True(t, isReady(s.NotEmpty()))
		assert.Equal(t, result{err: queue.ErrClosed}, wait(t.Context(), s))
	})
}

func TestBreakingOutOfAllLosesNothing(t *testing.T) {
	q := broadcast.New[int](3)
	s := q.Subscribe()
	q.TryEnqueueBatch([]int{1, 2, 3})
	for range s.All(t.Context()) {
		break
	}
	assert.Equal(t, result{item: 2}, dequeue(t.Context(), s))
}

func TestAnAbandonedSelectSwallowsNothing(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := broadcast.New[int](1)
		s := q.Subscribe()
		abandoned := s.NotEmpty()
		assert.Equal(t, abandoned, s.NotEmpty(), "asking again makes no new channel")
		done := parked(t, func() result { return dequeue(t.Context(), s) })
		q.TryEnqueue(1)
		assert.Equal(t, result{item: 1}, <-done)
		assert.True(t, isReady(abandoned))
		assert.False(t, isReady(s.NotEmpty()))
	})
}

// A countingContext counts the waits under it: each asks once for its channel.
type countingContext struct {
	context.Context
	waits atomic.Int64
}

func (c *countingContext) Done() <-chan struct{} {
	c.waits.Add(1)
	return nil
}

// An item wakes each subscriber once, and one that leaves wakes no other.
func TestWakingACrowdIsLinear(t *testing.T) {
	crowd := testenv.Scale(10_000)
	for _, wait := range []wait{dequeue, selectItem} {
		synctest.Test(t, func(t *testing.T) {
			q, ctx := broadcast.New[int](1), &countingContext{Context: t.Context()}
			subscribers, results := make([]*intSubscriber, crowd), make([][2]result, crowd)
			for i := range subscribers {
				subscribers[i] = q.Subscribe()
				go func() { results[i] = [...]result{wait(ctx, subscribers[i]), wait(ctx, subscribers[i])} }()
			}
			synctest.Wait()
			q.TryEnqueue(7)
			for i, s := range subscribers {
				if i%100 == 0 {
					synctest.Wait()
				}
				s.Close()
			}
			synctest.Wait()
			assert.EqualValues(t, 2*crowd, ctx.waits.Load())
			for _, r := range results {
				require.Equal(t, [...]result{{item: 7}, {err: queue.ErrClosed}}, r)
			}
		})
	}
}

func TestTwoGoroutinesCannotParkOnOneSubscriber(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		q := broadcast.New[int](1)
		s := q.Subscribe()
		done := parked(t, func() result { return dequeue(t.Context(), s) })
		const cause = ": another goroutine is waiting on this subscriber; give each its own"
		assert.PanicsWithValue(t, "broadcast.Subscriber.Dequeue"+cause, func() { dequeue(t.Context(), s) })
		assert.PanicsWithValue(t, "broadcast.Subscriber.DequeueBatch"+cause, func() { dequeueBatch(t.Context(), s) })
		q.TryEnqueue(1)
		assert.Equal(t, result{item: 1}, <-done)
	})
}
