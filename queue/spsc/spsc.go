// Package spsc is a bounded queue for one producer and one consumer.
//
// Use it for a stream between two goroutines, such as two stages of a pipeline. If
// there may be a second goroutine at either end, use package mpmc.
//
// The algorithm is Leslie Lamport's ring buffer, and the source of [Queue] explains it. Package
// [github.com/fenceline-go/fenceline/queue] describes what all the queues share, and
// defines the terms used here.
package spsc

// The queue is the ring of Leslie Lamport's "Specifying Concurrent Program Modules" (1983).
//
// The producer alone writes tail and the consumer alone writes head, so neither needs a
// read-modify-write. The slots from head up to tail belong to the consumer and the rest
// to the producer. Each hands a slot over with a release store of its index. One slot
// always stays free, so that head == tail means empty.
//
// Reading the other side's index takes a cache line away from it. So each side works out
// from one reading how far it may go, and reads again only when it gets to that limit, as
// in Lee, Bu and Chandranmenon's MCRingBuffer (2009). A limit never lies past the end of the
// ring, so indices wrap only then. Until they do, len(slots) is another name for 0.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/layout"
	"github.com/fenceline-go/fenceline/queue/internal/misuse"
)

// A Queue is a first-in, first-out queue. Make one with [New].
//
// One goroutine at a time may be the producer, who enqueues and calls NotFull and Close.
// One may be the consumer, who dequeues and calls Peek, NotEmpty and Drained. Any goroutine
// may call Len, Cap and Closed. The queue does not detect a second producer or consumer,
// and loses items if there is one: use package mpmc for that.
//
// It is causally linearizable: a call is sure to see another only if that one happens
// before it. So it is not sequentially consistent with sync/atomic, as a channel is. If the
// producer enqueues and then loads a flag, while the consumer sets that flag and then calls
// TryDequeue, both may miss. Do not build sleeping and waking on that: use Dequeue or
// NotEmpty, or put a core.Fence(core.SeqCst) after the enqueue.
//
// The Try calls and Peek are wait-free, so a stalled goroutine or thread holds up neither,
// except that waking a waiting goroutine takes a lock. To keep them cheap, an end of the
// queue that has not had to wait lately runs a [core.HeavyFence] before it does, which can
// take some microseconds.
//
// A Queue holds one T for each unit of capacity, and about 700 bytes more. Package queue
// says which calls allocate.
type Queue[T any] struct {
	waiters  blocking.Waiters[T]
	slots    []core.Plain[T]
	pointers bool // whether a dequeued slot must be cleared for the collector
	closed   core.Bool

	_        core.Pad
	producer window
	_        nextLine
	tail     core.Uint // where the next item goes

	_        core.Pad
	consumer window
	runStart uint // the consumer's; see closeBehind
	_        nextLine
	head     core.Uint // where the oldest item is
	_        nextLine
}

// A window is private to one side. It may use the slots from next up to limit.
type window struct {
	next, limit uint
	quiet       blocking.Quiet
}

// nextLine is less than a core.Pad. It puts the next word on another 64-byte cache line.
type nextLine [56]byte

// New returns a queue that holds exactly capacity items. It panics if capacity
// is below 1 or above 1<<30, or the items would take more than 1 TiB (2 GiB on
// 32-bit machines). To replace an unbuffered channel, use package mpmc.
func New[T any](capacity int) *Queue[T] {
	q := &Queue[T]{slots: layout.Slots[core.Plain[T]]("spsc.New", capacity, 1, 1), pointers: layout.HasPointers[T]()}
	q.waiters.Init(capacity)
	q.waiters.MakeAsymmetric()
	return q
}

// TryEnqueue adds v, or returns false if the queue is full or closed.
func (q *Queue[T]) TryEnqueue(v T) bool {
	return inline.Call(func() bool {
		p := &q.producer
		if p.next >= p.limit && !q.findRoom() {
			return false // full or closed
		}
		tail := p.next
		q.slots[tail].Set(v)
		p.next = tail + 1
		q.tail.StoreRelease(tail + 1) // the linearization point; pairs with the acquires in TryDequeue and seesItems
		if q.waiters.MayBeWaiting(blocking.Consumers) {
			q.notify(blocking.Consumers)
		}
		return true
	})
}

// TryDequeue removes the oldest item, or returns false if the queue is empty.
func (q *Queue[T]) TryDequeue() (v T, ok bool) {
	ok = inline.Call(func() bool {
		c := &q.consumer
		head := c.next
		if head >= c.limit {
			c.limit = q.tail.LoadAcquire() // pairs with the releases in TryEnqueue and enqueueRun
			if head >= c.limit {           // tail has not moved, or has wrapped
				if !q.findItems() {
					return false // empty
				}
				head = c.next
			}
		}
		slot := &q.slots[head]
		v = slot.Get()
		if q.pointers {
			slot.Set(*new(T))
		}
		c.next = head + 1
		q.head.StoreRelease(head + 1) // the linearization point; pairs with the acquire in seesRoom
		if q.waiters.MayBeWaiting(blocking.Producers) {
			q.notify(blocking.Producers)
		}
		return true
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

// seesRoom lets the producer go up to the slot before head, and reports whether it can move.
func (q *Queue[T]) seesRoom() bool {
	q.mustBeMade()
	head := q.head.LoadAcquire() // pairs with the releases in TryDequeue and dequeueRun
	if head == 0 {
		head = q.size()
	}
	return !q.closed.LoadRelaxed() && q.producer.reach(head-1, q.size())
}

// seesItems lets the consumer go up to tail, and reports whether it can move.
func (q *Queue[T]) seesItems() bool {
	q.mustBeMade()
	tail := q.tail.LoadAcquire() // pairs with the releases in TryEnqueue and enqueueRun
	return q.consumer.reach(wrap(tail, q.size()), q.size())
}

// findRoom and findItems are for a call that will otherwise report full or empty, so they
// look a second time after a fence. Without it each side could miss the other's last store,
// and one report full while the other reports empty, which no order of the calls explains.

func (q *Queue[T]) findRoom() bool {
	if q.seesRoom() {
		return true
	}
	core.Fence(core.SeqCst) // pairs with the fence in findItems
	return q.seesRoom()
}

func (q *Queue[T]) findItems() bool {
	if q.seesItems() {
		return true
	}
	core.Fence(core.SeqCst) // pairs with the fence in findRoom
	return q.seesItems()
}

// reach moves the limit to stop, or to the end of the ring if that comes first.
// It reports false, and changes nothing, if p is at stop already.
func (p *window) reach(stop, size uint) bool {
	next := wrap(p.next, size)
	if next == stop {
		return false
	}
	if stop < next {
		stop = size
	}
	p.next, p.limit = next, stop
	return true
}

func wrap(index, size uint) uint {
	if index == size {
		return 0
	}
	return index
}

func (q *Queue[T]) size() uint { return uint(len(q.slots)) }

func (q *Queue[T]) mustBeMade() {
	if q.slots == nil {
		panic(misuse.ZeroValue("spsc.Queue", "New"))
	}
}
