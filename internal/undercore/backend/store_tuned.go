//go:build amd64 && gc && !go1.28 && !race && !purego && !modelcheck

package backend

import (
	"sync/atomic"
	"unsafe"
)

// Everything that rests on the compiler's behaviour, and not on Go's memory
// model, is in this file and fence_tuned.go. The tests in internal/test/codegen
// read the generated code; admit a new Go release only after they pass on it.
//
// On amd64 every aligned move is atomic and has release order, so only the
// compiler needs restraining. Left alone, it merges a store with its neighbours,
// and deletes one that is overwritten, that writes what was just read, or that
// only an endless loop follows. So each store stands between two guards:
//
//   - Before it, an atomic load. The compiler moves no access across one, and
//     forgets there what it knew about memory.
//   - After it, a nil check of the pointer that was loaded. The check might panic,
//     so the compiler must keep it, and must have made the store by then.

// Name names the back end.
const Name = "tuned amd64"

const tuned = true

// anchor never changes and is never nil, but the compiler cannot know that. It
// and its target have their cache lines to themselves, so reading them never misses.
var anchor = struct {
	_ Pad
	p unsafe.Pointer
	_ Pad
}{p: unsafe.Pointer(&anchorTarget[1])}

var anchorTarget [2]Pad

// StoreWeak is a Relaxed or Release store.

func StoreWeakNarrow[T Narrow](p *T, v T, _ Order) {
	guard := atomic.LoadPointer(&anchor.p)
	*p = v
	_ = *(*byte)(guard)
}

func StoreWeak32(p *uint32, v uint32, _ Order) {
	guard := atomic.LoadPointer(&anchor.p)
	*p = v
	_ = *(*byte)(guard)
}

func StoreWeak64(p *uint64, v uint64, _ Order) {
	guard := atomic.LoadPointer(&anchor.p)
	*p = v
	_ = *(*byte)(guard)
}

func StoreWeakWord(p *uintptr, v uintptr, _ Order) {
	guard := atomic.LoadPointer(&anchor.p)
	*p = v
	_ = *(*byte)(guard)
}

// StoreWeakPointer assigns a pointer as a pointer, so the collector gets its write barrier.
func StoreWeakPointer(p *unsafe.Pointer, v unsafe.Pointer, _ Order) {
	guard := atomic.LoadPointer(&anchor.p)
	*p = v
	_ = *(*byte)(guard)
}
