package broadcast

// The queue is the ring of Thompson, Farley, Barker, Gee and Stewart's Disruptor (LMAX, 2011),
// in which each slot is also a seqlock, so that a subscriber may be overtaken.
//
// Items have positions, which only grow. The producers share one, tail, and each subscriber
// has its own, its cursor. Reading an item does not remove it. It stays in its slot until the
// producer of the next lap overwrites it, and the slot's stamp says which lap it is from.
//
// A producer claims a position by moving tail on with a compare-and-swap, which is its
// linearization point. It spoils the stamp, writes the item, and stamps it with the new lap.
//
// A subscriber copies the item between two loads of the stamp, and keeps the copy only if both
// show the lap that it wants. If the copy has any part of a later item, then its acquire fence
// pairs with that producer's release fence, and the second load sees a spoilt stamp or a newer
// one. It then moves its cursor on with a compare-and-swap, which is its linearization point.
//
// That is all that a lossy subscriber needs, and the producers do not know of it. The others
// are in the roster, and producers claim only positions below limit, which is at most a lap
// past the slowest of their cursors. Nor is it ever more than a lap past tail, where a new
// subscriber starts. So a limit stays safe for good, and is worked out again only when tail
// gets to it; see roster.go.
//
// A stamp that is not ready does not prove that there is no item: a producer may have claimed
// the slot and not yet filled it. Only tail proves that, and only a cursor proves the ring full.
// Those loads are the linearization points of the refusals. They and the swaps are SeqCst, so
// that they fall in one order, and so that no waiting goroutine is missed.
//
// From its claim to its stamp a producer holds up whoever needs that slot. So it is pinned
// for those steps, as a goroutine is while it holds a channel's lock.

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/layout"
)

// A Queue takes items from any number of producers, and gives each to every [Subscriber].
// Make one with [New].
//
// All subscribers see the items in one order, starting with the first that is enqueued after
// they subscribe. With no subscriber, an enqueue succeeds and the item goes nowhere. An enqueue
// happens before each dequeue of its item. Copies are shallow, so what an item points to is
// shared by all the subscribers, and none should change it.
//
// The queue and its subscribers are linearizable, and not just causally so. The one latitude
// is that a lossy subscriber may still get an item that is being overwritten at that moment.
//
// An enqueue's cost does not grow with the number of subscribers that are less than half the
// capacity behind, except that it wakes each one that is waiting.
//
// # Progress
//
// It is not strictly lock-free. A call that needs a slot that a producer is filling waits for
// it, and that goes for the Try calls too. A lock is taken to subscribe and to leave, to park
// and to wake, by a producer that may have run out of room, and by a subscriber from Subscribe
// each time that it has read half the capacity.
//
// Go does not preempt a goroutine while it fills a slot or holds a lock. So a goroutine that
// stalls holds up others in only two ways: a subscriber from Subscribe holds the producers back
// once it is Cap items behind, and a call that has made items or room delays the waiters that
// it has yet to wake.
//
// A thread that the operating system stops in a slot or a lock does hold up the calls that need
// it, as it would inside a channel's lock. They spin for a few microseconds, and then their
// threads sleep in short spells. With -tags purego, and on a Go release that this library does
// not yet know, a goroutine can be preempted there too, and the others yield until it has run.
//
// A producer that loses a race pauses for up to a few microseconds before it retries. One that
// overwrites the very item that a lossy subscriber is skipping to also pauses, until that
// subscriber has an item, so that a flood cannot starve it. That usually takes under a
// microsecond, and the producer stops waiting by itself if the subscriber has stalled.
//
// # Memory
//
// A Queue holds a T and a 64-bit word for each unit of capacity, and about 800 bytes more. Each
// subscriber takes about 300 bytes. The first time that it parks it allocates a record that
// holds one T and about 150 bytes more, and the first time that it selects, one without the T.
// Package queue says what else allocates.
//
// An item stays in its slot until it is overwritten, even if everyone has read it. So unlike
// the other queues this one keeps dequeued items alive, but never more than the last Cap.
type Queue[T any] struct {
	producers   blocking.Waiters[T] // those that wait for room
	roster      roster              // guarded by the producers' lock
	_           core.Pad
	subscribers *blocking.Audience[T] // those that wait for an item
	slots       []slot[T]
	geometry

	_      core.Pad
	tail   core.Uint64 // where the next item goes
	limit  core.Uint64 // there is room below it
	lapped headStart
	_      core.Pad
}

type slot[T any] struct {
	item  core.Racy[T]
	stamp core.Uint64 // the lap of the item, or spoilt while it is being replaced
}

const spoilt = 1 // no lap is odd

// A Subscriber reads the items of a [Queue], from where it subscribed. It is for one goroutine
// at a time, except that any may call Close, Len and Missed.
//
// Close it when you have finished with it. If one from [Queue.Subscribe] is dropped without
// that, the queue keeps it, and the producers stop for good once it is Cap items behind, as
// they would on a channel that nobody reads. A lossy one that is dropped does no harm, and
// is collected.
type Subscriber[T any] struct {
	q     *Queue[T]
	slots []slot[T] // q's, as is the geometry: the copies save each dequeue a load
	geometry
	member             // has the cursor
	missed core.Uint64 // items skipped
	seat   blocking.Seat[T]
	_      core.Pad
}

