//go:build race && (amd64 || arm64) && gc && !purego && !modelcheck

package backend

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// LockFreeNarrow reports whether 8- and 16-bit operations do without a lock.
const LockFreeNarrow = true

func compareExchangeUnseen[T Narrow](p *T, old, v T) (seen T) {
	if unsafe.Sizeof(v) == 1 {
		return T(machine.CompareExchange8((*uint8)(unsafe.Pointer(p)), uint8(old), uint8(v)))
	}
	return T(machine.CompareExchange16((*uint16)(unsafe.Pointer(p)), uint16(old), uint16(v)))
}
