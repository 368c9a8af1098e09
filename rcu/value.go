// Package rcu is read-copy-update: readers use the current version of some data
// without writing anything shared, while a writer publishes a changed copy.
//
// A [Value] is all that it takes when the garbage collector can free the old versions.
// Add a [Domain] for what the collector cannot release, such as files, memory mappings
// and pooled buffers.
//
// The technique is from McKenney and Slingwine's "Read-Copy Update: Using Execution History
// to Solve Concurrency Problems" (PDCS 1998). A Domain follows Desnoyers, McKenney, Stern,
// Dagenais and Walpole's "User-Level Implementations of Read-Copy Update" (IEEE Transactions
// on Parallel and Distributed Systems, 2012).
package rcu

import "github.com/fenceline-go/fenceline/core"

// A Value publishes versions of a T, which nobody may change once published.
// The zero value holds nil. A Value takes one pointer.
//
// Use it for data that is read far more often than it changes, such as a configuration or a
// routing table. For a small value that changes often, package seqlock saves allocating each version.
//
// It is linearizable: each call takes effect at one moment between its start and its return.
// Its calls are also sequentially consistent with those of sync/atomic.
//
// No stalled goroutine or thread holds up another. Update is lock-free: it retries only when
// another writer has succeeded, so a slow one can starve beside quick ones. The other methods
// are wait-free, and never retry.
type Value[T any] struct {
	current core.Pointer[T]
}

// Load returns the current version.
func (v *Value[T]) Load() *T { return v.current.Load() } // pairs with Store, Swap and CompareAndSwap

// Store publishes p.
func (v *Value[T]) Store(p *T) { v.current.Store(p) } // pairs with Load

// Swap publishes p and returns the version that it replaces.
func (v *Value[T]) Swap(p *T) *T { return v.current.Swap(p) } // pairs with Load

// CompareAndSwap publishes new if old is current, and reports whether it did.
func (v *Value[T]) CompareAndSwap(old, new *T) bool {
	return v.current.CompareAndSwap(old, new) // pairs with Load
}

// Update publishes f(old) in place of old, and returns old. If another writer
// gets in first it calls f again, so no update is lost; f must not change *old.
//
// If old versions are released or reused through a Domain, call Update inside a
// read section, because f is a reader.
func (v *Value[T]) Update(f func(old *T) *T) (replaced *T) {
	if f == nil {
		panic("rcu: Value.Update: nil function")
	}
	var race core.Backoff
	for ; ; race.Spin() {
		if old := v.Load(); v.CompareAndSwap(old, f(old)) {
			return old
		}
	}
}
