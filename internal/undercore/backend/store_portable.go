//go:build !(amd64 && gc && !go1.28 && !race && !purego) && !modelcheck

package backend

import (
	"sync/atomic"
	"unsafe"
)

// Name names the back end.
const Name = "portable sync/atomic"

const tuned = false

// StoreWeak is a Relaxed or Release store.

func StoreWeak32(p *uint32, v uint32, _ Order)                      { atomic.StoreUint32(p, v) }
func StoreWeak64(p *uint64, v uint64, _ Order)                      { Store64(p, v) }
func StoreWeakWord(p *uintptr, v uintptr, _ Order)                  { atomic.StoreUintptr(p, v) }
func StoreWeakPointer(p *unsafe.Pointer, v unsafe.Pointer, _ Order) { atomic.StorePointer(p, v) }
func StoreWeakNarrow[T Narrow](p *T, v T, o Order)                  { SwapNarrow(p, v, o) }
