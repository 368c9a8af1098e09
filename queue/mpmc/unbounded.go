package mpmc

// The unbounded queue is Ramalhete and Correia's FAAArrayQueue (2016): a linked list
// of segments, each an array of cells that are used once.
//
// A producer takes a cell by fetch-and-add and fills it. A consumer takes a cell
// the same way and empties it, so items leave in the order of their cells. If the
// consumer gets there first it does not wait: it abandons the cell, and both try
// again further on. That cannot go on for ever, because the producer that runs off
// the end links a new segment with its item already inside.
//
// An enqueue's linearization point is the fetch-and-add that took the cell it
// filled, or the link. A dequeue's is its fetch-and-add, or just after that
// enqueue's if it is later. unbounded_spares.go reuses the cells that head has left.

import (
	"math"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
	"github.com/fenceline-go/fenceline/queue/internal/misuse"
)

// An Unbounded is a linearizable first-in, first-out queue with no capacity
// limit, for any number of goroutines. Make one with [NewUnbounded].
//
// It keeps its items in a linked list of arrays, called segments, each of up to 4 KB or
// one item, whichever is larger. A new queue takes about 1.3 KB, and an emptied one holds
// one segment. It also keeps about 32 used ones at most for reuse, which the collector takes
// once the queue is quiet. Nothing slows a producer that outruns the consumers: where
// memory must stay bounded, use [Queue].
//
// Its algorithm is lock-free: a goroutine or thread that stops anywhere in a call never stops
// the others. A call that collides with another pauses for about a microsecond. These can
// still block:
//   - Waking a waiting goroutine takes a lock.
//   - A call that starts or finishes a segment allocates, and uses a [sync.Pool].
//   - 64-bit atomics take a lock on 32-bit MIPS and with GOARM below 7.
type Unbounded[T any] struct {
	waiters    blocking.Waiters[T]
	head, tail core.Pointer[segment[T]] // each may lag; anyone moves it on
	end        *segment[T]              // follows the last segment once the queue is closed
	maxLength  int                      // each segment is twice as long as the last, up to this
	spares     *spareSegments[T]
	_          core.Pad
}

// NewUnbounded returns an empty queue.
func NewUnbounded[T any]() *Unbounded[T] { return newUnbounded[T](maxSegmentLength[T]()) }

func newUnbounded[T any](maxLength int) *Unbounded[T] {
	q := &Unbounded[T]{end: new(segment[T]), maxLength: maxLength, spares: &spareSegments[T]{Limit: maxSpareSegments}}
	first := newSegment(make([]cell[T], 1))
	q.head.StoreRelaxed(first)
	q.tail.StoreRelaxed(first)
	q.waiters.Init(math.MaxInt)
	return q
}

// TryEnqueue adds v. It returns false only if the queue is closed.
func (q *Unbounded[T]) TryEnqueue(v T) bool {
	return inline.Call(func() bool {
		s := current(&q.tail)
		ticket := s.reserve(1)
		cells := s.cells.Get()
		if ticket >= uint64(len(cells)) {
			return q.enqueueAgain(s, ticket, v)
		}
		c := &cells[ticket]
		if c.item.Set(v); !c.publish() {
			return q.enqueueAgain(s, ticket, v)
		}
		q.notify()
		if metRival(&s.reserved, ticket+1) {
			giveWay()
		}
		return true
	})
}

// enqueueAgain goes on from a ticket that was no cell, or whose cell was abandoned.
func (q *Unbounded[T]) enqueueAgain(s *segment[T], ticket uint64, v T) bool {
	if ticket >= s.length() {
		if linked, _ := q.extend(s, ticket, v); linked {
			q.notify()
			return true
		}
	}
	return q.TryEnqueueBatch([]T{v}) == 1
}

// extend deals with a ticket that is not a cell of s, and leaves tail past s
// unless the queue is closed. It links a segment that holds v, if it is the first to.
func (q *Unbounded[T]) extend(s *segment[T], ticket uint64, v T) (linked, closed bool) {
	if s.next.LoadRelaxed() == nil {
		next := q.end // a sealed segment means that a Close is under way: finish it
		if ticket&sealed == 0 {
			next = q.segmentAfter(s)
			next.follow(s, v)
		}
		linked = s.next.CompareAndSwap(nil, next) && next != q.end // pairs with the loads of next in pass and Closed
	}
	closed, _ = q.pass(&q.tail, s)
	return linked, closed
}

// TryDequeue removes the oldest item. It returns false if the queue is empty,
// and never because it lost a race.
func (q *Unbounded[T]) TryDequeue() (v T, ok bool) {
	ok = inline.Call(func() bool {
		s := current(&q.head)
		cells := s.cells.Get()
		// A full cell shows that there is work, and spares the producers' cache line.
		next := s.taken.LoadRelaxed()
		if next >= uint64(len(cells)) || !cells[next].isFull() {
			v, ok = q.dequeueAgain()
		} else if ticket := s.taken.Add(1) - 1; ticket != next {
			v, ok = q.dequeueAfterRace(cells, ticket)
		} else {
			v, ok = cells[next].item.Get(), true
			cells[next].spend()
		}
		return ok
	})
	return v, ok
}

// dequeueAfterRace goes on from a ticket that a rival has made later than expected.
func (q *Unbounded[T]) dequeueAfterRace(cells []cell[T], ticket uint64) (v T, ok bool) {
	if giveWay(); ticket >= uint64(len(cells)) || !cells[ticket].arrives() {
		return q.dequeueAgain()
	}
	v = cells[ticket].item.Get()
	cells[ticket].spend()
	return v, true
}

func (q *Unbounded[T]) dequeueAgain() (v T, ok bool) {
	var item [1]T
	n := q.TryDequeueBatch(item[:])
	return item[0], n == 1
}

// current loads head or tail.
func current[T any](cursor *core.Pointer[segment[T]]) (s *segment[T]) {
	inline.Do(func() {
		if s = cursor.LoadAcquire(); s == nil { // pairs with the swap in pass
			panic(misuse.ZeroValue("mpmc.Unbounded", "NewUnbounded"))
		}
	})
	return s
}

// pass moves cursor beyond s, unless s is the last segment. It also reports whether this
// call was the one to move it.
func (q *Unbounded[T]) pass(cursor *core.Pointer[segment[T]], s *segment[T]) (isLast, moved bool) {
	next := s.next.Load() // pairs with the swap in extend
	if next == nil || next == q.end {
		return true, false
	}
	return false, cursor.CompareExchange(&s, next, core.Release, core.Relaxed) // pairs with the acquire in current
}
