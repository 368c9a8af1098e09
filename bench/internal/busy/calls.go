package busy

import (
	"sync"

	"github.com/fenceline-go/fenceline/hashmap"
	"github.com/fenceline-go/fenceline/queue/mpmc"
	"github.com/fenceline-go/fenceline/seqlock"
	"github.com/fenceline-go/fenceline/stack"
)

// capacity leaves room for an item from each goroutine.
const capacity = 1024

const item = 7

// A pair inserts an item and removes one, so neither step may be refused.

func ringPair() call {
	q := mpmc.New[int](capacity)
	return func() bool { return q.TryEnqueue(item) && isItem(q.TryDequeue()) }
}

func unboundedPair() call {
	q := mpmc.NewUnbounded[int]()
	return func() bool { return q.TryEnqueue(item) && isItem(q.TryDequeue()) }
}

func channelPair() call {
	c := make(chan int, capacity)
	return func() bool {
		c <- item
		return <-c == item
	}
}

func stackPair() call {
	s := new(stack.Stack[int])
	return func() bool {
		s.Push(item)
		return isItem(s.Pop())
	}
}

func slicePair() call {
	var mu sync.Mutex
	var items []int
	return func() bool {
		mu.Lock()
		items = append(items, item)
		mu.Unlock()

		mu.Lock()
		defer mu.Unlock()
		top := items[len(items)-1]
		items = items[:len(items)-1]
		return top == item
	}
}

func isItem(v int, ok bool) bool { return ok && v == item }

func ringForce() call {
	q := mpmc.New[int](capacity)
	return func() bool {
		evicted, ok, err := q.ForceEnqueue(item)
		return err == nil && (!ok || evicted == item)
	}
}

func channelForce() call {
	c := make(channelFeed, capacity)
	return func() bool {
		c.force(item)
		return true
	}
}

// An update writes a value and reads it back.

type record [4]int

var written = record{item, item, item, item}

func mapUpdate() call {
	m := new(hashmap.Map[int, int])
	return func() bool {
		m.Store(0, item)
		return isItem(m.Load(0))
	}
}

func lockedMapUpdate() call {
	var mu sync.Mutex
	m := map[int]int{}
	return func() bool {
		mu.Lock()
		m[0] = item
		mu.Unlock()

		mu.Lock()
		defer mu.Unlock()
		return m[0] == item
	}
}

func seqlockUpdate() call {
	v := new(seqlock.Value[record])
	return func() bool {
		v.Store(written)
		return v.Load() == written
	}
}

func lockedUpdate() call {
	var mu sync.RWMutex
	var r record
	return func() bool {
		mu.Lock()
		r = written
		mu.Unlock()

		mu.RLock()
		defer mu.RUnlock()
		return r == written
	}
}
