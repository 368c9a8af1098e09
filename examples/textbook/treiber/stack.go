// Package treiber is a stack for any number of goroutines: a linked list whose first
// pointer changes by compare-exchange.
//
// It is from Treiber, "Systems Programming: Coping with Parallelism", IBM report RJ 5118,
// 1986. The original keeps a counter beside the pointer, in case a node is popped, reused
// and pushed again during another Pop: the ABA problem. Here the garbage collector sees
// to it that no node is reused while a goroutine still holds it.
//
// Both calls are lock-free and causally linearizable.
//
// This is code to learn from; a program should use
// [github.com/fenceline-go/fenceline/stack].
package treiber

import "github.com/fenceline-go/fenceline/core"

// A Stack is last in, first out. The zero value is empty.
type Stack[T any] struct {
	top core.Pointer[node[T]]
}

// A node never changes once it has been pushed.
type node[T any] struct {
	value core.Plain[T]
	next  core.Plain[*node[T]]
}

// Push adds v.
func (s *Stack[T]) Push(v T) {
	n := new(node[T])
	n.value.Set(v)
	for {
		top := s.top.LoadRelaxed() // Push copies this pointer, and never follows it
		n.next.Set(top)

		// Release, pairing with the acquire in Pop. Without it, the node could be on the
		// stack before its fields are visible.
		if s.top.CompareExchangeWeak(&top, n, core.Release, core.Relaxed) { // linearization point
			return
		}
	}
}

// Pop removes the newest item, unless the stack is empty.
func (s *Stack[T]) Pop() (v T, ok bool) {
	for {
		// Acquire, pairing with the release in Push. Without it, the reads below could
		// find the node's fields unset, and a nil next would drop the rest of the stack.
		top := s.top.LoadAcquire()
		if top == nil {
			return v, false // linearization point: the load above
		}

		// Relaxed, although this exposes a node that some other goroutine filled. Every
		// write to top is a read-modify-write, so each continues the release sequence of
		// all the pushes before it, and the next Pop acquires from them directly.
		if s.top.CompareExchangeWeak(&top, top.next.Get(), core.Relaxed, core.Relaxed) { // linearization point
			return top.value.Get(), true
		}
	}
}
