package broadcasts

import (
	"sync"

	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// A hub gives each item that is sent to all of its subscribers.
type hub interface {
	// send sends the items from first up to end.
	send(first, end int64)
	// receive takes one subscriber's next n items, and adds them to t.
	receive(subscriber, n int, t *tally)
}

// A maker returns a hub for a setting.
type maker func(setting) hub

// batchSize is the length of a batch, at both ends.
const batchSize = 64

type ours struct {
	setting
	q    *broadcast.Queue[int64]
	subs []*broadcast.Subscriber[int64]
}

func newOurs(s setting) hub {
	h := &ours{setting: s, q: broadcast.New[int64](s.capacity)}
	for range s.subscribers {
		h.subs = append(h.subs, h.q.Subscribe())
	}
	return h
}

func (h *ours) send(first, end int64) {
	q, ctx := h.q, h.ctx
	if h.style != inBatches {
		for v := first; v < end; v++ {
			must(q.Enqueue(ctx, v))
		}
		return
	}
	for batch := make([]int64, 0, batchSize); first < end; batch = batch[:0] {
		for ; first < end && len(batch) < batchSize; first++ {
			batch = append(batch, first)
		}
		_, err := q.EnqueueBatch(ctx, batch)
		must(err)
	}
}

func (h *ours) receive(subscriber, n int, t *tally) {
	s, ctx := h.subs[subscriber], h.ctx
	switch h.style {
	case singly:
		for range n {
			v, err := s.Dequeue(ctx)
			must(err)
			t.add(v)
		}
	case inBatches:
		for batch := make([]int64, batchSize); n > 0; {
			got, err := s.DequeueBatch(ctx, batch[:min(n, batchSize)])
			must(err)
			for _, v := range batch[:got] {
				t.add(v)
			}
			n -= got
		}
	case bySelect:
		for done := ctx.Done(); n > 0; {
			select {
			case <-done:
			case <-s.NotEmpty():
				if v, ok := s.TryDequeue(); ok {
					t.add(v)
					n--
				}
			}
		}
	}
}

// channels has a channel for each subscriber. It takes no lock, so with several producers
// its subscribers may see different orders.
type channels struct {
	done <-chan struct{} // nil unless the calls can be cancelled
	subs []chan int64
}

func newChannels(s setting) hub {
	h := &channels{done: s.ctx.Done()}
	for range s.subscribers {
		h.subs = append(h.subs, make(chan int64, s.capacity))
	}
	return h
}

func (h *channels) send(first, end int64) {
	for v := first; v < end; v++ {
		for _, c := range h.subs {
			c <- v
		}
	}
}

func (h *channels) receive(subscriber, n int, t *tally) {
	c := h.subs[subscriber]
	if h.done == nil {
		for range n {
			t.add(<-c)
		}
		return
	}
	for range n {
		select {
		case <-h.done:
		case v := <-c:
			t.add(v)
		}
	}
}

// orderedChannels sends under a mutex, so that all subscribers see one order.
type orderedChannels struct {
	hub
	mu sync.Mutex
}

func newOrderedChannels(s setting) hub { return &orderedChannels{hub: newChannels(s)} }

func (h *orderedChannels) send(first, end int64) {
	for v := first; v < end; v++ {
		h.mu.Lock()
		h.hub.send(v, v+1)
		h.mu.Unlock()
	}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
