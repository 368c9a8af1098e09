package hashmap_test

import (
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/fenceline-go/fenceline/hashmap"
)

func Example() {
	var ports hashmap.Map[string, int]
	ports.Store("http", 80)
	fmt.Println(ports.Load("http"))
	fmt.Println(ports.LoadOrStore("http", 8080))
	fmt.Println(ports.Load("gopher"))
	// Output:
	// 80 true
	// 80 true
	// 0 false
}

// Compute reads and writes a key in one step, so no increment is lost.
func ExampleMap_Compute() {
	var hits hashmap.Map[string, int]
	var group sync.WaitGroup
	for range 100 {
		group.Go(func() {
			hits.Compute("/", func(n int, _ bool) (int, hashmap.ComputeOp) { return n + 1, hashmap.UpdateOp })
		})
	}
	group.Wait()
	fmt.Println(hits.Load("/"))
	// Output: 100 true
}

// A cache. Each page is rendered once, and only the callers that want it wait for it.
func ExampleMap_LoadOrCompute() {
	var pages hashmap.Map[string, string]
	get := func(path string) (page string, err error) {
		page, _ = pages.LoadOrCompute(path, func() (string, bool) {
			page, err = render(path)
			return page, err != nil // a failure is not cached
		})
		return page, err
	}
	fmt.Println(get("/"))
	fmt.Println(get("/"))
	// Output:
	// rendering /
	// <h1>Home</h1> <nil>
	// <h1>Home</h1> <nil>
}

func render(path string) (string, error) {
	fmt.Println("rendering", path)
	return "<h1>Home</h1>", nil
}

// The body of the loop may call any method, and other goroutines may write meanwhile.
func ExampleMap_All() {
	stock := hashmap.New[string, int](100)
	stock.Store("apples", 3)
	stock.Store("pears", 0)
	for fruit, n := range stock.All() {
		if n == 0 {
			stock.CompareAndDelete(fruit, 0) // unless a delivery has just come
		}
	}
	fmt.Println(maps.Collect(stock.All()))
	// Output: map[apples:3]
}

// No session can be renewed between the look at its time and its removal.
func ExampleMap_DeleteMatching() {
	var idle hashmap.Map[string, time.Duration]
	idle.Store("first", time.Minute)
	idle.Store("second", 2*time.Hour)
	expired := idle.DeleteMatching(func(_ string, d time.Duration) (delete, stop bool) { return d > time.Hour, false })
	fmt.Println(expired, "expired,", idle.Size(), "left")
	// Output: 1 expired, 1 left
}
