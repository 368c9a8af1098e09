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

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/layout"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/misuse"
	"github.com/fenceline-go/fenceline/queue/internal/ring"
)

// A Queue is a bounded, linearizable first-in, first-out queue for any number of
// goroutines. Make one with [New]. With one producer and one consumer, package spsc is
// usually faster, and smaller.
//
// It takes no lock, except to wake a waiting goroutine, but it is not strictly
// lock-free. Each item has a slot, and if a goroutine stalls while it is filling or
// emptying one, a call that needs the same slot yields until that goroutine has run. That
// goes for the Try calls too. Where it matters, use [Unbounded].
//
// A call that loses a race for a slot pauses for up to a few microseconds before it
// retries. While the other end of the queue is busy, a call pauses for about a microsecond
// before it reports that the queue is full or empty.
//
// A Queue holds a T and a 64-bit word for each unit of capacity, and about 1.2 KB
// more. Package queue says which calls allocate.
type Queue[T any] struct {
	cursors
	slots    []slot[T]
	pointers bool // whether a dequeued slot must be cleared for the collector

	waiters blocking.Waiters[T]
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
// is below 1 or above 1<<30, or the slots would take more than 1 TiB (2 GiB on
// 32-bit machines).
func New[T any](capacity int) *Queue[T] {
	q := &Queue[T]{slots: ring.Make[slot[T]]("mpmc.New", capacity, 0), pointers: layout.HasPointers[T]()}
	q.cursors.init(capacity)
	q.waiters.Init(capacity)
	return q
}

// TryEnqueue adds v. It returns false if the queue is full or closed, and never
// because it lost a race.
func (q *Queue[T]) TryEnqueue(v T) bool {
	return inline.Call(func() bool {
		// If the slot at tail is free, claim it by moving tail on.
		tail := position(&q.tail)
		lap, i := q.split(tail)
		s := q.at(i)
		if s.stamp.LoadAcquire() != lap+free || // pairs with the consumers' release of the stamp
			!q.tail.CompareAndSwap(tail, q.advance(lap, i+1)) {
			var run []slot[T]
			if run, lap = q.claim(&q.tail, tail, free, 1, contend.Pace{}); len(run) == 0 {
				return false // full or closed
			}
			s = &run[0]
		}
		// Fill it, and hand it to a consumer.
		s.item.Set(v)
		s.stamp.StoreRelease(lap + filled) // pairs with the consumers' acquire of the stamp
		if q.waiters.Waiting(blocking.Consumers) {
			q.serve()
		}
		return true
	})
}

// TryDequeue removes the oldest item. It returns false if the queue is empty,
// and never because it lost a race.
func (q *Queue[T]) TryDequeue() (v T, ok bool) {
	ok = inline.Call(func() bool {
		// If the slot at head is filled, claim it by moving head on.
		head := position(&q.head)
		lap, i := q.split(head)
		s := q.at(i)
		if s.stamp.LoadAcquire() != lap+filled || // pairs with the producers' release of the stamp
			!q.head.CompareAndSwap(head, q.advance(lap, i+1)) {
			var run []slot[T]
			if run, lap = q.claim(&q.head, head, filled, 1, contend.Pace{}); len(run) == 0 {
				return false // empty
			}
			s = &run[0]
		}
		// Empty it, and hand it to the next lap's producer.
		v = s.item.Get()
		if q.pointers {
			s.item.Set(*new(T))
		}
		s.stamp.StoreRelease(lap + q.oneLap + free) // pairs with the producers' acquire of the stamp
		if q.waiters.Waiting(blocking.Producers) {
			q.serve()
		}
		return true
	})
	return v, ok
}

// claim is the general case, for a batch or after a first attempt has failed. From a cursor
// last seen at the given position, it takes up to limit adjacent slots whose turn has come.
// It returns none only if the ring is full or closed, or is empty.
func (q *Queue[T]) claim(cursor *core.Uint64, at, turn uint64, limit int, pace contend.Pace) (run []slot[T], lap uint64) {
	side := &q.producers
	if turn == filled {
		side = &q.consumers
	}
	for ; ; at = position(cursor) {
		lap, first := q.split(at)
		end, last := first, min(first+uint64(limit), max(q.capacity, 1))
		for end < last && q.at(end).stamp.LoadAcquire() == lap+turn { // pairs with the other side's release of the stamp
			end++
		}
		switch {
		case end > first && cursor.CompareAndSwap(at, q.advance(lap, end)):
			// It was our turn, and the slots are now ours.
			return q.slots[first:end], lap
		case cursor.LoadRelaxed() != at:
			// A call on our own side was quicker.
			pace.Lost()
		case pace.ShouldHangBack(side):
			// The other side is busy, and would be slowed by a look at its position.
			pace.HangBack(side)
		case turn == free && q.fullOrClosedAt(at), turn == filled && q.emptyAt(at):
			// Its position shows that our turn is not coming.
			pace.Refused(side)
			return nil, 0
		default:
			// A call on the other side has claimed the slot, and is still using it.
			pace.AwaitPeer(side)
		}
	}
}

func (q *Queue[T]) at(i uint64) *slot[T] {
	if i >= uint64(len(q.slots)) { // only if there are none
		panic(misuse.ZeroValue("mpmc.Queue", "New"))
	}
	return &q.slots[i]
}
