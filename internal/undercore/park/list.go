package park

// A Waiter is one goroutine's place in a List. Its life is Prepare, Append and Sleep.
// It can be used again if Sleep returned true, or if nobody added it to a Wakeups.
type Waiter[T any] struct {
	Signal
	Value T

	prev, next *Waiter[T]
	listed     bool
}

// A List holds waiters, oldest first. Its owner guards it with a lock.
type List[T any] struct {
	first, last *Waiter[T]
}

// Empty reports whether the list has no waiters.
func (l *List[T]) Empty() bool { return l.first == nil }

// First returns the oldest waiter, or nil.
func (l *List[T]) First() *Waiter[T] { return l.first }

// Append puts w at the back.
func (l *List[T]) Append(w *Waiter[T]) {
	if l.last == nil {
		l.first = w
	} else {
		l.last.next = w
	}
	w.prev, w.listed, l.last = l.last, true, w
}

// Remove reports whether w was still in the list.
func (l *List[T]) Remove(w *Waiter[T]) bool {
	if !w.listed {
		return false
	}
	if w.prev == nil {
		l.first = w.next
	} else {
		w.prev.next = w.next
	}
	if w.next == nil {
		l.last = w.prev
	} else {
		w.next.prev = w.prev
	}
	w.prev, w.next, w.listed = nil, nil, false
	return true
}

// Wakeups collects waiters that have left their List, to wake them once its lock is free.
type Wakeups[T any] struct {
	first, last *Waiter[T]
}

// Add puts w at the back.
func (ws *Wakeups[T]) Add(w *Waiter[T]) {
	if ws.last == nil {
		ws.first = w
	} else {
		ws.last.next = w
	}
	ws.last = w
}

// Wake wakes the waiters in order.
func (ws *Wakeups[T]) Wake() {
	for w := ws.first; w != nil; {
		next := w.next // once woken, w may be reused
		w.next = nil
		w.Wake()
		w = next
	}
}
