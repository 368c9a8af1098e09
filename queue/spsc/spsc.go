// Package spsc is a bounded queue for one producer and one consumer.
//
// # How it works
//
// It is Lamport's ring. The producer alone writes tail and the consumer alone
// writes head, so neither needs a read-modify-write. The slots from head up to
// tail belong to the consumer and the rest to the producer; each hands a slot
// over with a release store of its index. One slot always stays free, so that
// head == tail means empty.
//
// Each side works through a window: a run of slots that it knows to be its own.
// Only at the end of the window does it read the other's index or wrap round, so
// an index at rest is from 1 to len(slots), and the last of those stands for 0.
//
// An answer of "full" or "empty" is confirmed after a SeqCst fence. Otherwise
// each side could miss the other's last store, and one report full while the
// other reports empty, which no order of the operations would explain.
package spsc

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/internal/inline"
	"github.com/fenceline-go/fenceline/internal/layout"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/ring"
)

// A Queue is a linearizable first-in, first-out queue. One goroutine at a time
// may enqueue and Close, and one may dequeue and Peek; any may call Len, Cap and
// Closed. It does not detect a second producer or consumer, and loses items if
// there is one: use package mpmc for that.
//
// The Try calls and Peek are wait-free, except that waking a parked goroutine
// takes a lock. A call that parks after a long busy spell pays a [core.HeavyFence].
//
// A Queue holds one T for each unit of capacity and about 1.5 KB more. After New,
// only a call that parks allocates, and each side keeps that room for the next.
type Queue[T any] struct {
	_        backend.Pad
	slots    []core.Plain[T]
	pointers bool // whether a dequeued slot must be cleared for the collector
	closed   core.Bool

	notEmpty, notFull blocking.Event[T]

	producer, consumer side
	_                  backend.Pad
}

// A side is the producer's or the consumer's place in the ring.
type side struct {
	_           backend.Pad
	next, limit uint // the window
	opened      uint // where Dequeue's last window began
	_           backend.Pad
	shared      core.Uint // the tail or the head: next, for the other side to read
}

// New returns a queue that holds exactly capacity items. It panics if capacity
// is below 1 or above 1<<30, or the items would take more than 1 TiB (2 GiB on
// 32-bit machines).
func New[T any](capacity int) *Queue[T] {
	q := &Queue[T]{slots: ring.Make[core.Plain[T]]("spsc.New", capacity, 1), pointers: layout.HasPointers[T]()}
	q.producer.advance(q.size())
	q.consumer.advance(q.size())
	q.notEmpty.ForConsumers(q)
	q.notFull.ForProducers(q)
	q.notEmpty.MakeSole()
	q.notFull.MakeSole()
	return q
}

// TryEnqueue adds v, or returns false if the queue is full or closed.
func (q *Queue[T]) TryEnqueue(v T) bool {
	return inline.Call(func() bool {
		p := &q.producer
		if tail := p.next; tail < p.limit {
			q.slots[tail].Set(v)
			p.advance(tail + 1) // the linearization point
			if !q.notEmpty.Watched() {
				return true
			}
			return q.notEmpty.NotifySole()
		}
		return q.TryEnqueueBatch([]T{v}) == 1 // opens the next window
	})
}

// TryDequeue removes the oldest item, or returns false if the queue is empty.
func (q *Queue[T]) TryDequeue() (v T, ok bool) {
	ok = inline.Call(func() bool {
		c := &q.consumer
		head, limit := c.next, c.limit
		if head >= limit {
			limit = q.producer.index() // the next window, unless it is empty or wraps
			c.limit = limit
		}
		if head < limit {
			slot := &q.slots[head]
			v = slot.Get()
			if q.pointers {
				slot.Set(*new(T))
			}
			c.advance(head + 1) // the linearization point
			if !q.notFull.Watched() {
				return true
			}
			return q.notFull.NotifySole()
		}
		var item [1]T
		n := q.TryDequeueBatch(item[:])
		v = item[0]
		return n == 1
	})
	return v, ok
}

// Peek returns the oldest item without removing it, or false if the queue is empty.
func (q *Queue[T]) Peek() (v T, ok bool) {
	c := &q.consumer
	if c.next >= c.limit && !q.findItems() {
		return v, false
	}
	return q.slots[c.next].Get(), true
}

// advance hands the slots before next to the other side.
func (s *side) advance(next uint) {
	s.next = next
	s.shared.StoreRelease(next) // pairs with the acquire in index
}

func (s *side) index() uint { return s.shared.LoadAcquire() } // pairs with the release in advance

// findRoom opens the producer's next window, which ends one slot short of head.
func (q *Queue[T]) findRoom() bool {
	return !q.closed.LoadRelaxed() && q.producer.open(&q.consumer, 1, q.size())
}

// findItems opens the consumer's next window, which ends at tail.
func (q *Queue[T]) findItems() bool { return q.consumer.open(&q.producer, 0, q.size()) }

// open makes the window reach to gap slots before the other side, or to the end of
// the ring if that comes first. It reports false, and leaves next, if there is no such slot.
func (s *side) open(other *side, gap, size uint) bool {
	if size == 0 {
		panic("spsc: a call on a Queue that New did not make")
	}
	next := wrap(s.next, size)
	limit := wrap(other.index()-gap, size)
	if limit == next {
		core.Fence(core.SeqCst) // pairs with this fence on the other side
		if limit = wrap(other.index()-gap, size); limit == next {
			return false
		}
	}
	if limit < next {
		limit = size
	}
	s.next, s.limit = next, limit
	return true
}

func wrap(i, size uint) uint {
	if i == size {
		return 0
	}
	return i
}

func (q *Queue[T]) size() uint { return uint(len(q.slots)) }
