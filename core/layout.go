package core

import (
	"reflect"
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A plan says how to operate on values of one type. It holds no address, so it
// means the same in every process that maps an Atomic.
type plan uint32

const (
	planned    plan = 1 << iota // set in every plan
	asBits                      // lock-free, as the smallest integer that holds it
	asPointer                   // lock-free, as a pointer
	byOperator                  // == is the right comparison, and cannot panic
	sharedLock                  // the header is not this value's own, so neither is its lock

	// The high half has a bit for each byte of an asBits value that does not count.
	paddingShift = 16
)

func (p plan) padding() uint16 { return uint16(p >> paddingShift) }

// A layout is what reflection says about a type. It is worked out once.
type layout struct {
	spans           []span // the parts that count in a comparison, in order
	pointers        int    // how many fields hold pointers, blank ones included
	operatorDiffers bool   // it has floats or interfaces, where == will not do

	atomicPlan   plan
	refHeader    header // shared by all Refs to the type
	refAlignment uintptr
}

// A span is a string, an interface, or bytes that compare as bytes.
type span struct {
	offset, size uintptr
	kind         reflect.Kind // String, Interface or Uint8
	typ          reflect.Type // of an interface
}

var layouts sync.Map // from reflect.Type to *layout

func layoutOf(t reflect.Type) *layout {
	l, ok := layouts.Load(t)
	if !ok {
		l, _ = layouts.LoadOrStore(t, newLayout(t))
	}
	return l.(*layout)
}

func newLayout(t reflect.Type) *layout {
	l := new(layout)
	l.add(t, 0, true)

	locked := planned
	if !l.operatorDiffers {
		locked |= byOperator
	}
	l.atomicPlan = locked | l.lockFreePlan(t.Size())
	l.refHeader.plan, l.refAlignment = locked|sharedLock, uintptr(t.Align())
	if l.atomicPlan&asPointer != 0 || l.pointers == 0 && fillsOneAccess(t.Size()) {
		l.refHeader.plan, l.refAlignment = l.atomicPlan|sharedLock, t.Size()
	}
	return l
}

// add describes a t at offset. It does not count if it is inside a blank field.
func (l *layout) add(t reflect.Type, offset uintptr, counts bool) {
	part := span{offset: offset, size: t.Size(), kind: reflect.Uint8}
	if part.size == 0 {
		return
	}
	switch t.Kind() {
	case reflect.Struct:
		for field := range t.Fields() {
			l.add(field.Type, offset+field.Offset, counts && field.Name != "_")
		}
		return
	case reflect.Array:
		for i := range uintptr(t.Len()) {
			l.add(t.Elem(), offset+i*t.Elem().Size(), counts)
		}
		return
	case reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128:
		l.operatorDiffers = true
	case reflect.Interface:
		part.kind, part.typ = reflect.Interface, t
		l.operatorDiffers = true
		l.pointers++
	case reflect.String:
		part.kind = reflect.String
		l.pointers++
	case reflect.Pointer, reflect.UnsafePointer, reflect.Chan:
		l.pointers++
	}
	if counts {
		l.append(part)
	}
}

// append joins bytes to the bytes just before them.
func (l *layout) append(part span) {
	if n := len(l.spans); n > 0 {
		if last := &l.spans[n-1]; last.kind == reflect.Uint8 && part.kind == reflect.Uint8 && last.offset+last.size == part.offset {
			last.size += part.size
			return
		}
	}
	l.spans = append(l.spans, part)
}

// lockFreePlan returns 0 if the type needs a lock.
func (l *layout) lockFreePlan(size uintptr) plan {
	switch {
	case l.pointers == 1 && size == pointerSize && len(l.spans) == 1:
		return asPointer
	case l.pointers > 0, size > 16, size > 8 && !backend.LockFree128():
		return 0
	}
	padding := uint32(1)<<size - 1
	for _, s := range l.spans {
		padding &^= (1<<s.size - 1) << s.offset
	}
	return asBits | plan(padding)<<paddingShift
}

const pointerSize = unsafe.Sizeof(uintptr(0))
