// Package torture hammers the containers from many goroutines and checks what
// comes out. Each container's tests run these once; the soak test runs them all
// for as long as it is asked to. The test file beside each torture registers it
// for the soak, and shows that it catches a broken container, on any schedule.
//
// The data that changes hands is plain memory, so under -race they also check
// that each container makes the happens-before edges that it promises.
package torture

import (
	"errors"
	"fmt"
	"sync"
)

// A crew is a group of goroutines and their errors.
type crew struct {
	group sync.WaitGroup
	mu    sync.Mutex
	err   error
}

func (c *crew) start(n int, work func(id int) error) {
	for id := range n {
		c.group.Go(func() {
			if err := work(id); err != nil {
				c.mu.Lock()
				defer c.mu.Unlock()
				c.err = errors.Join(c.err, err)
			}
		})
	}
}

func (c *crew) wait() error {
	c.group.Wait()
	return c.err
}

// An Item says who sent it. It travels by pointer, to involve the collector.
type Item struct{ Sender, Serial int }

// exactlyOnce checks that received holds the first sent[s] items of each sender s, once each.
func exactlyOnce(sent []int, received [][]*Item) error {
	seen := make([][]bool, len(sent))
	for sender, n := range sent {
		seen[sender] = make([]bool, n)
	}
	for _, items := range received {
		for _, item := range items {
			if item == nil || item.Serial >= sent[item.Sender] {
				return fmt.Errorf("item %v came out but never went in", item)
			}
			if seen[item.Sender][item.Serial] {
				return fmt.Errorf("item %v came out twice", *item)
			}
			seen[item.Sender][item.Serial] = true
		}
	}
	for sender := range seen {
		for serial, ok := range seen[sender] {
			if !ok {
				return fmt.Errorf("item %v was lost", Item{sender, serial})
			}
		}
	}
	return nil
}
