//go:build modelcheck

package backend

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Each width's operations, in terms of the four in modelcheck.go.

type modelInteger interface {
	uint8 | uint16 | uint32 | uint64 | uintptr
}

func intCell[T modelInteger](p *T) rc11.Cell {
	return rc11.Cell{Addr: unsafe.Pointer(p), Size: uint8(unsafe.Sizeof(*p))}
}

func intValue[T modelInteger](v T) rc11.Value { return rc11.Value{Lo: uint64(v)} }

func loadInt[T modelInteger](p *T, o Order) T     { return T(modelLoad(intCell(p), o).Lo) }
func storeInt[T modelInteger](p *T, v T, o Order) { modelStore(intCell(p), intValue(v), o) }

func updateInt[T modelInteger](p *T, k rc11.Kind, v T, o Order) (old T) {
	return T(modelUpdate(intCell(p), k, intValue(v), o).Lo)
}

func compareExchangeInt[T modelInteger](p *T, old, v T, success, failure Order, weak bool) (T, bool) {
	seen, ok := modelCompareExchange(intCell(p), intValue(old), intValue(v), success, failure, weak)
	return T(seen.Lo), ok
}

func strongInt[T modelInteger](p *T, old, v T, success, failure Order) T {
	seen, _ := compareExchangeInt(p, old, v, success, failure, false)
	return seen
}

func Load32(p *uint32, o Order) uint32     { return loadInt(p, o) }
func Load64(p *uint64, o Order) uint64     { return loadInt(p, o) }
func LoadWord(p *uintptr, o Order) uintptr { return loadInt(p, o) }

func Store32(p *uint32, v uint32)     { storeInt(p, v, SeqCst) }
func Store64(p *uint64, v uint64)     { storeInt(p, v, SeqCst) }
func StoreWord(p *uintptr, v uintptr) { storeInt(p, v, SeqCst) }

func StoreWeak32(p *uint32, v uint32, o Order)     { storeInt(p, v, o) }
func StoreWeak64(p *uint64, v uint64, o Order)     { storeInt(p, v, o) }
func StoreWeakWord(p *uintptr, v uintptr, o Order) { storeInt(p, v, o) }

func Swap32(p *uint32, v uint32, o Order) uint32      { return updateInt(p, rc11.Swap, v, o) }
func Swap64(p *uint64, v uint64, o Order) uint64      { return updateInt(p, rc11.Swap, v, o) }
func SwapWord(p *uintptr, v uintptr, o Order) uintptr { return updateInt(p, rc11.Swap, v, o) }

func Add32(p *uint32, v uint32, o Order) uint32      { return updateInt(p, rc11.Add, v, o) + v }
func Add64(p *uint64, v uint64, o Order) uint64      { return updateInt(p, rc11.Add, v, o) + v }
func AddWord(p *uintptr, v uintptr, o Order) uintptr { return updateInt(p, rc11.Add, v, o) + v }

func And32(p *uint32, v uint32, o Order) uint32      { return updateInt(p, rc11.And, v, o) }
func And64(p *uint64, v uint64, o Order) uint64      { return updateInt(p, rc11.And, v, o) }
func AndWord(p *uintptr, v uintptr, o Order) uintptr { return updateInt(p, rc11.And, v, o) }

func Or32(p *uint32, v uint32, o Order) uint32      { return updateInt(p, rc11.Or, v, o) }
func Or64(p *uint64, v uint64, o Order) uint64      { return updateInt(p, rc11.Or, v, o) }
func OrWord(p *uintptr, v uintptr, o Order) uintptr { return updateInt(p, rc11.Or, v, o) }

func CompareAndSwap32(p *uint32, old, v uint32) bool {
	return strongInt(p, old, v, SeqCst, SeqCst) == old
}
func CompareAndSwap64(p *uint64, old, v uint64) bool {
	return strongInt(p, old, v, SeqCst, SeqCst) == old
}
func CompareAndSwapWord(p *uintptr, old, v uintptr) bool {
	return strongInt(p, old, v, SeqCst, SeqCst) == old
}

func CompareExchange32(p *uint32, old, v uint32, s, f Order) uint32 {
	return strongInt(p, old, v, s, f)
}
func CompareExchange64(p *uint64, old, v uint64, s, f Order) uint64 {
	return strongInt(p, old, v, s, f)
}
func CompareExchangeWord(p *uintptr, old, v uintptr, s, f Order) uintptr {
	return strongInt(p, old, v, s, f)
}

func CompareExchangeWeak32(p *uint32, old, v uint32, s, f Order) (uint32, bool) {
	return compareExchangeInt(p, old, v, s, f, true)
}

func CompareExchangeWeak64(p *uint64, old, v uint64, s, f Order) (uint64, bool) {
	return compareExchangeInt(p, old, v, s, f, true)
}

func CompareExchangeWeakWord(p *uintptr, old, v uintptr, s, f Order) (uintptr, bool) {
	return compareExchangeInt(p, old, v, s, f, true)
}

func pointerCell(p *unsafe.Pointer) rc11.Cell {
	return rc11.Cell{Addr: unsafe.Pointer(p), Size: uint8(unsafe.Sizeof(*p)), Pointer: true}
}

func LoadPointer(p *unsafe.Pointer, o Order) unsafe.Pointer { return modelLoad(pointerCell(p), o).Ptr }
func StorePointer(p *unsafe.Pointer, v unsafe.Pointer)      { StoreWeakPointer(p, v, SeqCst) }

func StoreWeakPointer(p *unsafe.Pointer, v unsafe.Pointer, o Order) {
	modelStore(pointerCell(p), rc11.Value{Ptr: v}, o)
}

func SwapPointer(p *unsafe.Pointer, v unsafe.Pointer, o Order) unsafe.Pointer {
	return modelUpdate(pointerCell(p), rc11.Swap, rc11.Value{Ptr: v}, o).Ptr
}

func CompareAndSwapPointer(p *unsafe.Pointer, old, v unsafe.Pointer) bool {
	return CompareExchangePointer(p, old, v, SeqCst, SeqCst) == old
}

func CompareExchangePointer(p *unsafe.Pointer, old, v unsafe.Pointer, s, f Order) unsafe.Pointer {
	seen, _ := modelCompareExchange(pointerCell(p), rc11.Value{Ptr: old}, rc11.Value{Ptr: v}, s, f, false)
	return seen.Ptr
}

func CompareExchangeWeakPointer(p *unsafe.Pointer, old, v unsafe.Pointer, s, f Order) (unsafe.Pointer, bool) {
	seen, ok := modelCompareExchange(pointerCell(p), rc11.Value{Ptr: old}, rc11.Value{Ptr: v}, s, f, true)
	return seen.Ptr, ok
}
