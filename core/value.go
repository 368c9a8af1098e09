package core

import (
	"context"
	"reflect"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// This file carries out the operations of Atomic and Ref, on the value at p. The
// size of T is a constant in each instance, so only one width is compiled.

// A header is what an operation needs besides the value.
type header struct {
	plan plan   // 0 until an Atomic's first use, when planOf sets it for good
	lock uint32 // 1 from acquire to release; its holder owns a value that is not lock-free
}

// planOf races with other first uses, harmlessly: all write the same word. An
// atomic access would give the race detector an edge that the user did not ask for.
//
//go:norace
func planOf[T any](h *header) plan {
	if h.plan == 0 {
		h.adopt((*T)(nil))
	}
	return h.plan
}

// adopt takes the type as a nil pointer to it, which lets planOf inline.
//
//go:norace
func (h *header) adopt(pointer any) { h.plan = layoutOf(reflect.TypeOf(pointer).Elem()).atomicPlan }

// pack returns v's bytes at the start of a W, which is at least as large.
func pack[W, T any](v T) (w W) {
	*(*T)(unsafe.Pointer(&w)) = v
	return w
}

// unpack is the reverse of pack.
func unpack[T, W any](w W) T { return *(*T)(unsafe.Pointer(&w)) }

// wide returns where a value of more than 8 bytes starts; see Atomic's fields.
func wide(p unsafe.Pointer) *backend.Uint128 {
	return (*backend.Uint128)(unsafe.Add(p, -int(uintptr(p)&8)))
}

func load[T any](p *T, h *header, o backend.Order) T {
	return inline.Call(func() T {
		pl, raw := planOf[T](h), unsafe.Pointer(p)
		switch size := unsafe.Sizeof(*p); {
		case size == pointerSize && pl&asPointer != 0:
			return unpack[T](backend.LoadPointer((*unsafe.Pointer)(raw), o))
		case size > 16 || pl&asBits == 0:
			return loadLocked(p, h.lockFor(pl, raw))
		case size > 8:
			return unpack[T](backend.Load128(wide(raw), o))
		case size > 4:
			return unpack[T](backend.Load64((*uint64)(raw), o))
		case size > 2:
			return unpack[T](backend.Load32((*uint32)(raw), o))
		case size > 1:
			return unpack[T](backend.LoadNarrow((*uint16)(raw), o))
		default:
			return unpack[T](backend.LoadNarrow((*uint8)(raw), o))
		}
	})
}

func store[T any](p *T, h *header, v T, o backend.Order) {
	inline.Do(func() {
		pl, raw := planOf[T](h), unsafe.Pointer(p)
		switch size := unsafe.Sizeof(v); {
		case size == pointerSize && pl&asPointer != 0:
			storeAs(raw, unpack[unsafe.Pointer](v), o, backend.StorePointer, backend.StoreWeakPointer)
		case size > 16 || pl&asBits == 0:
			swapLocked(p, h.lockFor(pl, raw), v)
		case size > 8:
			backend.Store128(wide(raw), pack[backend.Uint128](v), o)
		case size > 4:
			storeAs(raw, pack[uint64](v), o, backend.Store64, backend.StoreWeak64)
		case size > 2:
			storeAs(raw, pack[uint32](v), o, backend.Store32, backend.StoreWeak32)
		case size > 1:
			storeAs(raw, pack[uint16](v), o, backend.StoreNarrow, backend.StoreWeakNarrow)
		default:
			storeAs(raw, pack[uint8](v), o, backend.StoreNarrow, backend.StoreWeakNarrow)
		}
	})
}

func storeAs[W any](p unsafe.Pointer, v W, o backend.Order, seqCst func(*W, W), weak func(*W, W, backend.Order)) {
	if o == backend.SeqCst {
		seqCst((*W)(p), v)
	} else {
		weak((*W)(p), v, o)
	}
}

func swap[T any](p *T, h *header, v T, o backend.Order) (old T) {
	pl, raw := planOf[T](h), unsafe.Pointer(p)
	switch size := unsafe.Sizeof(v); {
	case size == pointerSize && pl&asPointer != 0:
		return unpack[T](backend.SwapPointer((*unsafe.Pointer)(raw), unpack[unsafe.Pointer](v), o))
	case size > 16 || pl&asBits == 0:
		return swapLocked(p, h.lockFor(pl, raw), v)
	case size > 8:
		return unpack[T](backend.Swap128(wide(raw), pack[backend.Uint128](v), o))
	case size > 4:
		return unpack[T](backend.Swap64((*uint64)(raw), pack[uint64](v), o))
	case size > 2:
		return unpack[T](backend.Swap32((*uint32)(raw), pack[uint32](v), o))
	case size > 1:
		return unpack[T](backend.SwapNarrow((*uint16)(raw), pack[uint16](v), o))
	default:
		return unpack[T](backend.SwapNarrow((*uint8)(raw), pack[uint8](v), o))
	}
}

// compareAndSwap spares a wide value without padding the call to compareExchange.
func compareAndSwap[T comparable](method string, p *T, h *header, old, v T) bool {
	if unsafe.Sizeof(v) == 16 {
		if pl := planOf[T](h); pl&asBits != 0 && pl.padding() == 0 {
			want := pack[backend.Uint128](old)
			return backend.CompareExchange128(wide(unsafe.Pointer(p)), want, pack[backend.Uint128](v), backend.SeqCst, backend.SeqCst) == want
		}
	}
	expected := old
	return compareExchange(method, p, h, &expected, v, SeqCst, SeqCst)
}

// compareExchange never fails spuriously, so it serves for the weak form too.
func compareExchange[T comparable](method string, p *T, h *header, expected *T, v T, success, failure Order) bool {
	if success > SeqCst || loadOrders>>failure&1 == 0 {
		panic(badOrderPair{method, success, failure})
	}
	pl, raw, size := planOf[T](h), unsafe.Pointer(p), unsafe.Sizeof(v)
	s, f := backend.Order(success), backend.Order(failure)
	if size == pointerSize && pl&asPointer != 0 {
		return (*Pointer[byte])(raw).CompareExchange((**byte)(unsafe.Pointer(expected)), unpack[*byte](v), success, failure)
	}
	if size > 16 || pl&asBits == 0 {
		return compareExchangeLocked(method, pl, p, h.lockFor(pl, raw), expected, v)
	}

	// The processor compares padding too. If nothing else differed, try again
	// with the padding that is really there.
	for guess := pack[backend.Uint128](*expected); ; {
		var seen backend.Uint128
		switch {
		case size > 8:
			seen = backend.CompareExchange128(wide(raw), guess, pack[backend.Uint128](v), s, f)
		case size > 4:
			seen.First = backend.CompareExchange64((*uint64)(raw), guess.First, pack[uint64](v), s, f)
		case size > 2:
			seen.First = pack[uint64](backend.CompareExchange32((*uint32)(raw), unpack[uint32](guess), pack[uint32](v), s, f))
		case size > 1:
			seen.First = pack[uint64](backend.CompareExchangeNarrow((*uint16)(raw), unpack[uint16](guess), pack[uint16](v), s, f))
		default:
			seen.First = pack[uint64](backend.CompareExchangeNarrow((*uint8)(raw), unpack[uint8](guess), pack[uint8](v), s, f))
		}
		if seen == guess {
			return true
		}
		if pl.padding() == 0 || !equalButForPadding(seen, guess, pl.padding()) {
			*expected = unpack[T](seen)
			return false
		}
		guess = seen
	}
}

func waitForChange[T comparable](ctx context.Context, method string, p *T, h *header, old T, o Order) error {
	return wait(ctx, unsafe.Pointer(p), func() bool {
		now := load(p, h, backend.Order(o))
		same, err := equal(planOf[T](h), &now, &old)
		mustHaveCompared(method, err)
		return !same
	})
}

func isLockFree[T any](p *T, h *header) bool {
	pl, size := planOf[T](h), unsafe.Sizeof(*p)
	return pl&asPointer != 0 || pl&asBits != 0 && (size <= 4 || backend.LockFree64) && (size > 2 || backend.LockFreeNarrow)
}
