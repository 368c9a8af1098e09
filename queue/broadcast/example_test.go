package broadcast_test

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// Two listeners each get every event, in the same order.
func Example() {
	ctx := context.Background()
	events := broadcast.New[string](64)

	var listeners sync.WaitGroup
	var logs [2][]string
	for i := range logs {
		sub := events.Subscribe() // before the goroutine starts, so that it misses nothing
		listeners.Go(func() {
			defer sub.Close()
			for event := range sub.All(ctx) {
				logs[i] = append(logs[i], event)
			}
		})
	}

	for _, event := range []string{"created", "renamed", "deleted"} {
		if err := events.Enqueue(ctx, event); err != nil {
			fmt.Println(err)
		}
	}
	events.Close()
	listeners.Wait()
	fmt.Println(logs[0])
	fmt.Println(logs[1])
	// Output:
	// [created renamed deleted]
	// [created renamed deleted]
}

// A subscriber that falls behind is told how much it has missed.
func ExampleQueue_SubscribeLossy() {
	prices := broadcast.New[int](2)
	sub := prices.SubscribeLossy()
	defer sub.Close()
	prices.TryEnqueueBatch([]int{100, 101, 102, 103, 104})
	prices.Close()

	var reported uint64
	for price := range sub.All(context.Background()) {
		if missed := sub.Missed(); missed > reported {
			fmt.Println("missed", missed-reported)
			reported = missed
		}
		fmt.Println(price)
	}
	// Output:
	// missed 3
	// 103
	// 104
}

// A subscriber that has stopped reading holds the producers back until it is closed.
func ExampleSubscriber_Close() {
	q := broadcast.New[int](1)
	sub := q.Subscribe()
	fmt.Println(q.TryEnqueue(1), q.TryEnqueue(2))
	sub.Close()
	fmt.Println(q.TryEnqueue(2))
	// Output:
	// true false
	// true
}

// A select loop waits for items beside a timer.
func ExampleSubscriber_NotEmpty() {
	q := broadcast.New[string](8)
	sub := q.Subscribe()
	defer sub.Close()
	go func() {
		q.TryEnqueueBatch([]string{"up", "down"})
		q.Close()
	}()

	heartbeat := time.NewTicker(time.Hour)
	defer heartbeat.Stop()
	for !sub.Drained() {
		select {
		case <-sub.NotEmpty():
			if status, ok := sub.TryDequeue(); ok {
				fmt.Println(status)
			}
		case <-heartbeat.C:
			fmt.Println("still here")
		}
	}
	// Output:
	// up
	// down
}
