package park

import "github.com/fenceline-go/fenceline/internal/backend"

// A Waiter is one goroutine's place in a Line. It can be used again once no
// notifier can reach it: after its wake-up, or after Remove has reported true.
type Waiter[T any] struct {
	backend.Signal
	Value T

	prev, next *Waiter[T]
	queued     bool
}

// A Line holds waiters, oldest first. Its owner guards it with a lock.
type Line[T any] struct {
	first, last *Waiter[T]
}

// Empty reports whether nobody is in the line.
func (l *Line[T]) Empty() bool { return l.first == nil }

// Append puts w at the back.
func (l *Line[T]) Append(w *Waiter[T]) {
	if l.last == nil {
		l.first = w
	} else {
		l.last.next = w
	}
	w.prev, w.queued, l.last = l.last, true, w
}

// Take removes the oldest waiter, or returns nil.
func (l *Line[T]) Take() *Waiter[T] {
	w := l.first
	if w != nil {
		l.Remove(w)
	}
	return w
}

// Remove reports whether w was still in the line.
func (l *Line[T]) Remove(w *Waiter[T]) bool {
	if !w.queued {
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
	w.prev, w.next, w.queued = nil, nil, false
	return true
}

// takeAll empties the line, and returns the oldest waiter with the rest still linked to it.
func (l *Line[T]) takeAll() *Waiter[T] {
	first := l.first
	for w := first; w != nil; w = w.next {
		w.prev, w.queued = nil, false
	}
	*l = Line[T]{}
	return first
}
