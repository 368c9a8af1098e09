// Package atomic models package sync/atomic, all of whose operations are sequentially
// consistent. Each exported name stands in for the one there, and each type has its size.
package atomic

import (
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/names"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// thread returns the calling thread, or nil for another goroutine, which is about to use c.
// The kind says how a trace shows its values.
func thread(c rc11.Cell, kind string, writes bool) *rc11.Thread {
	_ = *(*byte)(c.Addr) // a nil pointer panics here, and not inside the engine
	t := rc11.Current()
	if t == nil {
		rc11.NoteOutsider(c.Addr, writes)
	} else if t.Tracing() {
		names.Atomic(t, c.Addr, kind)
	}
	return t
}

func pointerCell(p *unsafe.Pointer) rc11.Cell {
	return rc11.Cell{Addr: unsafe.Pointer(p), Size: uint8(unsafe.Sizeof(*p)), Pointer: true}
}

func LoadPointer(p *unsafe.Pointer) unsafe.Pointer {
	c := pointerCell(p)
	if t := thread(c, "Pointer", false); t != nil {
		return t.Load(c, rc11.SeqCst).Ptr
	}
	return atomic.LoadPointer(p)
}

func StorePointer(p *unsafe.Pointer, v unsafe.Pointer) {
	c := pointerCell(p)
	if t := thread(c, "Pointer", true); t != nil {
		t.Store(c, rc11.Value{Ptr: v}, rc11.SeqCst)
	} else {
		atomic.StorePointer(p, v)
	}
}

func SwapPointer(p *unsafe.Pointer, v unsafe.Pointer) (old unsafe.Pointer) {
	c := pointerCell(p)
	if t := thread(c, "Pointer", true); t != nil {
		return t.Update(c, rc11.Swap, rc11.Value{Ptr: v}, rc11.SeqCst).Ptr
	}
	return atomic.SwapPointer(p, v)
}

func CompareAndSwapPointer(p *unsafe.Pointer, old, v unsafe.Pointer) (swapped bool) {
	c := pointerCell(p)
	if t := thread(c, "Pointer", true); t != nil {
		_, swapped = t.CompareExchange(c, rc11.Value{Ptr: old}, rc11.Value{Ptr: v}, rc11.SeqCst, rc11.SeqCst, false)
		return swapped
	}
	return atomic.CompareAndSwapPointer(p, old, v)
}

type Pointer[T any] struct {
	_ [0]*T // keeps it from being converted to a Pointer of another type
	v unsafe.Pointer
}

func (p *Pointer[T]) Load() *T     { return (*T)(LoadPointer(&p.v)) }
func (p *Pointer[T]) Store(v *T)   { StorePointer(&p.v, unsafe.Pointer(v)) }
func (p *Pointer[T]) Swap(v *T) *T { return (*T)(SwapPointer(&p.v, unsafe.Pointer(v))) }
func (p *Pointer[T]) CompareAndSwap(old, v *T) bool {
	return CompareAndSwapPointer(&p.v, unsafe.Pointer(old), unsafe.Pointer(v))
}

// A Value points to a copy of what it holds.
type Value struct {
	box Pointer[any]
	_   uintptr
}

func unbox(box *any) any {
	if box == nil {
		return nil
	}
	return *box
}

// check panics as the real Value does, by doing the same to a real one with the same contents.
func (v *Value) check(operation func(*atomic.Value)) {
	var real atomic.Value
	if held := unbox((*any)(atomic.LoadPointer(&v.box.v))); held != nil {
		real.Store(held)
	}
	operation(&real)
}

func (v *Value) Load() any { return unbox(v.box.Load()) }

func (v *Value) Store(value any) {
	v.swap(value, func(real *atomic.Value) { real.Store(value) })
}

func (v *Value) Swap(value any) (old any) {
	return v.swap(value, func(real *atomic.Value) { real.Swap(value) })
}

// swap checks again afterwards, in case the first store of another type has come in between.
func (v *Value) swap(value any, operation func(*atomic.Value)) (old any) {
	v.check(operation)
	box := v.box.Swap(&value)
	(&Value{box: Pointer[any]{v: unsafe.Pointer(box)}}).check(operation)
	return unbox(box)
}

func (v *Value) CompareAndSwap(old, value any) (swapped bool) {
	for {
		box := v.box.Load()
		v.check(func(real *atomic.Value) { real.CompareAndSwap(old, value) })
		if unbox(box) != old {
			return false
		}
		if v.box.CompareAndSwap(box, &value) {
			return true
		}
	}
}
