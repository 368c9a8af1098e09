// Package stack is Treiber's lock-free stack.
//
// # How it works
//
// The stack is a linked list, and every change is one compare-and-swap of the
// reference to its top. Popped nodes are used again, because allocating one for
// each push would cost more than all the rest.
//
// Reuse invites the ABA problem: a pop reads the top and its successor, stalls, and
// finds the same node on top again with another list below it. So a reference also
// counts its node's uses, and no reference is ever pushed on a list twice. A top
// that compares equal has not left the list, and nothing below it has changed.
package stack

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/internal/contend"
	"github.com/fenceline-go/fenceline/internal/inline"
	"github.com/fenceline-go/fenceline/internal/perproc"
)

// A Stack is a linearizable last-in, first-out stack for any number of
// goroutines. The zero value is empty and ready to use.
//
// Its methods are lock-free, except that Go's allocator may take a lock when the
// stack grows, and that 64-bit atomics do on 32-bit MIPS and with GOARM below 7. A
// call that loses a race pauses for up to a few microseconds before it retries.
// Unless several goroutines contend, a mutex and a slice are faster, and smaller.
//
// Like a slice, it keeps the room for the most items that it has held, up to twice
// over: a T and two 64-bit words each. Each processor adds about 160 bytes, and room
// for up to 32 items. It does not keep a popped item alive.
type Stack[T any] struct {
	items, fullBundles list
	_                  backend.Pad
	nodes              arena[T]
	bundles            perproc.Table[bundle] // see spares.go
}

// A list is the ref of its top node.
type list = core.Uint64

type node[T any] struct {
	item    T               // belongs to whoever has the node off both lists, but Peek may read it
	next    core.Uint64     // a ref; atomic, because a stalled pop may read it during a reuse
	sibling core.Plain[ref] // the rest of a spare's bundle
}

// Push puts v on top. It panics beyond about four billion items (two on 32-bit machines).
func (s *Stack[T]) Push(v T) {
	r, n := s.spare()
	n.set(v)
	push(&s.items, r, &n.next)
}

// Pop removes the top item, or returns false if the stack is empty.
func (s *Stack[T]) Pop() (v T, ok bool) {
	r, n := s.pop(&s.items)
	if n == nil {
		return v, false
	}
	return s.recycle(r, n), true
}

func push(l *list, r ref, next *core.Uint64) {
	inline.Do(func() {
		var race contend.Backoff
		for {
			top := l.LoadRelaxed()
			next.StoreRelaxed(top)
			if l.CompareExchangeWeak(&top, r, core.Release, core.Relaxed) { // the linearization point; pairs with the acquires of the list
				return
			}
			race.Lost()
		}
	})
}

func (s *Stack[T]) pop(l *list) (ref, *node[T]) {
	return inline.Call2(func() (ref, *node[T]) {
		var race contend.Backoff
		for {
			top := l.LoadAcquire() // pairs with the release in push
			if top == none {
				return none, nil
			}
			n := s.nodes.at(top)
			if l.CompareExchangeWeak(&top, n.next.LoadRelaxed(), core.Relaxed, core.Relaxed) { // the linearization point
				return top, n
			}
			race.Lost()
		}
	})
}

// set makes sure that a Peek which sees any of v also sees that the node was popped.
func (n *node[T]) set(v T) {
	core.Fence(core.Release) // pairs with the acquire fence in Peek
	backend.StoreRacy(&n.item, v)
}

// Peek returns the top item without removing it, or false if the stack is empty.
func (s *Stack[T]) Peek() (v T, ok bool) {
	for {
		top := s.items.LoadAcquire() // pairs with the release in push
		if top == none {
			return v, false
		}
		// As in a seqlock, the copy counts only if the node was not popped meanwhile.
		copied := backend.LoadRacy(&s.nodes.at(top).item)
		core.Fence(core.Acquire) // pairs with the release fence in set
		if s.items.LoadRelaxed() == top {
			return copied, true
		}
	}
}

// PopAll removes all the items in one atomic step and returns them, top first.
func (s *Stack[T]) PopAll() []T {
	var items []T
	for r := s.items.Exchange(none, core.Acquire); r != none; { // pairs with the release in push
		n := s.nodes.at(r)
		next := n.next.LoadRelaxed()
		items = append(items, s.recycle(r, n))
		r = next
	}
	return items
}

// Empty reports whether the stack has no items.
func (s *Stack[T]) Empty() bool { return s.items.LoadRelaxed() == none }
