//go:build !modelcheck

package backend

import (
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// This file holds what the tuned and portable back ends share: operations that
// sync/atomic already compiles to the cheapest instruction, whatever the order.
// The branches on constants are explained in strengthen.go, and cost the inliner
// nothing where they are not taken.

// Modelled reports whether this is the model checker's back end.
const Modelled = false

func Load32(p *uint32, _ Order) uint32                      { return atomic.LoadUint32(p) }
func Load64(p *uint64, _ Order) uint64                      { return atomic.LoadUint64(p) }
func LoadWord(p *uintptr, _ Order) uintptr                  { return atomic.LoadUintptr(p) }
func LoadPointer(p *unsafe.Pointer, _ Order) unsafe.Pointer { return atomic.LoadPointer(p) }

// Store and CompareAndSwap are SeqCst.

func Store32(p *uint32, v uint32) { atomic.StoreUint32(p, v) }

func Store64(p *uint64, v uint64) {
	if weakStore64 {
		machine.ReleaseFence()
	}
	atomic.StoreUint64(p, v)
}

func StoreWord(p *uintptr, v uintptr)                  { atomic.StoreUintptr(p, v) }
func StorePointer(p *unsafe.Pointer, v unsafe.Pointer) { atomic.StorePointer(p, v) }

func CompareAndSwap32(p *uint32, old, v uint32) bool {
	if weakUpdates || weakFailures {
		beforeUpdate(SeqCst)
		return afterCompare(atomic.CompareAndSwapUint32(p, old, v))
	}
	return atomic.CompareAndSwapUint32(p, old, v)
}

func CompareAndSwap64(p *uint64, old, v uint64) bool {
	if weakUpdates || weakFailures {
		beforeUpdate(SeqCst)
		return afterCompare(atomic.CompareAndSwapUint64(p, old, v))
	}
	return atomic.CompareAndSwapUint64(p, old, v)
}

func CompareAndSwapWord(p *uintptr, old, v uintptr) bool {
	if weakUpdates || weakFailures {
		beforeUpdate(SeqCst)
		return afterCompare(atomic.CompareAndSwapUintptr(p, old, v))
	}
	return atomic.CompareAndSwapUintptr(p, old, v)
}

func CompareAndSwapPointer(p *unsafe.Pointer, old, v unsafe.Pointer) bool {
	if weakUpdates || weakFailures {
		beforeUpdate(SeqCst)
		return afterCompare(atomic.CompareAndSwapPointer(p, old, v))
	}
	return atomic.CompareAndSwapPointer(p, old, v)
}

func Swap32(p *uint32, v uint32, o Order) uint32 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.SwapUint32(p, v)
}

func Swap64(p *uint64, v uint64, o Order) uint64 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.SwapUint64(p, v)
}

func SwapWord(p *uintptr, v uintptr, o Order) uintptr {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.SwapUintptr(p, v)
}

func SwapPointer(p *unsafe.Pointer, v unsafe.Pointer, o Order) unsafe.Pointer {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.SwapPointer(p, v)
}

// Add returns the new value; And and Or return the old one.

func Add32(p *uint32, v uint32, o Order) uint32 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.AddUint32(p, v)
}

func Add64(p *uint64, v uint64, o Order) uint64 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.AddUint64(p, v)
}

func AddWord(p *uintptr, v uintptr, o Order) uintptr {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.AddUintptr(p, v)
}

func And32(p *uint32, v uint32, o Order) uint32 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.AndUint32(p, v)
}

func And64(p *uint64, v uint64, o Order) uint64 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.AndUint64(p, v)
}

func AndWord(p *uintptr, v uintptr, o Order) uintptr {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.AndUintptr(p, v)
}

func Or32(p *uint32, v uint32, o Order) uint32 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.OrUint32(p, v)
}

func Or64(p *uint64, v uint64, o Order) uint64 {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.OrUint64(p, v)
}

func OrWord(p *uintptr, v uintptr, o Order) uintptr {
	if weakUpdates {
		beforeUpdate(o)
	}
	return atomic.OrUintptr(p, v)
}

// CompareExchange returns the value that it saw, and succeeded if that is old.
// Go's compare-and-swap does not say what it saw, so a failure has to be a load.
// That load also brings the barrier that beforeUpdate would add.

func CompareExchange32(p *uint32, old, v uint32, _, _ Order) (seen uint32) {
	for {
		if seen = atomic.LoadUint32(p); seen != old || atomic.CompareAndSwapUint32(p, old, v) {
			return
		}
	}
}

func CompareExchange64(p *uint64, old, v uint64, _, _ Order) (seen uint64) {
	for {
		if seen = atomic.LoadUint64(p); seen != old || atomic.CompareAndSwapUint64(p, old, v) {
			return
		}
	}
}

func CompareExchangeWord(p *uintptr, old, v uintptr, _, _ Order) (seen uintptr) {
	for {
		if seen = atomic.LoadUintptr(p); seen != old || atomic.CompareAndSwapUintptr(p, old, v) {
			return
		}
	}
}

func CompareExchangePointer(p *unsafe.Pointer, old, v unsafe.Pointer, _, _ Order) (seen unsafe.Pointer) {
	for {
		if seen = atomic.LoadPointer(p); seen != old || atomic.CompareAndSwapPointer(p, old, v) {
			return
		}
	}
}

// CompareExchangeWeak fails spuriously if the value has changed back to old by
// the time it looks again.

func CompareExchangeWeak32(p *uint32, old, v uint32, success, _ Order) (seen uint32, ok bool) {
	if weakUpdates {
		beforeUpdate(success)
	}
	if atomic.CompareAndSwapUint32(p, old, v) {
		return old, true
	}
	return atomic.LoadUint32(p), false
}

func CompareExchangeWeak64(p *uint64, old, v uint64, success, _ Order) (seen uint64, ok bool) {
	if weakUpdates {
		beforeUpdate(success)
	}
	if atomic.CompareAndSwapUint64(p, old, v) {
		return old, true
	}
	return atomic.LoadUint64(p), false
}

func CompareExchangeWeakWord(p *uintptr, old, v uintptr, success, _ Order) (seen uintptr, ok bool) {
	if weakUpdates {
		beforeUpdate(success)
	}
	if atomic.CompareAndSwapUintptr(p, old, v) {
		return old, true
	}
	return atomic.LoadUintptr(p), false
}

func CompareExchangeWeakPointer(p *unsafe.Pointer, old, v unsafe.Pointer, success, _ Order) (seen unsafe.Pointer, ok bool) {
	if weakUpdates {
		beforeUpdate(success)
	}
	if atomic.CompareAndSwapPointer(p, old, v) {
		return old, true
	}
	return atomic.LoadPointer(p), false
}
