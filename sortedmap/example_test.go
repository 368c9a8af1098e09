package sortedmap_test

import (
	"cmp"
	"fmt"
	"sync"
	"time"

	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/sortedmap"
)

func Example() {
	stock := sortedmap.New[string, int]()
	var wg sync.WaitGroup
	for i, fruit := range []string{"pear", "apple", "plum", "fig"} {
		wg.Go(func() { stock.Store(fruit, 10*(i+1)) })
	}
	wg.Wait()

	for fruit, n := range stock.Between("f", "pl") {
		fmt.Println(fruit, n)
	}
	// Output:
	// fig 40
	// pear 10
}

// Floor finds the price that was in force at a given time.
func ExampleNewFunc() {
	at := func(hour int) time.Time { return time.Date(2026, time.May, 1, hour, 0, 0, 0, time.UTC) }
	prices := sortedmap.NewFunc[time.Time, float64](time.Time.Compare)
	prices.Store(at(9), 1.25)
	prices.Store(at(12), 1.5)

	since, price, ok := prices.Floor(at(11))
	fmt.Println(since.Format(time.Kitchen), price, ok)
	// Output: 9:00AM 1.25 true
}

// The body of a scan may write to the map.
func ExampleMap_All() {
	sessions := sortedmap.New[int, string]() // by deadline
	sessions.Store(100, "ann")
	sessions.Store(250, "bob")
	sessions.Store(170, "eve")

	const now = 200
	for deadline, user := range sessions.All() {
		if deadline > now {
			break
		}
		if sessions.CompareAndDelete(deadline, user) {
			fmt.Println("expired:", user)
		}
	}
	fmt.Println(sessions.Size(), "left")
	// Output:
	// expired: ann
	// expired: eve
	// 1 left
}

func ExampleMap_Compute() {
	counts := sortedmap.New[string, int]()
	for _, word := range []string{"to", "be", "or", "not", "to", "be"} {
		counts.Compute(word, func(n int, _ bool) (int, hashmap.ComputeOp) { return n + 1, hashmap.UpdateOp })
	}
	for word, n := range counts.Backward() {
		fmt.Println(word, n)
	}
	// Output:
	// to 2
	// or 1
	// not 1
	// be 2
}

// A key is in the map only once, so a priority queue needs something to break ties.
func ExampleMap_PopMin() {
	type ticket struct{ priority, serial int }
	jobs := sortedmap.NewFunc[ticket, string](func(a, b ticket) int {
		return cmp.Or(cmp.Compare(a.priority, b.priority), cmp.Compare(a.serial, b.serial))
	})
	jobs.Store(ticket{2, 1}, "sweep")
	jobs.Store(ticket{1, 2}, "put out the fire")
	jobs.Store(ticket{2, 3}, "dust")

	for _, job, ok := jobs.PopMin(); ok; _, job, ok = jobs.PopMin() {
		fmt.Println(job)
	}
	// Output:
	// put out the fire
	// sweep
	// dust
}
