package queue_test

import (
	"context"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/mpmc"
)

func TestUntilEndsWhenStopIsClosed(t *testing.T) {
	stop := make(chan struct{})
	ctx := queue.Until(stop)
	child, cancel := context.WithCancel(ctx)
	defer cancel()
	require.NoError(t, ctx.Err())
	require.NoError(t, context.Cause(ctx))
	_, hasDeadline := ctx.Deadline()
	require.False(t, hasDeadline)

	close(stop)
	<-ctx.Done()
	<-child.Done()
	assert.Equal(t, context.Canceled, ctx.Err())
	assert.Equal(t, context.Canceled, context.Cause(ctx))
	assert.Equal(t, context.Canceled, child.Err())
}

func TestUntilNilNeverEnds(t *testing.T) {
	assert.Nil(t, queue.Until(nil).Done())
	assert.NoError(t, queue.Until(nil).Err())
}

func TestUntilStopsAPoolAndLeavesNoGoroutine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // which fails if one is left
		queue.Until(make(chan struct{})) // is never stopped
		jobs, stop, results := mpmc.New[int](0), make(chan struct{}), make(chan error)
		const workers = 5
		for range workers {
			go func() {
				_, err := jobs.Dequeue(queue.Until(stop))
				results <- err
			}()
		}
		require.NoError(t, jobs.Enqueue(queue.Until(stop), 1))
		require.NoError(t, <-results)
		synctest.Wait()
		close(stop)
		for range workers - 1 {
			require.Equal(t, context.Canceled, <-results)
		}
	})
}

func TestUntilDoesNotAllocate(t *testing.T) {
	q, stop := mpmc.New[int](1), make(chan struct{})
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		_ = q.Enqueue(queue.Until(stop), 1)
		_, _ = q.Dequeue(queue.Until(stop))
	}))
}

func TestAValueOnTheStopChannelPanics(t *testing.T) {
	q, stop := mpmc.New[int](1), make(chan struct{}, 1)
	stop <- struct{}{}
	assert.PanicsWithValue(t, "queue.Until: a value was sent on the stop channel; close it instead", func() {
		_ = q.Enqueue(queue.Until(stop), 1)
	})
	assert.Zero(t, q.Len())
}
