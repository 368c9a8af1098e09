// Package seqlock shares a small value without making its readers write anything. A
// reader copies the value, and tries again if a sequence number shows that a writer was
// at work meanwhile.
//
// The orders are those of the version with fences in Boehm, "Can Seqlocks Get Along with
// Programming Language Memory Models?", MSPC 2012.
//
// Both calls are causally linearizable. Neither is lock-free: a writer that stalls holds up everyone.
//
// This is code to learn from; a program should use
// [github.com/fenceline-go/fenceline/seqlock].
package seqlock

import "github.com/fenceline-go/fenceline/core"

// A Value holds a T. The zero value holds the zero T.
type Value[T any] struct {
	sequence core.Uint64  // odd while a writer is at work
	data     core.Racy[T] // read and written as if by a relaxed access to each word
}

// Load returns a copy of the value.
func (v *Value[T]) Load() T {
	var backoff core.Backoff
	for {
		// Acquire, pairing with the release store in Store. Without it, the copy could
		// hold words that are older than this number.
		before := v.sequence.LoadAcquire() // linearization point, in the last round
		data := v.data.Get()

		// Acquire, pairing with the release fence in Store: if the copy holds any word of
		// a later writer's, the load below sees that writer's number. Without it, a torn
		// copy could pass. An acquire load would not do, as it orders only what follows it.
		core.Fence(core.Acquire)
		if before%2 == 0 && v.sequence.LoadRelaxed() == before {
			return data
		}
		backoff.Wait()
	}
}

// Store replaces the value.
func (v *Value[T]) Store(data T) {
	// Acquire, pairing with the last writer's release store below. Without it, that
	// writer's words could land on top of this one's.
	var backoff core.Backoff
	even := v.sequence.LoadRelaxed()
	for even%2 != 0 || !v.sequence.CompareExchange(&even, even+1, core.Acquire, core.Relaxed) {
		backoff.Wait()
		even = v.sequence.LoadRelaxed()
	}

	// Release, pairing with the acquire fence in Load. Without it, new words could become
	// visible before the odd number that warns of them.
	core.Fence(core.Release)
	v.data.Set(data)

	// Release, pairing with the acquire load in Load and with the next writer's acquire.
	// Without it, the even number could become visible before all the words.
	v.sequence.StoreRelease(even + 2) // linearization point
}