// New returns a queue in which a subscriber can be exactly capacity items behind. It panics
// if capacity is below 1 or above 1<<30, or the slots would take more than 1 TiB (2 GiB on
// 32-bit machines).
func New[T any](capacity int) *Queue[T] {
	q := &Queue[T]{slots: layout.Slots[slot[T]]("broadcast.New", capacity, 1, 0), geometry: newGeometry(capacity)}
	q.subscribers = q.producers.InitBroadcast(capacity)
	q.tail.StoreRelaxed(q.oneLap) // so that a fresh stamp says that the lap before is done
	return q
}

// TryEnqueue adds v. It returns false if the queue is closed or a subscriber holds it
// back, and never because it lost a race.
func (q *Queue[T]) TryEnqueue(v T) bool {
	var pace pace
	q.lapped.giveWay()
	for {
		tail := position(&q.tail)
		if q.fill(tail, &v) {
			q.subscribers.Notify()
			return true
		}
		if !q.worthRetrying(tail, &pace) {
			return false
		}
	}
}

// fill claims the slot at tail if that may be overwritten, and puts *v in it.
func (q *Queue[T]) fill(tail uint64, v *T) bool {
	return inline.Call(func() bool {
		if tail >= q.limit.LoadAcquire() { // pairs with the release in raiseLimit
			return false
		}
		lap, i := q.split(tail)
		s := &q.slots[i]
		if !s.holds(lap - q.oneLap) {
			return false
		}
		contend.Pin()
		claimed := q.tail.CompareAndSwap(tail, q.advance(lap, i+1))
		if claimed {
			s.write(lap, v)
		}
		contend.Unpin()
		return claimed
	})
}

// worthRetrying finds out why a producer did not get the slot at tail, and pauses
// accordingly. It reports false only if the queue is full or closed.
func (q *Queue[T]) worthRetrying(tail uint64, pace *pace) bool {
	switch {
	case isClosed(tail):
		return false
	case q.tail.LoadRelaxed() != tail:
		// Another producer was quicker.
		pace.race.Spin()
	case tail >= q.limit.LoadRelaxed():
		// The subscribers may have moved on since the limit was set.
		return q.findRoom()
	default:
		// The producer of the lap before is still filling the slot.
		pace.peer.wait(tail)
	}
	return true
}

// TryDequeue returns the oldest item that s has yet to read. It returns false if there is
// none or s is closed, and never because it lost a race.
func (s *Subscriber[T]) TryDequeue() (T, bool) {
	return inline.Call2(func() (v T, ok bool) {
		ok = s.takeNext(&v) || s.takeOldest(&v)
		return v, ok
	})
}

// takeNext is the usual dequeue, of the item at the cursor. If it fails, *v is unchanged
// or zero.
func (s *Subscriber[T]) takeNext(v *T) bool {
	return inline.Call(func() bool {
		cursor := s.cursor.LoadRelaxed()
		lap, i := s.split(cursor)
		if i >= uint64(len(s.slots)) { // a zero Subscriber has none
			return false
		}
		if !s.slots[i].read(lap, v) {
			return false
		}
		next := s.advance(lap, i+1)
		if !s.move(cursor, next) {
			*v = *new(T)
			return false
		}
		if next >= s.checkInAt || s.q.waitsFor(cursor) {
			s.tellProducers(cursor, next)
		}
		return true
	})
}

// takeOldest is the whole dequeue: it also waits for a slot that is being filled, and
// skips items that have been overwritten.
func (s *Subscriber[T]) takeOldest(v *T) bool {
	var chase chase
	q := s.queue()
	for {
		cursor, tail := position(&s.cursor), q.end()
		if cursor >= tail { // a closed cursor is beyond any
			return false
		}
		oldest := max(cursor, tail-s.oneLap)
		lap, i := s.split(oldest)
		if !s.slots[i].read(lap, v) { // its producer is still filling the slot, or a later one has overwritten it
			chase.retry(oldest, &q.lapped)
			continue
		}
		chase.end(&q.lapped)
		next := s.advance(lap, i+1)
		if !s.move(cursor, next) {
			*v = *new(T)
			return false
		}
		s.countMissed(cursor, oldest)
		s.tellProducers(cursor, next)
		return true
	}
}

// move takes the cursor past items that have been read. It fails if s has been closed.
func (m *member) move(from, to uint64) bool { return m.cursor.CompareAndSwap(from, to) } // pairs with the load in roster.update

func (s *Subscriber[T]) countMissed(from, to uint64) {
	if from != to {
		s.missed.StoreRelaxed(s.missed.LoadRelaxed() + s.distance(from, to))
	}
}

// holds reports whether the slot has the whole of the given lap's item.
func (s *slot[T]) holds(lap uint64) bool { return s.stamp.LoadAcquire() == lap } // pairs with the release in write

// write is for the producer that has claimed the slot.
func (s *slot[T]) write(lap uint64, v *T) {
	inline.Do(func() {
		s.stamp.StoreRelaxed(spoilt)
		core.Fence(core.Release) // pairs with the acquire fence in read
		core.CopyToRacy(&s.item, v)
		s.stamp.StoreRelease(lap) // pairs with the acquire in holds
	})
}

// read copies the given lap's item to *v, and reports whether it could. It leaves no torn copy.
func (s *slot[T]) read(lap uint64, v *T) (ok bool) {
	inline.Do(func() {
		if !s.holds(lap) {
			return
		}
		core.CopyFromRacy(v, &s.item)
		core.Fence(core.Acquire) // pairs with the release fence in write
		if ok = s.stamp.LoadRelaxed() == lap; !ok {
			*v = *new(T)
		}
	})
	return ok
}
