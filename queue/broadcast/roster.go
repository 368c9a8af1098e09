package broadcast

// To raise the limit, a producer needs the slowest cursor. Reading them all would make an
// enqueue dearer with each subscriber. So the roster keeps the last known position of each, in
// a heap with the least on top, and a producer reads only the cursors of those that seem to be
// a whole lap behind. A subscriber checks in, to bring its own entry up to date, every half lap.
// So the producers never look at one that is less than half a lap behind.

import (
	"container/heap"
	"slices"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

// A member is the part of a subscriber that the roster needs.
type member struct {
	cursor core.Uint64 // the next item to read
	lossy  bool        // it is never in the roster

	checkInAt uint64 // the subscriber's own
	index     int    // in the roster, or absent; guarded by the lock
}

const (
	absent = -1
	never  = closedBit // a position that no move reaches
)

// Subscribe returns a subscriber that gets every item enqueued from now on. When it is Cap
// items behind it holds the producers back, so it must keep reading, or be closed. If the
// queue is closed, the subscriber is drained.
func (q *Queue[T]) Subscribe() *Subscriber[T] {
	q.mustBeMade()
	s := &Subscriber[T]{q: q, slots: q.slots, geometry: q.geometry}
	q.producers.Lock() // so that a limit that leaves s out comes from an earlier tail
	start := q.end()
	s.cursor.StoreRelaxed(start)
	s.checkInAt = q.halfLapAfter(start)
	heap.Push(&q.roster, entry{start, &s.member})
	q.producers.Unlock()
	return s
}

// SubscribeLossy returns a subscriber that gets the items enqueued from now on, and holds
// nobody back. When it is more than Cap items behind it skips to the oldest that is left, and
// [Subscriber.Missed] counts the rest. If the queue is closed, the subscriber is drained.
func (q *Queue[T]) SubscribeLossy() *Subscriber[T] {
	q.mustBeMade()
	s := &Subscriber[T]{q: q, slots: q.slots, geometry: q.geometry}
	s.lossy, s.checkInAt = true, never
	s.cursor.StoreRelaxed(q.end())
	return s
}

// Close ends the subscription, and gives up the items that s has yet to read. It frees the
// producers that s held back. From then on s is drained, so a parked call of its own returns
// queue.ErrClosed. Any goroutine may call it, any number of times.
func (s *Subscriber[T]) Close() {
	q := s.queue()
	s.cursor.Or(closedBit)
	q.subscribers.Dismiss(&s.seat)
	if s.lossy {
		return
	}
	q.producers.Lock()
	if s.index != absent {
		heap.Remove(&q.roster, s.index)
	}
	q.producers.Unlock()
	q.serveProducers()
}

// findRoom reports false if a subscriber is a whole lap behind.
func (q *Queue[T]) findRoom() bool {
	q.mustBeMade()
	q.producers.Lock()
	found := q.raiseLimit()
	q.producers.Unlock()
	return found
}

// raiseLimit is findRoom for a caller that has the lock.
func (q *Queue[T]) raiseLimit() bool {
	tail := q.end()
	limit := min(q.roster.slowest(tail-q.oneLap), tail) + q.oneLap
	q.limit.StoreRelease(limit) // pairs with the acquires in fill and fillRun, so that the reads of the old items come first
	return tail < limit
}

// tellProducers follows a move of the cursor. It checks in if that is due, and serves
// the parked producers if s may have been in their way.
func (s *Subscriber[T]) tellProducers(from, to uint64) {
	q := s.q
	if to >= s.checkInAt {
		s.checkInAt = q.halfLapAfter(to)
		q.producers.Lock()
		if s.index != absent {
			q.roster.update(s.index)
		}
		q.producers.Unlock()
	}
	if !s.lossy && q.waitsFor(from) {
		q.serveProducers()
	}
}

// waitsFor reports whether producers may have parked because of a cursor that has just moved on.
func (q *Queue[T]) waitsFor(cursor uint64) bool {
	return q.producers.Waiting(blocking.Producers) && position(&q.tail) >= cursor+q.oneLap
}

func (g *geometry) halfLapAfter(at uint64) uint64 {
	lap, i := g.split(at)
	return g.advance(lap, i+g.capacity/2)
}

// A roster is a [heap.Interface] of the subscribers that hold the producers back.
type roster []entry

type entry struct {
	known  uint64 // the member's cursor is here or beyond
	member *member
}

// slowest returns a position that no cursor is before. It reads just enough cursors to get
// beyond mark, or to find one that has not.
func (r *roster) slowest(mark uint64) uint64 {
	if len(*r) == 0 {
		return never
	}
	top := &(*r)[0]
	for top.known <= mark && r.update(0) {
	}
	return top.known
}

// update reads the cursor of entry i, and reports whether it had moved.
func (r *roster) update(i int) bool {
	e := &(*r)[i]
	cursor := position(&e.member.cursor)
	if cursor == e.known {
		return false
	}
	e.known = cursor
	heap.Fix(r, i)
	return true
}

func (r roster) Len() int           { return len(r) }
func (r roster) Less(i, j int) bool { return r[i].known < r[j].known }

func (r roster) Swap(i, j int) {
	r[i], r[j] = r[j], r[i]
	r[i].member.index, r[j].member.index = i, j
}

func (r *roster) Push(e any) {
	e.(entry).member.index = len(*r)
	*r = append(*r, e.(entry))
}

// Pop gives memory back as the roster empties.
func (r *roster) Pop() any {
	last := len(*r) - 1
	(*r)[last].member.index = absent
	if *r = slices.Delete(*r, last, last+1); last < cap(*r)/4 {
		*r = append(roster(nil), *r...)
	}
	return nil
}
