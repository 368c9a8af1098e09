package core

import (
	"errors"
	"reflect"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// equal compares as Atomic documents. Where == would panic it returns an error
// instead, so that the caller can first let go of its lock.
func equal[T comparable](pl plan, a, b *T) (bool, error) {
	if pl&byOperator != 0 {
		return *a == *b, nil
	}
	return layoutOf(reflect.TypeFor[T]()).equal(unsafe.Pointer(a), unsafe.Pointer(b))
}

func (l *layout) equal(a, b unsafe.Pointer) (same bool, err error) {
	for _, s := range l.spans {
		x, y := unsafe.Add(a, s.offset), unsafe.Add(b, s.offset)
		switch s.kind {
		case reflect.String:
			same = *(*string)(x) == *(*string)(y)
		case reflect.Interface:
			same, err = equalDynamic(dynamicValue(s.typ, x), dynamicValue(s.typ, y))
		default:
			same = unsafe.String((*byte)(x), s.size) == unsafe.String((*byte)(y), s.size)
		}
		if !same {
			return false, err
		}
	}
	return true, nil
}

// dynamicValue returns what the interface at p holds. It works on a copy, or every
// value that is ever compared would escape to the heap.
func dynamicValue(interfaceType reflect.Type, p unsafe.Pointer) reflect.Value {
	words := *(*[2]unsafe.Pointer)(p)
	return reflect.NewAt(interfaceType, unsafe.Pointer(&words)).Elem().Elem()
}

func equalDynamic(a, b reflect.Value) (bool, error) {
	switch {
	case !a.IsValid() || !b.IsValid():
		return a.IsValid() == b.IsValid(), nil
	case a.Type() != b.Type():
		return false, nil
	case !a.Type().Comparable():
		return false, errors.New("cannot compare values of type " + a.Type().String())
	}
	l := layoutOf(a.Type())
	if !l.operatorDiffers {
		return a.Interface() == b.Interface(), nil
	}
	return l.equal(addressOfCopy(a), addressOfCopy(b))
}

func addressOfCopy(v reflect.Value) unsafe.Pointer {
	p := reflect.New(v.Type())
	p.Elem().Set(v)
	return p.UnsafePointer()
}

// equalButForPadding compares two images of a value. Bit i of padding excuses byte i.
func equalButForPadding(a, b backend.Uint128, padding uint16) bool {
	x, y := unpack[[16]byte](a), unpack[[16]byte](b)
	for i := range x {
		if x[i] != y[i] && padding>>i&1 == 0 {
			return false
		}
	}
	return true
}

func mustHaveCompared(method string, err error) {
	if err != nil {
		panic("core: " + method + ": " + err.Error())
	}
}
