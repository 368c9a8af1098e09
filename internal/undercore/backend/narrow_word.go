//go:build !race && !modelcheck

package backend

import (
	"sync/atomic"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A narrow value is reached through the aligned 32-bit word that contains it.
// Its neighbours are safe, even from their own plain stores: the word is written
// only by a compare-and-swap, which fails if any of them has changed.

// LockFreeNarrow reports whether 8- and 16-bit operations do without a lock.
const LockFreeNarrow = true

// wordAround returns the word that holds p. It may reach past p's variable.
//
//go:nocheckptr
func wordAround(p unsafe.Pointer) *uint32 { return (*uint32)(unsafe.Pointer(uintptr(p) &^ 3)) }

// shiftWithin returns how many bits of that word lie below the value.
func shiftWithin(p unsafe.Pointer, size uintptr) uintptr {
	if cpu.IsBigEndian {
		return (uintptr(p)&3 ^ (4 - size)) * 8
	}
	return uintptr(p) & 3 * 8
}

func LoadNarrow[T Narrow](p *T, _ Order) T {
	return T(atomic.LoadUint32(wordAround(unsafe.Pointer(p))) >> shiftWithin(unsafe.Pointer(p), unsafe.Sizeof(*p)))
}

// CompareExchangeNarrow needs no beforeUpdate, for CompareExchange32's reason.
func CompareExchangeNarrow[T Narrow](p *T, old, v T, _, _ Order) (seen T) {
	word, shift := wordAround(unsafe.Pointer(p)), shiftWithin(unsafe.Pointer(p), unsafe.Sizeof(*p))
	for {
		whole := atomic.LoadUint32(word)
		if seen = T(whole >> shift); seen != old || atomic.CompareAndSwapUint32(word, whole, whole^uint32(old^v)<<shift) {
			return seen
		}
	}
}
