package mpmc

import (
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

// ForceEnqueue adds v without waiting for room. If the queue is full, it removes the
// oldest item and returns it with ok true. Both changes are one linearizable step, so no
// other call sees the queue with room in between. On a closed queue it returns
// [queue.ErrClosed] and changes nothing. At capacity 0 it hands v to a parked consumer, or
// else returns v itself as evicted.
//
// Use it where the newest items matter most, as in a log or a feed of readings. If a
// consumer has just lost an item to it, it pauses for about two microseconds, so that
// a flood of calls cannot starve the consumers.
func (q *Queue[T]) ForceEnqueue(v T) (evicted T, ok bool, err error) {
	q.mustBeMade()
	var pace pace
	for {
		tail := position(&q.tail)
		switch {
		case tail&q.stopBit != 0:
			return evicted, false, queue.ErrClosed
		case q.waiters.Rendezvous():
			return q.offerOrEvict(&v)
		case q.enqueueAt(tail, &v):
			q.notify(blocking.Consumers)
			return evicted, false, nil
		case q.evictors.giveWay():
			// There may now be room.
		case q.evict(tail, &v, &evicted):
			return evicted, true, nil // the length is as it was, so nobody needs waking
		case q.tail.LoadRelaxed() != tail:
			pace.race.Spin()
		default:
			// Another call has claimed the slot, and is still using it.
			pace.peer.Wait()
		}
	}
}

// evict replaces the oldest item, if the ring is full with its tail at the given position.
func (q *Queue[T]) evict(tail uint64, v, evicted *T) bool {
	// In a full ring head is one lap behind tail, at the same slot.
	head := tail - q.oneLap
	lap, i := q.split(tail)
	s := &q.slots[i]
	if s.stamp.LoadAcquire() != lap-q.oneLap+filled { // pairs with the release in fill, fillRun and evict
		return false
	}
	contend.Pin()
	defer contend.Unpin()
	// Stopping head holds off the consumers, and the ring being full holds off the
	// producers. So both positions can move before anyone makes use of either.
	if !q.head.CompareAndSwap(head, head|q.stopBit) {
		return false
	}
	next := q.advance(lap, i+1)
	if !q.tail.CompareAndSwap(tail, next) { // the linearization point; only Close can foil it
		q.head.Store(head)
		return false
	}
	*evicted = s.item[0]
	s.item[0] = *v
	s.stamp.StoreRelease(lap + filled) // pairs with the acquire in dequeueAt, emptyRun and evict
	q.head.Store(next - q.oneLap)
	return true
}

func (q *Queue[T]) offerOrEvict(v *T) (evicted T, ok bool, err error) {
	switch {
	case q.waiters.Offer(waitableRing[T]{q}, v):
		return evicted, false, nil
	case q.Closed():
		return evicted, false, queue.ErrClosed
	}
	return *v, true, nil
}
