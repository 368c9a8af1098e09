// Package seqlock holds a value that readers copy without writing anything shared.
//
// The algorithm is Leslie Lamport's, from "Concurrent Reading and Writing" (Communications
// of the ACM, 1977). Its fences follow Hans Boehm's "Can Seqlocks Get Along with Programming
// Language Memory Models?" (MSPC 2012).
//
// # How it works
//
// A sequence number changes before and after each write. A reader copies the value
// between two loads of that number, and keeps the copy only if no write overlapped.
//
// The copy races with the writer, so fences carry the argument. If the copy has any part
// of a write, then the reader's acquire fence pairs with the writer's release fence, and
// the second load sees that the write has begun. Such a torn copy is dropped unused. Each
// pointer in it is whole, so the garbage collector is safe meanwhile, and T can be any type.
package seqlock

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Value holds a T for any number of readers and writers. It is linearizable: its calls
// behave as if they ran one at a time. The zero value holds the zero T. A Value takes the
// room of a T and one 64-bit word.
//
// It suits small values that are read far more often than written; for large ones use
// package rcu. Copies are shallow, so do not change what a stored value points to.
//
// It is not lock-free. Writers exclude each other, and Load waits while a writer is
// copying the value in: it spins, and then yields. Writers that never rest can starve readers.
type Value[T any] struct {
	seq   core.Uint64
	value core.Racy[T]
}

// The sequence word counts versions above three flags.
const (
	writing    = 1 << iota // value is being overwritten
	locked                 // a writer has its turn
	updating               // that writer is an Update, so it may take long, and will notify
	oneVersion             // never wraps, in 61 bits

	forWriters = locked | updating // readers ignore these
)

// Load returns the value.
func (x *Value[T]) Load() T {
	return inline.Call(func() T {
		if v, ok := x.TryLoad(); ok {
			return v
		}
		return x.loadAfterWrite()
	})
}

func (x *Value[T]) loadAfterWrite() T {
	var writer core.Backoff
	for {
		writer.Wait()
		if v, ok := x.TryLoad(); ok {
			return v
		}
	}
}

// TryLoad returns the value, or false if a write overlapped the call. It is wait-free.
func (x *Value[T]) TryLoad() (T, bool) {
	return inline.Call2(func() (zero T, ok bool) {
		before := x.seq.LoadAcquire() // pairs with the release in unlock
		v := x.value.Get()
		core.Fence(core.Acquire) // pairs with the release fence in write
		if x.seq.LoadRelaxed()|forWriters != before&^writing|forWriters {
			return zero, false // a write was under way, or has begun since
		}
		return v, true
	})
}

// Store sets the value.
func (x *Value[T]) Store(v T) {
	version := x.lock(locked)
	x.write(version, &v)
	x.unlock(version + oneVersion)
}

// Update lets f change a copy of the value, and stores that copy, with no other
// write in between. Readers carry on while f runs. Other writers park until it returns, so f
// must not write to x. If f panics, the value is unchanged and usable. The copy is allocated.
func (x *Value[T]) Update(f func(*T)) {
	if f == nil {
		panic("seqlock: Value.Update: nil function")
	}
	version := x.lock(locked | updating)
	defer func() {
		x.unlock(version)
		x.seq.NotifyAll()
	}()
	draft := x.value.Get()
	f(&draft)
	x.write(version, &draft)
	version += oneVersion
}

// lock waits for the writers' turn, and takes it by setting flags.
func (x *Value[T]) lock(flags uint64) (version uint64) {
	var writer core.Backoff
	for {
		switch seq := x.seq.LoadRelaxed(); {
		case seq&updating != 0:
			x.seq.Wait(seq, core.Relaxed)
		case seq&locked == 0 && x.seq.CompareExchangeWeak(&seq, seq|flags, core.Acquire, core.Relaxed): // pairs with the release in unlock
			return seq
		default:
			writer.Wait()
		}
	}
}

func (x *Value[T]) write(version uint64, v *T) {
	x.seq.StoreRelaxed(version | locked | writing)
	core.Fence(core.Release) // pairs with the acquire fence in TryLoad
	x.value.Set(*v)
}

// unlock is a write's linearization point.
func (x *Value[T]) unlock(version uint64) {
	x.seq.StoreRelease(version) // pairs with the acquires in TryLoad and lock
}
