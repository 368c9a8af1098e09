// Package stack is a lock-free stack: R. K. Treiber's, from "Systems Programming:
// Coping with Parallelism" (IBM Research Report RJ 5118, 1986).
//
// # How it works
//
// The stack is a linked list, and every change is one compare-exchange of the
// reference to its top node. Allocating a node for each push would cost more than all
// the rest, so popped nodes wait for reuse on a second list of the same kind.
//
// Reuse invites the ABA problem. A pop reads the top node and its successor, and stalls.
// Meanwhile that node is popped and pushed again, with a different successor. The
// stalled pop finds the same node on top, and installs the successor that it remembers.
//
// To rule that out, a reference is a node's number and a tag that counts the node's uses.
// No reference enters a list twice. So if the top still compares equal, it has never
// left the list, and its successor has not changed.
//
// The tag has 32 bits, and its width assumes nothing about how long a goroutine may
// stall, because it never wraps. A node whose tag has run out is set aside instead, which
// wastes one node in four billion pushes.
package stack

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Stack is a last-in, first-out stack for any number of goroutines. The zero value is
// empty and ready to use.
//
// Use it where one goroutine that stalls must not hold up the others, or where so many contend
// that they would queue for a mutex, as when there are more of them than cores. For one or
// two goroutines, a mutex and a slice are faster, and smaller.
//
// It is linearizable: each call takes effect at one moment between its start and its return.
// Its calls are also sequentially consistent with those of sync/atomic.
//
// Its methods are lock-free: a goroutine or a thread that stalls in the middle of one holds up
// nobody. The exceptions are that Go's allocator may take a lock when the stack grows, and
// that 64-bit atomics do on 32-bit MIPS and with GOARM below 7. A Push or Pop that loses a
// race spins for 1 to 20 microseconds before it retries, and never yields.
//
// A Stack takes one pointer until its first Push, and then about 400 bytes and room for eight
// items. Each item takes a T and a 64-bit word, and under the race detector over a kilobyte
// more. The stack keeps the room of popped items for later pushes, so in steady use it allocates
// nothing. But if it has grown beyond about 65,000 items or 2 MiB, it gives all its memory back
// when it next becomes empty. It never keeps a popped item alive.
type Stack[T any] struct {
	arena core.Pointer[arena[T]] // nil while the stack has no memory
}

// A list is the ref of its top node. It is none if the list is empty, or closed if it is
// empty for good.
type list struct{ top core.Uint64 }

// A node belongs to whoever has taken it off a list. Its fields are Racy because a stalled
// goroutine may still read them, though only to throw the result away.
type node[T any] struct {
	item core.Racy[T]
	next core.Racy[ref]
}

// push puts a chain of nodes on the list, given the ref of its first node and the next
// field of its last. It returns false if the list is closed.
func (l *list) push(first ref, next *core.Racy[ref]) bool {
	return inline.Call(func() bool {
		var race core.Backoff
		for ; ; stayAway(&race) {
			top := l.top.LoadRelaxed()
			if top == closed {
				return false
			}
			next.Set(top)
			if l.top.CompareAndSwap(top, first) { // pairs with the loads in pop, takeAll, Peek and Empty
				return true
			}
		}
	})
}

// pop takes the top node off one of a's lists. The node is nil if the list is empty.
func (a *arena[T]) pop(l *list) (ref, *node[T]) {
	return inline.Call2(func() (ref, *node[T]) {
		var race core.Backoff
		for ; ; stayAway(&race) {
			top := l.top.Load() // pairs with the swap in push
			if isEmpty(top) {
				return none, nil
			}
			n := a.node(top)
			if l.top.CompareAndSwap(top, n.next.Get()) { // pairs with the release in Peek
				return top, n
			}
		}
	})
}

// takeAll empties the list, and returns the ref of its top node, or none.
func (l *list) takeAll() ref {
	for {
		top := l.top.Load()
		if isEmpty(top) {
			return none
		}
		if l.top.CompareAndSwap(top, none) { // pairs with the swap in push, and the release in Peek
			return top
		}
	}
}

// stayAway pauses after a lost race. It pauses twice, because the winner's call changes two lists.
func stayAway(race *core.Backoff) {
	race.Spin()
	race.Spin()
}

// Push puts v on top. It panics if there is no room, which is beyond about four billion
// small items or 64 GiB of large ones.
func (s *Stack[T]) Push(v T) {
	for {
		a := s.memory()
		if a == nil {
			s.replace(nil)
			continue
		}
		r, n := a.pop(&a.free)
		if n == nil {
			r, n = a.grow()
		} else if isLastUse(r) {
			continue // its tag would wrap, so the node is set aside
		}
		n.item.Set(v)
		if a.items.push(r+oneUse, &n.next) { // the linearization point
			return
		}
		s.replace(a) // a Pop has closed it
	}
}

// Pop removes the top item, or returns false if the stack is empty.
func (s *Stack[T]) Pop() (v T, ok bool) {
	a := s.memory()
	if a == nil {
		return v, false
	}
	r, n := a.pop(&a.items) // the linearization point
	if n == nil {
		return v, false
	}
	v, wasLast := n.take(), n.next.Get() == none
	a.free.push(r, &n.next)
	if wasLast && a.isLarge() {
		s.giveBack(a)
	}
	return v, true
}

// take moves the item out of a node, so that the node does not keep it alive.
func (n *node[T]) take() T {
	var zero T
	v := n.item.Get()
	n.item.Set(zero)
	return v
}

// PopAll removes all the items in one atomic step and returns them, top first.
func (s *Stack[T]) PopAll() (items []T) {
	a := s.memory()
	if a == nil {
		return nil
	}
	top := a.items.takeAll() // the linearization point
	if top == none {
		return nil
	}
	var last *node[T]
	for r := top; r != none; r = last.next.Get() {
		last = a.node(r)
		items = append(items, last.take())
	}
	a.free.push(top, &last.next)
	if a.isLarge() {
		s.giveBack(a)
	}
	return items
}

// Peek returns the top item without removing it, or false if the stack is empty. It takes
// a compare-exchange, so goroutines that call it contend as if they were pushing.
func (s *Stack[T]) Peek() (v T, ok bool) {
	a := s.memory()
	if a == nil {
		return v, false
	}
	for {
		top := a.items.top.Load() // pairs with the swap in push
		if isEmpty(top) {
			return v, false
		}
		// The copy counts only if the node is still on top afterwards. To check that, a load
		// would need fences in Push and Pop. Writing the same top back needs none: the pop
		// that takes the node acquires this write, and so comes after the copy.
		copied := a.node(top).item.Get()
		if a.items.top.CompareExchangeWeak(&top, top, core.Release, core.Relaxed) { // pairs with the swaps in pop and takeAll
			return copied, true
		}
	}
}

// Empty reports whether the stack has no items.
func (s *Stack[T]) Empty() bool {
	a := s.memory()
	return a == nil || isEmpty(a.items.top.Load())
}
