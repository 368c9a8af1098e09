package sortedmap

import (
	"math/bits"
	"reflect"
	"unsafe"
)

// A table points to the node at the start of each child, which takes half the space of an
// interface. isLeaf says which of these conversions is right.

func (n *node[K, V]) asLeaf() *leaf[K, V]     { return (*leaf[K, V])(unsafe.Pointer(n)) }
func (n *node[K, V]) asBranch() *branch[K, V] { return (*branch[K, V])(unsafe.Pointer(n)) }

// asString is for a key whose underlying type is string.
func asString[K any](key K) string { return *(*string)(unsafe.Pointer(&key)) }

// bitsOf is for a key that is an integer.
func bitsOf[K any](key K) uint64 {
	switch p := unsafe.Pointer(&key); unsafe.Sizeof(key) {
	case 1:
		return uint64(*(*uint8)(p))
	case 2:
		return uint64(*(*uint16)(p))
	case 4:
		return uint64(*(*uint32)(p))
	default:
		return *(*uint64)(p)
	}
}

// oneWord reports whether a V is copied by a single instruction, and so cannot be torn. The
// compiler may copy a struct or an array piece by piece, however small it is.
func oneWord[V any]() bool {
	t := reflect.TypeFor[V]()
	inPieces := t.Kind() == reflect.Struct || t.Kind() == reflect.Array
	return t.Size() <= 1 || !inPieces && int(t.Size()) <= min(t.Align(), bits.UintSize/8)
}

// mayPoint is false for booleans, numbers and types that take no space.
func mayPoint[T any]() bool {
	t := reflect.TypeFor[T]()
	return t.Size() > 0 && t.Kind() > reflect.Complex128
}

// The compiler exports another package's function for inlining only if it has inlined it
// here. Without this instance, importers' instances would call core's methods
// (go.dev/issue/59070).
var _ Map[int, int]
