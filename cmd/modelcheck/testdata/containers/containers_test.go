// Package containers uses core and the containers as a program would.
package containers

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/mpmc"
	"github.com/fenceline-go/fenceline/queue/spsc"
	"github.com/fenceline-go/fenceline/stack"
)

type node struct{ value int }

func publish(t *testing.T, store func(*core.Pointer[node], *node)) {
	var head core.Pointer[node]
	go func() { store(&head, &node{value: 7}) }()
	if n := head.LoadAcquire(); n != nil {
		assert.Equal(t, 7, n.value)
	}
}

func TestPublishRelaxed(t *testing.T) { publish(t, (*core.Pointer[node]).StoreRelaxed) } // want data race
func TestPublishRelease(t *testing.T) { publish(t, (*core.Pointer[node]).StoreRelease) }

func TestQueueHandsOver(t *testing.T) {
	q := mpmc.New[*node](1)
	go func() { assert.NoError(t, q.Enqueue(t.Context(), &node{7})) }()
	n, err := q.Dequeue(t.Context())
	assert.NoError(t, err)
	assert.Equal(t, 7, n.value)
}

func TestDequeueIsCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	_, err := spsc.New[int](1).Dequeue(ctx)
	assert.ErrorIs(t, err, context.Canceled)
}

func TestDequeueTimesOut(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), time.Hour)
	defer cancel()
	_, err := mpmc.New[int](1).Dequeue(ctx)
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}

func TestUntil(t *testing.T) {
	stop := make(chan struct{})
	go close(stop)
	_, err := mpmc.New[int](1).Dequeue(queue.Until(stop))
	assert.ErrorIs(t, err, context.Canceled)
}

func TestSelectOnNotEmpty(t *testing.T) {
	q := mpmc.New[int](1)
	go q.TryEnqueue(1)
	for _, ok := q.TryDequeue(); !ok; _, ok = q.TryDequeue() {
		select {
		case <-q.NotEmpty():
		case <-time.After(time.Hour):
			t.Fatal("the item never came")
		}
	}
}

func TestNobodyEnqueues(*testing.T) { mpmc.New[int](1).Dequeue(context.Background()) } // want deadlock

func TestMapAndStack(t *testing.T) {
	var m hashmap.Map[string, int]
	var s stack.Stack[int]
	var wg sync.WaitGroup
	for i := range 2 {
		wg.Go(func() {
			if _, loaded := m.LoadOrStore("key", i); !loaded {
				s.Push(i)
			}
		})
	}
	wg.Wait()
	winner, _ := s.Pop()
	stored, _ := m.Load("key")
	assert.Equal(t, stored, winner)
}
