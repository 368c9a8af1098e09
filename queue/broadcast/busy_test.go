package broadcast_test

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// loop calls f over and over on each of n goroutines, until the test ends.
func loop(t *testing.T, n int, f func()) {
	if runtime.GOARCH == "wasm" {
		t.Skip("nothing would preempt the loop")
	}
	var stop atomic.Bool
	var group sync.WaitGroup
	for range n {
		group.Go(func() {
			for !stop.Load() {
				f()
			}
		})
	}
	t.Cleanup(func() {
		stop.Store(true)
		group.Wait()
	})
}

func setProcessors(t *testing.T, n int) {
	was := runtime.GOMAXPROCS(n)
	t.Cleanup(func() { runtime.GOMAXPROCS(was) })
}

func TestTorture(t *testing.T) {
	for _, processors := range []int{1, runtime.NumCPU(), 4 * runtime.NumCPU()} {
		setProcessors(t, processors)
		for _, capacity := range []int{1, 2, 100} {
			require.NoError(t, torture.Broadcast(broadcast.New[torture.Parcel](capacity), 3, 2, testenv.Scale(600)))
		}
	}
}

// Each time that a call yielded, it would go behind the busy goroutines for 10 ms.
func TestProducersThatRaceBesideBusyGoroutines(t *testing.T) {
	const producers = 3
	items := testenv.Scale(100_000)
	loop(t, 2, func() {})
	q := broadcast.New[int](producers * items)
	s := q.Subscribe()
	for range producers {
		go func() {
			for range items {
				q.TryEnqueue(1)
			}
		}()
	}
	for range producers * items {
		if r := dequeue(context.Background(), s); r != (result{item: 1}) {
			t.Fatal(r)
		}
	}
}

// With one processor, the test runs only while the producers are preempted.
func TestAPreemptedProducerHoldsNoSlot(t *testing.T) {
	if !contend.CanPin {
		t.Skip("this build cannot keep a goroutine from being preempted")
	}
	setProcessors(t, 1)
	q, batch := broadcast.New[int](64), make([]int, 64)
	loop(t, 1, func() { q.TryEnqueue(1) })
	loop(t, 1, func() { q.TryEnqueueBatch(batch) })
	for range 5 {
		runtime.Gosched()
		contend.Pin()
		filling := q.Filling()
		contend.Unpin()
		require.False(t, filling)
	}
}

func TestALossySubscriberAdvancesUnderAFlood(t *testing.T) {
	type wide [512]int
	for _, capacity := range []int{1, 8} {
		t.Run("", func(t *testing.T) {
			if runtime.GOMAXPROCS(0) == 1 || runtime.NumCPU() == 1 {
				t.Skip("a flood needs a processor of its own")
			}
			q := broadcast.New[wide](capacity)
			s := q.SubscribeLossy()
			var next wide
			loop(t, 1, func() {
				q.TryEnqueue(next)
				next[0]++
				next[len(next)-1]++
			})
			for received := range testenv.Scale(1000) {
				v, err := s.Dequeue(t.Context())
				require.NoError(t, err)
				require.Equal(t, v[0], v[len(v)-1], "the item is torn")
				require.EqualValues(t, v[0]-received, s.Missed())
			}
		})
	}
}

func TestAStalledLossySubscriberDelaysOneEnqueue(t *testing.T) {
	q := broadcast.New[int](1)
	q.AskForHeadStart()
	assert.True(t, q.TryEnqueue(1))
	assert.Zero(t, q.HeadStart())
}
