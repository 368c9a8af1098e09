package torture

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/fenceline-go/fenceline/queue"
)

// Traffic describes a run of Queue.
type Traffic struct {
	Producers, Consumers int
	Items                int  // for each producer
	CloseEarly           bool // the first producer closes the queue when it is done, under the others
}

// Queue sends items through q with a random mix of all its calls, and closes it.
// It checks that each accepted item arrives once, in its producer's order.
func Queue(q queue.Selectable[*Item], traffic Traffic) error {
	sent := make([]int, traffic.Producers)
	received := make([][]*Item, traffic.Consumers)
	// At capacity 0 two selects cannot meet, so only one end has them.
	producersSelect := q.Cap() > 0 || traffic.Producers%2 == 0
	consumersSelect := q.Cap() > 0 || !producersSelect
	var producers, consumers crew
	producers.start(traffic.Producers, func(id int) error {
		sent[id] = produce(q, id, traffic.Items, producersSelect)
		if traffic.CloseEarly && id == 0 {
			q.Close()
		} else if !traffic.CloseEarly && sent[id] != traffic.Items {
			return errors.New("an open queue returned ErrClosed")
		}
		return nil
	})
	consumers.start(traffic.Consumers, func(id int) (err error) {
		received[id], err = consume(q, id, consumersSelect)
		return errors.Join(err, inOrder(received[id], traffic.Producers))
	})
	err := producers.wait()
	q.Close()
	err = errors.Join(err, consumers.wait(), exactlyOnce(sent, received))
	if n := q.Len(); n != 0 {
		err = errors.Join(err, fmt.Errorf("a drained queue has length %d", n))
	}
	return err
}

const largestBatch = 9

func produce(q queue.Selectable[*Item], id, items int, selects bool) (sent int) {
	random := rand.New(rand.NewPCG(uint64(id), 1))
	longLived, cancel := context.WithCancel(context.Background())
	defer cancel()
	for sent < items {
		batch := make([]*Item, min(1+random.IntN(largestBatch), items-sent))
		for i := range batch {
			batch[i] = &Item{id, sent + i}
		}
		var n int
		var err error
		ctx, release := randomContext(random, longLived)
		switch random.IntN(4 + count(selects)) {
		case 4:
			if awaitReady(ctx, q.NotFull()); q.Closed() {
				err = queue.ErrClosed
			}
			fallthrough
		case 0:
			n = count(q.TryEnqueue(batch[0]))
		case 1:
			n = q.TryEnqueueBatch(batch)
		case 2:
			err = q.Enqueue(ctx, batch[0])
			n = count(err == nil)
		case 3:
			n, err = q.EnqueueBatch(ctx, batch)
		}
		release()
		if sent += n; errors.Is(err, queue.ErrClosed) {
			break
		}
	}
	return sent
}

func consume(q queue.Selectable[*Item], id int, selects bool) (received []*Item, invalid error) {
	random := rand.New(rand.NewPCG(uint64(id), 2))
	stop := make(chan struct{})
	defer close(stop)
	for longLived := queue.Until(stop); ; {
		batch := make([]*Item, 1+random.IntN(largestBatch))
		var n int
		var err error
		ctx, release := randomContext(random, longLived)
		switch random.IntN(4 + count(selects)) {
		case 4:
			if awaitReady(ctx, q.NotEmpty()); q.Drained() {
				err = queue.ErrClosed
			}
			fallthrough
		case 0:
			var ok bool
			batch[0], ok = q.TryDequeue()
			n = count(ok)
		case 1:
			n = q.TryDequeueBatch(batch)
		case 2:
			batch[0], err = q.Dequeue(ctx)
			n = count(err == nil)
		case 3:
			n, err = q.DequeueBatch(ctx, batch)
		}
		release()
		received = append(received, batch[:n]...)
		if length := q.Len(); length < 0 || length > q.Cap() {
			invalid = fmt.Errorf("length %d is not within 0..%d", length, q.Cap())
		}
		if errors.Is(err, queue.ErrClosed) {
			return received, invalid
		}
	}
}

func awaitReady(ctx context.Context, ready <-chan struct{}) {
	select {
	case <-ready:
	case <-ctx.Done():
	}
}

// randomContext now and then returns a context that another goroutine is about to cancel.
func randomContext(random *rand.Rand, longLived context.Context) (ctx context.Context, release func()) {
	if n := random.IntN(32); n > 16 {
		return context.Background(), func() {}
	} else if n > 0 {
		return longLived, func() {}
	}
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		runtime.Gosched()
		cancel()
	}()
	return ctx, cancel
}

func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}

func inOrder(items []*Item, senders int) error {
	next := make([]int, senders)
	for _, item := range items {
		if item == nil {
			continue // exactlyOnce reports it
		}
		if item.Serial < next[item.Sender] {
			return fmt.Errorf("item %v came out of order", *item)
		}
		next[item.Sender] = item.Serial + 1
	}
	return nil
}

// A Forcer is a queue with ForceEnqueue.
type Forcer interface {
	queue.Queue[*Item]
	ForceEnqueue(*Item) (evicted *Item, ok bool, err error)
}

// Evictions has producers force items into q while a consumer takes some. It checks that
// each item leaves once, evicted or dequeued, and in its producer's order.
func Evictions(q Forcer, producers, items int) error {
	sent, left := make([]int, producers), make([][]*Item, producers+1)
	var forcers, consumer crew
	forcers.start(producers, func(id int) error {
		for ; sent[id] < items; sent[id]++ {
			evicted, ok, err := q.ForceEnqueue(&Item{id, sent[id]})
			if err != nil {
				return err
			}
			if ok {
				left[id] = append(left[id], evicted)
			}
		}
		return inOrder(left[id], producers)
	})
	consumer.start(1, func(int) error {
		left[producers] = slices.Collect(q.All(context.Background()))
		return inOrder(left[producers], producers)
	})
	err := forcers.wait()
	q.Close()
	return errors.Join(err, consumer.wait(), exactlyOnce(sent, left))
}

// NoFalseRefusals has goroutines each add an item and then remove one. q must
// have room for them all, so it is never full or empty when they ask.
func NoFalseRefusals(q queue.Queue[*Item], goroutines, rounds int) error {
	var c crew
	c.start(goroutines, func(int) error {
		item := new(Item)
		for range rounds {
			if !q.TryEnqueue(item) {
				return errors.New("a queue with room reported full")
			}
			if _, ok := q.TryDequeue(); !ok {
				return errors.New("a queue with items reported empty")
			}
		}
		return nil
	})
	return c.wait()
}
