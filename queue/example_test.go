package queue_test

import (
	"context"
	"fmt"
	"sync"

	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/mpmc"
	"github.com/fenceline-go/fenceline/queue/spsc"
)

// Code that takes the interface works with every queue.
func ExampleQueue() {
	ctx := context.Background()
	for _, q := range []queue.Queue[int]{spsc.New[int](2), mpmc.New[int](2), mpmc.NewUnbounded[int]()} {
		go func() {
			defer q.Close()
			if _, err := q.EnqueueBatch(ctx, []int{1, 2, 3, 4}); err != nil {
				fmt.Println(err)
			}
		}()
		sum := 0
		for v := range q.All(ctx) {
			sum += v
		}
		fmt.Println(sum)
	}
	// Output:
	// 10
	// 10
	// 10
}

// A closed queue refuses new items, but delivers those that it holds.
func Example_close() {
	ctx := context.Background()
	q := mpmc.New[string](8)
	fmt.Println(q.Enqueue(ctx, "early"))
	q.Close()
	fmt.Println(q.Enqueue(ctx, "late"))

	fmt.Println(q.Dequeue(ctx))
	_, err := q.Dequeue(ctx)
	fmt.Println(err == queue.ErrClosed)
	// Output:
	// <nil>
	// queue: closed
	// early <nil>
	// true
}

func ExampleUntil() {
	jobs, stop := mpmc.New[string](0), make(chan struct{})
	var worker sync.WaitGroup
	worker.Go(func() {
		for job := range jobs.All(queue.Until(stop)) {
			fmt.Println("working on", job)
		}
		fmt.Println("stopped")
	})
	_ = jobs.Enqueue(context.Background(), "the report") // returns once the worker has it
	close(stop)
	worker.Wait()
	// Output:
	// working on the report
	// stopped
}
