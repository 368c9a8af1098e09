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
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Value holds a T for any number of readers and writers. The zero value holds the zero T.
// A Value takes the room of a T and one 64-bit word.
//
// It suits small values that are read far more often than written. For large ones use
// package rcu, and for those that are mostly written, a mutex. Copies are shallow, so do not
// change what a stored value points to.
//
// It is linearizable: each call takes effect at one moment between its start and its return.
// Its calls are also sequentially consistent with those of sync/atomic, as if it were
// guarded by a lock.
//
// It is not lock-free. A reader holds up nobody, but writers exclude each other, and every
// call but TryLoad waits while a writer copies the value in. Go does not preempt a writer
// during that copy, except in a build with -tags purego or on a Go release newer than this
// library knows. So a stalled goroutine never holds up readers. It holds up writers while it is
// in an Update, or has parked behind one and is next in turn. A thread that the kernel stalls
// during the copy holds up readers too: they spin for some microseconds, and then sleep.
//
// Readers retry after each write that overlaps them, so writers that never rest slow them down.
// To let them finish, one write in 256 of a value over 128 bytes first pauses, for about
// 2 µs for each KiB.
type Value[T any] struct {
	seq   core.Uint64
	value core.Racy[T]
}

// The sequence word has a version for readers, above a lock for writers.
const (
	writing  = 1 << iota // value is being overwritten
	locked               // a writer has its turn
	updating             // that writer is in Update's function, which may take long

	oneReservation = 1 << iota // counts the writers who are owed a turn; see awaitTurn
	oneVersion     = oneReservation << 8
	// The version has 53 bits. A reader would have to stall for a year of writes to see it wrap.

	reservations = oneVersion - oneReservation
	forWriters   = locked | updating | reservations // readers ignore these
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
	for {
		if seq := x.seq.LoadRelaxed(); seq&writing != 0 {
			awaitWriter(&x.seq, seq)
		}
		if v, ok := x.TryLoad(); ok {
			return v
		}
	}
}

// TryLoad returns the value, or false if a write overlapped the call. It is wait-free.
func (x *Value[T]) TryLoad() (T, bool) {
	return inline.Call2(func() (zero T, ok bool) {
		before := x.seq.Load() // the linearization point; pairs with the store in unlock
		v := x.value.Get()
		core.Fence(core.Acquire) // pairs with the release fence in beginWrite
		if x.seq.LoadRelaxed()|forWriters != before&^writing|forWriters {
			return zero, false // a write was under way, or has begun since
		}
		return v, true
	})
}

// Store sets the value.
func (x *Value[T]) Store(v T) {
	seq, reserved := x.lock(locked)
	x.beginWrite(seq)
	x.value.Set(v)
	x.unlock(seq+oneVersion, reserved)
}

// Update lets f change a copy of the value, and stores that copy, with no other
// write in between. Readers carry on while f runs. Other writers park until it returns, so f
// must not write to x. A stream of Updates does not starve them. If f panics, the value is
// unchanged and usable. The copy is allocated.
func (x *Value[T]) Update(f func(*T)) {
	if f == nil {
		panic("seqlock: Value.Update: nil function")
	}
	draft, returned := new(T), false
	_, reserved := x.lock(locked | updating)
	contend.Unpin()
	defer func() {
		contend.Pin()
		seq := x.seq.FetchSub(updating, core.Relaxed) - updating // with the reservations made meanwhile
		if returned {
			x.beginWrite(seq)
			x.value.Set(*draft)
			seq += oneVersion
		}
		x.unlock(seq, reserved)
	}()
	*draft = x.value.Get()
	f(draft)
	returned = true
}

// beginWrite tells readers that the value is about to change. The caller holds the lock.
//
// A reader needs a gap between writes that is as long as its copy, and writers that never rest
// leave none for a large value. So once in a while the writer of one leaves such a gap.
func (x *Value[T]) beginWrite(seq uint64) {
	const large, writesPerGap, bytesPerPause = 128, 256, 16
	inline.Do(func() {
		if size := unsafe.Sizeof(x.value); size > large && seq/oneVersion%writesPerGap == writesPerGap-1 {
			contend.Pause(uint32(size / bytesPerPause))
		}
		x.seq.StoreRelaxed(seq | writing)
		core.Fence(core.Release) // pairs with the acquire fence in TryLoad
	})
}
