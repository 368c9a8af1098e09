package mpmc

// The unbounded queue is Ramalhete and Correia's FAA array queue: a linked list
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
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/internal/inline"
	"github.com/fenceline-go/fenceline/queue/internal/blocking"
)

// An Unbounded is a linearizable first-in, first-out queue with no capacity
// limit, for any number of goroutines.
//
// It is strictly lock-free: a goroutine that stops anywhere in a call never stops
// the others. Only Go's allocator and collector, and waking a parked goroutine, may
// take a lock; so do 64-bit atomics on 32-bit MIPS and with GOARM below 7. A call that
// meets a rival pauses for about a microsecond.
//
// It allocates segments of up to 4 KB (or one item, if that is larger), and holds
// one when empty. It keeps up to 32 drained ones for reuse, which the collector takes
// once the queue is quiet. Nothing slows a producer that outruns the consumers: where
// memory must stay bounded, use [Queue].
type Unbounded[T any] struct {
	_          backend.Pad
	head, tail core.Pointer[segment[T]] // each may lag; anyone moves it on
	end        *segment[T]              // follows the last segment once the queue is closed
	maxLength  int                      // each segment is twice as long as the last, up to this
	spares     spares[T]
	notEmpty   blocking.Event[T]
}

// NewUnbounded returns an empty queue.
func NewUnbounded[T any]() *Unbounded[T] { return newUnbounded[T](maxSegmentLength[T]()) }

func newUnbounded[T any](maxLength int) *Unbounded[T] {
	q := &Unbounded[T]{end: new(segment[T]), maxLength: maxLength}
	first := new(segment[T])
	first.cells.Set(make([]cell[T], 1))
	q.head.StoreRelaxed(first)
	q.tail.StoreRelaxed(first)
	q.notEmpty.ForConsumers(q)
	return q
}

// TryEnqueue adds v. It returns false only if the queue is closed.
func (q *Unbounded[T]) TryEnqueue(v T) bool {
	return inline.Call(func() bool {
		s := current(&q.tail)
		ticket := s.reserve(1)
		if cells := s.cells.Get(); ticket < uint64(len(cells)) {
			c := &cells[ticket]
			if c.item.Set(v); c.publish() {
				q.notEmpty.Notify()
				giveWay(&s.reserved, ticket+1)
				return true
			}
		}
		return q.enqueueAgain(s, ticket, v)
	})
}

// enqueueAgain goes on from a ticket that was no cell, or whose cell was abandoned.
func (q *Unbounded[T]) enqueueAgain(s *segment[T], ticket uint64, v T) bool {
	if ticket >= s.length() {
		if linked, _ := q.extend(s, ticket, v); linked {
			q.notEmpty.Notify()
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
			next = s.successor(q.cellsAfter(s), v)
		}
		linked = s.next.CompareAndSwap(nil, next) && next != q.end // pairs with the loads of next
	}
	return linked, !q.pass(&q.tail, s)
}

// cellsAfter returns vacant cells for the segment that follows s.
func (q *Unbounded[T]) cellsAfter(s *segment[T]) []cell[T] {
	if cells := q.spares.take(); cells != nil {
		return cells
	}
	return make([]cell[T], min(2*int(s.length()), q.maxLength))
}

// TryDequeue removes the oldest item. It returns false if the queue is empty,
// and never because it lost a race.
func (q *Unbounded[T]) TryDequeue() (v T, ok bool) {
	ok = inline.Call(func() bool {
		s := current(&q.head)
		cells := s.cells.Get()
		// A full cell shows that there is work, and spares the producers' cache line.
		if next := s.taken.LoadRelaxed(); next < uint64(len(cells)) {
			if cells[next].isFull() {
				if ticket := s.taken.Add(1) - 1; ticket < uint64(len(cells)) {
					if c := &cells[ticket]; ticket == next || c.arrivesAfterRace() {
						v = c.item.Get()
						c.spend()
						return true
					}
				}
			}
		}
		var item [1]T
		n := q.TryDequeueBatch(item[:])
		v = item[0]
		return n == 1
	})
	return v, ok
}

// current loads head or tail.
func current[T any](cursor *core.Pointer[segment[T]]) *segment[T] {
	s := cursor.LoadAcquire() // pairs with the swap in pass
	if s == nil {
		panic("mpmc: a call on an Unbounded that NewUnbounded did not make")
	}
	return s
}

// pass moves cursor beyond s, or reports false if s is the last segment.
func (q *Unbounded[T]) pass(cursor *core.Pointer[segment[T]], s *segment[T]) bool {
	next := s.next.Load() // pairs with the swap in extend
	if next == nil || next == q.end {
		return false
	}
	moved := cursor.CompareExchange(&s, next, core.Release, core.Relaxed) // pairs with the acquire in current
	if moved && cursor == &q.head && int(s.length()) == q.maxLength {
		q.spares.put(s.cells.Get())
	}
	return true
}

// Close refuses further items and wakes every waiting call. The items already
// accepted are still delivered. Any goroutine may call it, any number of times.
func (q *Unbounded[T]) Close() {
	for {
		s := current(&q.tail)
		s.seal()
		s.next.CompareAndSwap(nil, q.end) // the linearization point
		if !q.pass(&q.tail, s) {
			q.notEmpty.Notify()
			return
		}
	}
}

// Closed reports whether the queue has been closed.
func (q *Unbounded[T]) Closed() bool { return q.last().next.LoadAcquire() == q.end } // pairs with the swaps of next

func (q *Unbounded[T]) last() *segment[T] {
	for {
		if s := current(&q.tail); !q.pass(&q.tail, s) {
			return s
		}
	}
}

// Len returns a snapshot of the number of items. It may count an item whose
// enqueue has yet to return.
func (q *Unbounded[T]) Len() int {
	for {
		first := current(&q.head)
		taken := first.taken.Load() // SeqCst, because head moves on the strength of it
		if taken >= first.length() && q.pass(&q.head, first) {
			continue
		}
		last := q.last()
		from, to := first.base+min(taken, first.length()), last.base+last.reservedCells()
		if taken == first.taken.LoadRelaxed() {
			return int(min(to-min(from, to), math.MaxInt))
		}
	}
}

// Cap returns math.MaxInt.
func (q *Unbounded[T]) Cap() int { return math.MaxInt }
