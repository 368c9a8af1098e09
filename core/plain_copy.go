package core

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// CopyToPlain is the built-in copy, into a slice of Plains. It is as fast as copy,
// and the model checker sees it as a Set of each element that it writes.
func CopyToPlain[T any](dst []Plain[T], src []T) int {
	if backend.Modelled {
		for i := range min(len(dst), len(src)) {
			dst[i].Set(src[i])
		}
	}
	return copy(values(dst), src)
}

// CopyFromPlain is the built-in copy, out of a slice of Plains. It is as fast as copy,
// and the model checker sees it as a Get of each element that it reads.
func CopyFromPlain[T any](dst []T, src []Plain[T]) int {
	if backend.Modelled {
		for i := range min(len(dst), len(src)) {
			src[i].Get()
		}
	}
	return copy(dst, values(src))
}

// values relies on a Plain[T] being laid out as a T.
func values[T any](s []Plain[T]) []T { return *(*[]T)(unsafe.Pointer(&s)) }
