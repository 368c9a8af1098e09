package broadcast_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/broadcast"
)

func TestBadCapacitiesPanic(t *testing.T) {
	for _, capacity := range []int{math.MinInt, -1, 0, 1<<30 + 1, math.MaxInt} {
		func() {
			defer func() {
				assert.Contains(t, recover(), fmt.Sprintf("broadcast.New: capacity %d is not within 1..", capacity))
			}()
			broadcast.New[int](capacity)
		}()
	}
}

func TestZeroValuesPanic(t *testing.T) {
	q, s, ctx, one := new(intQueue), new(intSubscriber), t.Context(), []int{1}
	for method, call := range map[string]func(){
		"TryEnqueue":      func() { q.TryEnqueue(1) },
		"TryEnqueueBatch": func() { q.TryEnqueueBatch(one) },
		"Enqueue":         func() { _ = q.Enqueue(ctx, 1) },
		"EnqueueBatch":    func() { _, _ = q.EnqueueBatch(ctx, one) },
		"Subscribe":       func() { q.Subscribe() },
		"SubscribeLossy":  func() { q.SubscribeLossy() },
		"Close":           q.Close,
		"Closed":          func() { q.Closed() },
		"Cap":             func() { q.Cap() },
	} {
		assert.PanicsWithValue(t, "broadcast.Queue."+method+": the queue is a zero value; make it with broadcast.New", call)
	}
	for method, call := range map[string]func(){
		"TryDequeue":      func() { s.TryDequeue() },
		"TryDequeueBatch": func() { s.TryDequeueBatch(one) },
		"Dequeue":         func() { _, _ = s.Dequeue(ctx) },
		"DequeueBatch":    func() { _, _ = s.DequeueBatch(ctx, one) },
		"All":             func() { s.All(ctx) },
		"NotEmpty":        func() { s.NotEmpty() },
		"Drained":         func() { s.Drained() },
		"Len":             func() { s.Len() },
		"Missed":          func() { s.Missed() },
		"Close":           s.Close,
	} {
		assert.PanicsWithValue(t, "broadcast.Subscriber."+method+": the subscriber is a zero value; make it with broadcast.Queue.Subscribe", call)
	}
}

func carries[T any](t *testing.T, items ...T) {
	q := broadcast.New[T](len(items))
	subscribers := []*broadcast.Subscriber[T]{q.Subscribe(), q.SubscribeLossy()}
	require.Equal(t, len(items), q.TryEnqueueBatch(items))
	require.False(t, q.TryEnqueue(items[0]))
	q.Close()
	for _, s := range subscribers {
		assert.Equal(t, items, slices.Collect(s.All(t.Context())))
	}
}

func TestItemTypes(t *testing.T) {
	carries(t, struct{}{}, struct{}{})
	carries(t, byte(1), 2, 3) // the stamps must stay aligned on 32-bit machines
	carries(t, nil, queue.ErrClosed)
	carries(t, [100]string{99: "last"}, [100]string{})
	carries(t, make([]int, 5000)...) // more than one run
}

// Peers' counts have wrapped, and have taken the Close for an item.
func TestMissedIsExactAcrossWrapsAndClose(t *testing.T) {
	for capacity := 1; capacity <= 5; capacity++ {
		q := broadcast.New[int](capacity)
		s := q.SubscribeLossy()
		const sent = 1<<16 + 3
		for v := range sent {
			q.TryEnqueue(v)
		}
		q.Close()
		assert.Zero(t, s.Missed(), "nothing counts until a dequeue")
		assert.Equal(t, []int{sent - 5, sent - 4, sent - 3, sent - 2, sent - 1}[5-capacity:], slices.Collect(s.All(t.Context())))
		s.Close()
		assert.EqualValues(t, sent-capacity, s.Missed())
	}
}

func TestMissedCountsBeyond32Bits(t *testing.T) {
	q := broadcast.New[int](3)
	s := q.SubscribeLossy()
	q.StartAtLap(1<<40 + 1)
	q.TryEnqueueBatch([]int{1, 2, 3})
	assert.Equal(t, 3, s.Len())
	assert.Equal(t, result{item: 1}, dequeue(t.Context(), s))
	assert.Equal(t, uint64(3<<40), s.Missed())
}

// A producer that read a cursor would bring its entry in the roster up to date.
func TestProducersNeverLookAtSubscribersThatKeepUp(t *testing.T) {
	const capacity, burst = 16, 7
	for _, withLaggard := range []bool{false, true} {
		q := broadcast.New[int](capacity)
		laggard := q.Subscribe()
		if !withLaggard {
			laggard.Close()
		}
		q.TryEnqueueBatch(make([]int, capacity))
		subscribers := make([]*intSubscriber, 100)
		for i := range subscribers {
			subscribers[i] = q.Subscribe()
		}
		known := func() (positions []uint64) {
			for _, s := range subscribers {
				positions = append(positions, s.Known())
			}
			return positions
		}
		for range 20 {
			before := known()
			for range burst {
				laggard.TryDequeue()
				require.True(t, q.TryEnqueue(0))
			}
			require.Equal(t, before, known())
			for _, s := range subscribers {
				require.Equal(t, burst, s.TryDequeueBatch(make([]int, capacity)))
			}
		}
	}
}
