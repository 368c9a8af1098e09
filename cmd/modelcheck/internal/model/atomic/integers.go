package atomic

import (
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

type integer interface {
	int32 | int64 | uint32 | uint64 | uintptr
}

// A word is an integer of 4 or 8 bytes, whose value is held without its sign.
type word struct {
	rc11.Cell
	kind string
}

func wordAt[T integer](p *T) word {
	w := word{rc11.Cell{Addr: unsafe.Pointer(p), Size: uint8(unsafe.Sizeof(*p))}, "Uint"}
	if ^T(0) < 0 {
		w.kind = "Int"
	}
	return w
}

func (w word) value(v uint64) rc11.Value { return rc11.Value{Lo: v & (1<<(8*w.Size) - 1)} }

func (w word) load() uint64 {
	if t := thread(w.Cell, w.kind, false); t != nil {
		return t.Load(w.Cell, rc11.SeqCst).Lo
	}
	if w.Size == 4 {
		return uint64(atomic.LoadUint32((*uint32)(w.Addr)))
	}
	return atomic.LoadUint64((*uint64)(w.Addr))
}

func (w word) store(v uint64) {
	if t := thread(w.Cell, w.kind, true); t != nil {
		t.Store(w.Cell, w.value(v), rc11.SeqCst)
	} else {
		w.update(rc11.Swap, v)
	}
}

func (w word) update(k rc11.Kind, v uint64) (old uint64) {
	if t := thread(w.Cell, w.kind, true); t != nil {
		return t.Update(w.Cell, k, w.value(v), rc11.SeqCst).Lo
	}
	for {
		if old = w.load(); w.compareAndSwap(old, w.Combine(k, w.value(old), w.value(v)).Lo) {
			return old
		}
	}
}

func (w word) compareAndSwap(old, v uint64) (swapped bool) {
	if t := thread(w.Cell, w.kind, true); t != nil {
		_, swapped = t.CompareExchange(w.Cell, w.value(old), w.value(v), rc11.SeqCst, rc11.SeqCst, false)
		return swapped
	}
	if w.Size == 4 {
		return atomic.CompareAndSwapUint32((*uint32)(w.Addr), uint32(old), uint32(v))
	}
	return atomic.CompareAndSwapUint64((*uint64)(w.Addr), old, v)
}

// number has the methods of all the integer types.
type number[T integer] struct{ v T }

func (n *number[T]) Load() T                      { return load(&n.v) }
func (n *number[T]) Store(v T)                    { store(&n.v, v) }
func (n *number[T]) Swap(v T) (old T)             { return swap(&n.v, v) }
func (n *number[T]) Add(delta T) (new T)          { return add(&n.v, delta) }
func (n *number[T]) And(mask T) (old T)           { return and(&n.v, mask) }
func (n *number[T]) Or(mask T) (old T)            { return or(&n.v, mask) }
func (n *number[T]) CompareAndSwap(old, v T) bool { return compareAndSwap(&n.v, old, v) }

type (
	Int32   struct{ number[int32] }
	Int64   struct{ number[int64] }
	Uint32  struct{ number[uint32] }
	Uint64  struct{ number[uint64] }
	Uintptr struct{ number[uintptr] }
)

func load[T integer](p *T) T         { return T(wordAt(p).load()) }
func store[T integer](p *T, v T)     { wordAt(p).store(uint64(v)) }
func swap[T integer](p *T, v T) T    { return T(wordAt(p).update(rc11.Swap, uint64(v))) }
func add[T integer](p *T, delta T) T { return T(wordAt(p).update(rc11.Add, uint64(delta))) + delta }
func and[T integer](p *T, mask T) T  { return T(wordAt(p).update(rc11.And, uint64(mask))) }
func or[T integer](p *T, mask T) T   { return T(wordAt(p).update(rc11.Or, uint64(mask))) }

func compareAndSwap[T integer](p *T, old, v T) bool {
	return wordAt(p).compareAndSwap(uint64(old), uint64(v))
}

var (
	LoadInt32   = load[int32]
	LoadInt64   = load[int64]
	LoadUint32  = load[uint32]
	LoadUint64  = load[uint64]
	LoadUintptr = load[uintptr]

	StoreInt32   = store[int32]
	StoreInt64   = store[int64]
	StoreUint32  = store[uint32]
	StoreUint64  = store[uint64]
	StoreUintptr = store[uintptr]

	SwapInt32   = swap[int32]
	SwapInt64   = swap[int64]
	SwapUint32  = swap[uint32]
	SwapUint64  = swap[uint64]
	SwapUintptr = swap[uintptr]

	AddInt32   = add[int32]
	AddInt64   = add[int64]
	AddUint32  = add[uint32]
	AddUint64  = add[uint64]
	AddUintptr = add[uintptr]

	AndInt32   = and[int32]
	AndInt64   = and[int64]
	AndUint32  = and[uint32]
	AndUint64  = and[uint64]
	AndUintptr = and[uintptr]

	OrInt32   = or[int32]
	OrInt64   = or[int64]
	OrUint32  = or[uint32]
	OrUint64  = or[uint64]
	OrUintptr = or[uintptr]

	CompareAndSwapInt32   = compareAndSwap[int32]
	CompareAndSwapInt64   = compareAndSwap[int64]
	CompareAndSwapUint32  = compareAndSwap[uint32]
	CompareAndSwapUint64  = compareAndSwap[uint64]
	CompareAndSwapUintptr = compareAndSwap[uintptr]
)

type Bool struct{ v uint32 }

func (b *Bool) word() word { return word{wordAt(&b.v).Cell, "Bool"} }

func (b *Bool) Load() bool                      { return b.word().load() != 0 }
func (b *Bool) Store(v bool)                    { b.word().store(bit(v)) }
func (b *Bool) Swap(v bool) (old bool)          { return b.word().update(rc11.Swap, bit(v)) != 0 }
func (b *Bool) CompareAndSwap(old, v bool) bool { return b.word().compareAndSwap(bit(old), bit(v)) }

func bit(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
