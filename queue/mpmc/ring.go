package mpmc

// The ring is Dmitry Vyukov's bounded MPMC queue (1024cores.net, 2010), made linearizable
// in the way of crossbeam's ArrayQueue.
//
// head and tail are positions: a lap number and a slot index. A slot's stamp says whose
// turn it is. It is the lap plus free while the slot waits for that lap's producer, and
// the lap plus filled while the item waits for its consumer.
//
// A call sees from the stamp that it is its turn, claims the slot by moving its position
// on with a compare-and-swap, uses the slot, and hands it over with a release store of the
// stamp. The claim is the linearization point.
//
// A stamp that is not ready does not prove the ring full or empty: a peer may have claimed
// the slot and not yet finished with it. Only the opposite position proves that, and its
// load is the linearization point of a refusal. Claims and the loads of positions are
// SeqCst, so that they fall in one order, and so that no waiting goroutine is missed.
//
// From its claim to its stamp a call holds up whoever needs that slot next. If Go preempted
// it there, they would all wait until it ran again, behind every busy goroutine. So fill and
// empty are marked go:nosplit, which leaves the runtime no point to preempt them at. They
// must stay tiny and keep no item on their stack, or a user's program fails to link. Batches
// and evictions do not fit, and pin the goroutine instead, which costs a little more.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/layout"
)

// A Queue is a bounded, linearizable first-in, first-out queue for any number of
// goroutines. Make one with [New]. With one producer and one consumer, package spsc is
// usually faster, and smaller.
//
// # Progress
//
// It takes no lock, except to wake a waiting goroutine, but it is not strictly lock-free.
// Each item has a slot, and a call that needs a slot that another is filling or emptying
// waits for it. That goes for the Try calls too.
//
// Go does not preempt a goroutine while it uses a slot, so a stalled goroutine holds up
// nobody. A thread that stalls at that point does hold up the calls that reach the slot, as
// it would inside a channel's lock. They spin for a few microseconds, and then their threads
// sleep in short spells. Where that matters, use [Unbounded]. With -tags purego, and on a Go
// release that this library does not yet know, Go can still preempt a batch or an eviction,
// and the others yield until it has run.
//
// A call that loses a race for a slot pauses for up to a few microseconds before it
// retries. While the other end of the queue is busy, a call pauses for about a microsecond
// before it reports that the queue is full or empty.
//
// # Capacity 0
//
// A Queue of capacity 0 is a rendezvous, as an unbuffered channel is. An item passes only
// from one call to another, under a lock, and the start of the dequeue happens before the
// enqueue returns. A Try call succeeds only if a call of the other kind is parked.
// NotEmpty is ready while a producer is parked, and NotFull while a consumer is. So two
// selects cannot meet each other: one end must use Enqueue or Dequeue.
//
// # Memory
//
// A Queue holds a T and a 64-bit word for each unit of capacity, and about 700 bytes
// more. Package queue says which calls allocate.
type Queue[T any] struct {
	waiters  blocking.Waiters[T]
	slots    []slot[T]
	pointers bool // whether a dequeued slot must be cleared for the collector
	cursors
}

type slot[T any] struct {
	item  [1]T // belongs to whoever has claimed the slot; an array can be cleared in place
	stamp core.Uint64
}

// A stamp is a lap plus a turn.
const (
	free   = 0
	filled = 1
)

// New returns a queue that holds exactly capacity items. It panics if capacity
// is below 0 or above 1<<30, or the slots would take more than 1 TiB (2 GiB on
// 32-bit machines).
func New[T any](capacity int) *Queue[T] {
	q := &Queue[T]{slots: layout.Slots[slot[T]]("mpmc.New", capacity, 0, 0), pointers: layout.HasPointers[T]()}
	q.cursors.init(capacity)
	q.waiters.Init(capacity)
	return q
}

// TryEnqueue adds v. It returns false if the queue is full or closed, and never
// because it lost a race.
func (q *Queue[T]) TryEnqueue(v T) bool {
	return inline.Call(func() bool {
		tail := position(&q.tail)
		if !q.enqueueAt(tail, &v) {
			return q.enqueueAgain(tail, &v)
		}
		q.notify(blocking.Consumers)
		allowPreemption(tail)
		return true
	})
}

