package mpmc

import "math"

// Close refuses further items and wakes every waiting call. The items already
// accepted are still delivered. Any goroutine may call it, any number of times.
func (q *Unbounded[T]) Close() {
	for {
		s := current(&q.tail)
		s.seal()
		s.next.CompareAndSwap(nil, q.end) // the linearization point
		if isLast, _ := q.pass(&q.tail, s); isLast {
			q.notify()
			return
		}
	}
}

// Closed reports whether the queue has been closed.
func (q *Unbounded[T]) Closed() bool { return q.last().next.LoadAcquire() == q.end } // pairs with the swaps in extend and Close

// Drained reports whether the queue is closed and every item has been dequeued. Once true
// it stays true. It may report false while an enqueue that began before Close has yet to
// return, even if that enqueue is going to fail.
func (q *Unbounded[T]) Drained() bool { return q.Closed() && q.Len() == 0 }

func (q *Unbounded[T]) last() *segment[T] {
	for {
		s := current(&q.tail)
		if isLast, _ := q.pass(&q.tail, s); isLast {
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
		if taken >= first.length() {
			if isLast, _ := q.pass(&q.head, first); !isLast {
				continue
			}
		}
		last := q.last()
		from, to := first.base+min(taken, first.length()), last.base+last.reservedCells()
		if taken == first.taken.LoadRelaxed() {
			return int(min(to-min(from, to), math.MaxInt))
		}
	}
}

// Cap returns math.MaxInt.
func (q *Unbounded[T]) Cap() int {
	current(&q.tail) // a zero value has no room
	return math.MaxInt
}
