package core

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A value that cannot be lock-free is guarded by a spin lock. Nothing blocks or
// panics while it is held. Taking it is SeqCst, and is the operation's place in
// every order.

const lockTableBits = 8

// lockTable guards the variables behind Refs, which have no room for a lock.
var lockTable [1 << lockTableBits]struct {
	word uint32
	_    backend.Pad
}

func (h *header) lockFor(pl plan, p unsafe.Pointer) *uint32 {
	if pl&sharedLock == 0 {
		return &h.lock
	}
	const fibonacci = 0x9e3779b97f4a7c15
	return &lockTable[uint64(uintptr(p))*fibonacci>>(64-lockTableBits)].word
}

func acquire(lock *uint32) {
	if !backend.CompareAndSwap32(lock, 0, 1) {
		acquireContended(lock)
	}
}

func acquireContended(lock *uint32) {
	var backoff Backoff
	for backend.Load32(lock, backend.Relaxed) != 0 || !backend.CompareAndSwap32(lock, 0, 1) {
		backoff.Wait()
	}
}

// release pairs with the compare-and-swap in the next acquire or acquireContended.
func release(lock *uint32) { backend.StoreWeak32(lock, 0, backend.Release) }

func loadLocked[T any](p *T, lock *uint32) T {
	acquire(lock)
	v := *p
	release(lock)
	return v
}

func swapLocked[T any](p *T, lock *uint32, v T) (old T) {
	acquire(lock)
	old, *p = *p, v
	release(lock)
	return old
}

func compareExchangeLocked[T comparable](method string, pl plan, p *T, lock *uint32, expected *T, v T) bool {
	want := *expected
	acquire(lock)
	seen := *p
	same, err := equal(pl, &seen, &want)
	if same {
		*p = v
	}
	release(lock)
	mustHaveCompared(method, err)
	if !same {
		*expected = seen
	}
	return same
}