// TryDequeue removes the oldest item. It returns false if the queue is empty,
// and never because it lost a race.
func (q *Queue[T]) TryDequeue() (v T, ok bool) {
	ok = inline.Call(func() bool {
		head := position(&q.head)
		if !q.dequeueAt(head, &v) {
			return q.dequeueAgain(head, &v)
		}
		q.notify(blocking.Producers)
		allowPreemption(head)
		return true
	})
	return v, ok
}

// enqueueAt makes one attempt on the slot at tail.
func (q *Queue[T]) enqueueAt(tail uint64, v *T) bool {
	return inline.Try(func() bool {
		lap, i := q.split(tail)
		if i < uint64(len(q.slots)) { // unless there are none
			if s := &q.slots[i]; s.stamp.LoadAcquire() == lap+free { // pairs with the release in empty and emptyRun
				return s.fill(&q.tail, tail, q.advance(lap, i+1), lap+filled, v)
			}
		}
		return false
	})
}

// dequeueAt makes one attempt on the slot at head.
func (q *Queue[T]) dequeueAt(head uint64, v *T) bool {
	return inline.Try(func() bool {
		lap, i := q.split(head)
		if i < uint64(len(q.slots)) { // unless there are none
			if s := &q.slots[i]; s.stamp.LoadAcquire() == lap+filled { // pairs with the release in fill, fillRun and evict
				return s.empty(&q.head, head, q.advance(lap, i+1), lap+q.oneLap+free, v, q.pointers)
			}
		}
		return false
	})
}

// fill claims s by moving tail on, puts *v in it, and hands it to a consumer.
//
//go:nosplit
//go:noinline
func (s *slot[T]) fill(tail *core.Uint64, from, to, stamp uint64, v *T) bool {
	if !tail.CompareAndSwap(from, to) {
		return false
	}
	s.item[0] = *v
	s.stamp.StoreRelease(stamp) // pairs with the acquire in dequeueAt, emptyRun and evict
	return true
}

// empty claims s by moving head on, moves its item to *v, and hands it to the next lap's producer.
//
//go:nosplit
//go:noinline
func (s *slot[T]) empty(head *core.Uint64, from, to, stamp uint64, v *T, forget bool) bool {
	if !head.CompareAndSwap(from, to) {
		return false
	}
	*v = s.item[0]
	if forget {
		s.item = [1]T{}
	}
	s.stamp.StoreRelease(stamp) // pairs with the acquire in enqueueAt and fillRun
	return true
}

// enqueueAgain goes on from an attempt that failed.
func (q *Queue[T]) enqueueAgain(tail uint64, v *T) bool {
	var pace pace
	for q.worthRetrying(free, tail, &pace) {
		if tail = position(&q.tail); q.enqueueAt(tail, v) {
			q.notify(blocking.Consumers)
			return true
		}
	}
	return q.waiters.Rendezvous() && q.waiters.Offer(waitableRing[T]{q}, v)
}

// dequeueAgain goes on from an attempt that failed.
func (q *Queue[T]) dequeueAgain(head uint64, v *T) bool {
	var pace pace
	for q.worthRetrying(filled, head, &pace) {
		if head = position(&q.head); q.dequeueAt(head, v) {
			q.notify(blocking.Producers)
			return true
		}
	}
	return q.waiters.Rendezvous() && q.waiters.Accept(waitableRing[T]{q}, v)
}

// worthRetrying finds out why a call did not get its turn at a position, and pauses
// accordingly. It reports false only if the ring is full or closed, or is empty.
func (c *cursors) worthRetrying(turn, at uint64, pace *pace) bool {
	c.mustBeMade()
	cursor, side := c.end(turn)
	switch {
	case cursor.LoadRelaxed() != at:
		// A call on our own side was quicker, or a ForceEnqueue.
		c.evictors.lostAt(turn)
		pace.race.Spin()
	case pace.shouldHangBack(side):
		// The other side is busy, and would be slowed by a look at its position.
		pace.hangBack(side)
	case c.refusesAt(turn, at):
		// Its position shows that our turn is not coming.
		side.refused()
		return false
	default:
		// A call on the other side has claimed the slot, and is still using it.
		pace.awaitPeer(side)
	}
	return true
}
