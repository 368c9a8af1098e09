package mpmc

// The ring is Dmitry Vyukov's bounded queue, made linearizable.
//
// head and tail are positions: a lap number and a slot index. A slot's stamp
// says whose turn it is. It equals the lap while the slot is free for that lap's
// producer, and the lap plus filled while the item waits for its consumer.
//
// An operation sees from the stamp that the slot is ready, claims it by moving
// its position on with a compare-and-swap, uses it, and hands it over with a
// release store of the stamp. The claim is the linearization point.
//
// A stamp that is not ready does not prove the ring full or empty: a peer may
// have claimed the slot and not yet finished with it. Only the opposite position
// proves that, and its load is the linearization point of a refusal. Otherwise
// the operation waits for the peer. Claims and the loads of positions are SeqCst, so
// that they fall in one order, and so that they order parking too.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/contend"
	"github.com/fenceline-go/fenceline/internal/inline"
	"github.com/fenceline-go/fenceline/internal/layout"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/ring"
)

// A Queue is a bounded, linearizable first-in, first-out queue for any number of
// goroutines.
//
// It takes no lock, except to wake a parked goroutine, but it is not strictly
// lock-free: a call that needs a slot which a descheduled peer is in the middle
// of using yields until that peer has run. Where that matters, use [Unbounded].
// A call that loses a race pauses for up to a few microseconds before it retries, and
// one whose peer was lately busy pauses for about one before it reports full or empty.
// With one producer and one consumer, package spsc is usually faster, and smaller.
//
// A Queue holds a T and a 64-bit word for each unit of capacity, and about 1 KB
// more. After New, only a call that parks allocates: a T and about 150 bytes, which
// each side keeps for up to 64 such calls.
type Queue[T any] struct {
	cursors
	slots    []slot[T]
	pointers bool // whether a dequeued slot must be cleared for the collector

	notEmpty, notFull blocking.Event[T]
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
	q.notEmpty.ForConsumers(q)
	q.notFull.ForProducers(q)
	return q
}

// TryEnqueue adds v. It returns false if the queue is full or closed, and never
// because it lost a race.
func (q *Queue[T]) TryEnqueue(v T) bool {
	return inline.Call(func() bool {
		tail := position(&q.tail)
		lap, i := q.split(tail)
		if s := q.at(i); s.stamp.LoadAcquire() == lap+free { // pairs with the release in vacate
			if q.tail.CompareAndSwap(tail, q.advance(lap, i+1)) {
				s.item.Set(v)
				s.publish(lap)
				q.notEmpty.Notify()
				return true
			}
		}
		return q.enqueueFrom(tail, []T{v}) == 1
	})
}

// TryDequeue removes the oldest item. It returns false if the queue is empty,
// and never because it lost a race.
func (q *Queue[T]) TryDequeue() (v T, ok bool) {
	ok = inline.Call(func() bool {
		head := position(&q.head)
		lap, i := q.split(head)
		if s := q.at(i); s.stamp.LoadAcquire() == lap+filled { // pairs with the release in publish
			if q.head.CompareAndSwap(head, q.advance(lap, i+1)) {
				v = s.item.Get()
				s.vacate(lap+q.oneLap, q.pointers)
				q.notFull.Notify()
				return true
			}
		}
		var item [1]T
		n := q.dequeueFrom(head, item[:])
		v = item[0]
		return n == 1
	})
	return v, ok
}

func (q *Queue[T]) at(i uint64) *slot[T] {
	if i >= uint64(len(q.slots)) { // only if there are none
		panic("mpmc: a call on a Queue that New did not make")
	}
	return &q.slots[i]
}

// publish and vacate leave the item to their callers, to save a copy of a large one.
func (s *slot[T]) publish(lap uint64) {
	s.stamp.StoreRelease(lap + filled) // pairs with the acquires in TryDequeue and claim
}

func (s *slot[T]) vacate(nextLap uint64, forget bool) {
	if forget {
		s.item.Set(*new(T))
	}
	s.stamp.StoreRelease(nextLap + free) // pairs with the acquires in TryEnqueue and claim
}

// claim is the general case, to which a Try call turns if its first attempt fails. It
// takes up to limit adjacent slots whose turn has come, from a cursor that was last
// seen at the given position. It returns nil only if the ring is empty, or full or closed.
func (q *Queue[T]) claim(cursor *core.Uint64, side *contend.Follower, at, turn uint64, limit int) (run []slot[T], lap uint64) {
	var race contend.Backoff
	var peer core.Backoff
	for hungBack := false; ; at = position(cursor) {
		lap, first := q.split(at)
		run = q.slots[first:]
		run = run[:min(limit, len(run))]
		n := 0
		for n < len(run) && run[n].stamp.LoadAcquire() == lap+turn { // pairs with the releases in publish and vacate
			n++
		}
		switch {
		case n > 0 && cursor.CompareAndSwap(at, q.advance(lap, first+uint64(n))):
			return run[:n], lap
		case n > 0 || cursor.LoadRelaxed() != at:
			race.Lost()
		case !hungBack && side.HangBack(len(q.slots)):
			hungBack = true
		case q.stuckAt(at, turn):
			side.SawIdle()
			return nil, 0
		default:
			side.SawBusy()
			peer.Wait()
		}
	}
}

// Close refuses further items and wakes every waiting call. The items already
// accepted are still delivered. Any goroutine may call it, any number of times.
func (q *Queue[T]) Close() {
	q.tail.Or(q.closedBit)
	q.notEmpty.Notify()
	q.notFull.Notify()
}

// Closed reports whether Close has been called.
func (q *Queue[T]) Closed() bool { return q.tail.LoadAcquire()&q.closedBit != 0 } // pairs with the or in Close

// Len returns a snapshot of the number of items, from 0 to Cap.
func (q *Queue[T]) Len() int { return q.length() }

// Cap returns the capacity given to New.
func (q *Queue[T]) Cap() int { return len(q.slots) }
