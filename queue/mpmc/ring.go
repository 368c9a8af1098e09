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
// it there, they would all wait until it ran again, behind every busy goroutine. So it is
// pinned for those steps, as a goroutine is while it holds a channel's lock.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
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
// Go does not preempt a goroutine while it uses a slot, so a goroutine that is waiting for
// a processor holds up nobody. A thread that the operating system stops at that point does
// hold up the calls that reach the slot, as it would inside a channel's lock. They spin for
// a few microseconds, and then their threads sleep in short spells. Where that matters,
// use [Unbounded]. With -tags purego, and on a Go release that this library does not yet
// know, a goroutine can be preempted at that point too, and the others yield until it has run.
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
	item  core.Plain[T] // belongs to whoever has claimed the slot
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
	var pace pace
	for {
		tail := position(&q.tail)
		if q.fill(tail, &v) {
			q.notify(blocking.Consumers)
			return true
		}
		if !q.worthRetrying(free, tail, &pace) {
			return q.waiters.Rendezvous() && q.waiters.Offer(waitableRing[T]{q}, &v)
		}
	}
}

// TryDequeue removes the oldest item. It returns false if the queue is empty,
// and never because it lost a race.
func (q *Queue[T]) TryDequeue() (v T, ok bool) {
	var pace pace
	for {
		head := position(&q.head)
		if q.empty(head, &v) {
			q.notify(blocking.Producers)
			return v, true
		}
		if !q.worthRetrying(filled, head, &pace) {
			ok = q.waiters.Rendezvous() && q.waiters.Accept(waitableRing[T]{q}, &v)
			return v, ok
		}
	}
}

// fill claims the slot at tail if that is free, puts *v in it, and hands it to a consumer.
func (q *Queue[T]) fill(tail uint64, v *T) bool {
	return inline.Call(func() bool {
		lap, i := q.split(tail)
		if i >= uint64(len(q.slots)) { // there are none
			return false
		}
		s := &q.slots[i]
		if s.stamp.LoadAcquire() != lap+free { // pairs with the release in empty and emptyRun
			return false
		}
		contend.Pin()
		claimed := q.tail.CompareAndSwap(tail, q.advance(lap, i+1))
		if claimed {
			s.item.Set(*v)
			s.stamp.StoreRelease(lap + filled) // pairs with the acquire in empty, emptyRun and evict
		}
		contend.Unpin()
		return claimed
	})
}

// empty claims the slot at head if that is filled, moves its item to *v, and hands it to the
// next lap's producer.
func (q *Queue[T]) empty(head uint64, v *T) bool {
	return inline.Call(func() bool {
		lap, i := q.split(head)
		if i >= uint64(len(q.slots)) { // there are none
			return false
		}
		s := &q.slots[i]
		if s.stamp.LoadAcquire() != lap+filled { // pairs with the release in fill, fillRun and evict
			return false
		}
		contend.Pin()
		claimed := q.head.CompareAndSwap(head, q.advance(lap, i+1))
		if claimed {
			*v = s.item.Get()
			if q.pointers {
				s.item.Set(*new(T))
			}
			s.stamp.StoreRelease(lap + q.oneLap + free) // pairs with the acquire in fill and fillRun
		}
		contend.Unpin()
		return claimed
	})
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
