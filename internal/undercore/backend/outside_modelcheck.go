//go:build modelcheck

package backend

import (
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Goroutines that are not model threads get ordinary SeqCst operations, all built from
// these two. The widths that sync/atomic lacks take a lock.

var oddWidths sync.Mutex

func outsideLoad(c rc11.Cell) rc11.Value {
	rc11.NoteOutsider(c.Addr, false)
	switch {
	case c.Pointer:
		return rc11.Value{Ptr: atomic.LoadPointer((*unsafe.Pointer)(c.Addr))}
	case c.Size == 4:
		return intValue(atomic.LoadUint32((*uint32)(c.Addr)))
	case c.Size == 8:
		return intValue(atomic.LoadUint64((*uint64)(c.Addr)))
	}
	oddWidths.Lock()
	defer oddWidths.Unlock()
	return c.Get()
}

func outsideCompareAndSwap(c rc11.Cell, old, v rc11.Value) bool {
	rc11.NoteOutsider(c.Addr, true)
	switch {
	case c.Pointer:
		return atomic.CompareAndSwapPointer((*unsafe.Pointer)(c.Addr), old.Ptr, v.Ptr)
	case c.Size == 4:
		return atomic.CompareAndSwapUint32((*uint32)(c.Addr), uint32(old.Lo), uint32(v.Lo))
	case c.Size == 8:
		return atomic.CompareAndSwapUint64((*uint64)(c.Addr), old.Lo, v.Lo)
	}
	oddWidths.Lock()
	defer oddWidths.Unlock()
	if c.Get() != old {
		return false
	}
	c.Set(v)
	return true
}

func outsideUpdate(c rc11.Cell, k rc11.Kind, v rc11.Value) (old rc11.Value) {
	for {
		if old = outsideLoad(c); outsideCompareAndSwap(c, old, c.Combine(k, old, v)) {
			return old
		}
	}
}

func outsideCompareExchange(c rc11.Cell, old, v rc11.Value) (seen rc11.Value) {
	for {
		if seen = outsideLoad(c); seen != old || outsideCompareAndSwap(c, old, v) {
			return seen
		}
	}
}
