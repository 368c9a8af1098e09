// Package rcu publishes data in the style of read-copy-update. Readers follow a pointer
// to a version that never changes. A writer copies that version, changes the copy, and
// makes it the current version.
//
// It is from McKenney and Slingwine, "Read-Copy Update: Using Execution History to Solve
// Concurrency Problems", PDCS 1998. The other half of that paper finds out when the last
// reader has left an old version, so that it can be freed. Here the garbage collector does.
//
// Load is wait-free, Update is lock-free, and both are causally linearizable.
//
// This is code to learn from. To close or reuse an old version, a program needs
// [github.com/fenceline-go/fenceline/rcu].
package rcu

import "github.com/fenceline-go/fenceline/core"

// A Value points to the current version of a T. The zero value holds nil.
type Value[T any] struct {
	current core.Pointer[T]
}

// Load returns the current version, which the caller must not modify.
func (v *Value[T]) Load() *T {
	// Consume, pairing with the release in Update. It orders only what is reached through
	// the pointer, which is all that a reader needs. Without it, the reader could get the
	// new pointer and still find the memory behind it as it was before the writer filled it.
	return v.current.LoadConsume() // linearization point
}

// Update replaces the current version with the one that change makes from it. change must
// not modify old, and is called again if another Update gets in first.
func (v *Value[T]) Update(change func(old *T) *T) {
	for {
		old := v.Load()
		next := change(old)

		// Release, pairing with the consume in Load. Without it, the pointer could become
		// visible before the writes that filled the new version.
		if v.current.CompareExchange(&old, next, core.Release, core.Relaxed) { // linearization point
			return
		}
	}
}
