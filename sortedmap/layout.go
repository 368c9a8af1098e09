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

// oneWord reports whether a V is copied by a single instruction, and so cannot be torn. The
// compiler may copy a struct or an array piece by piece, however small it is.
func oneWord[V any]() bool {
	t := reflect.TypeFor[V]()
	inPieces := t.Kind() == reflect.Struct || t.Kind() == reflect.Array
	return t.Size() <= 1 || !inPieces && int(t.Size()) <= min(t.Align(), bits.UintSize/8)
}

// The compiler exports another package's function for inlining only if it has inlined it
// here. Without this instance, importers' instances would call core's methods
// (go.dev/issue/59070).
var _ Map[int, int]
