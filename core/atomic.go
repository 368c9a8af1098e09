package core

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// An Atomic is an atomic T, for any comparable T. The zero value is ready to use,
// and must not be copied after first use.
//
// Values compare as with ==, except that floats compare by their bits, wherever
// in T they are. Padding and blank fields never count. Comparing interfaces that
// hold an uncomparable type panics, and leaves the value as it was.
//
// It is lock-free if T is a single pointer, or has no pointers and takes at most
// 8 bytes, or 16 on amd64 and arm64 without -tags purego. Any other T is guarded
// by a spin lock, held only to copy or compare. IsLockFree tells which.
//
// An Atomic takes 16 bytes more than T, rounded up to a multiple of 8. For a
// number or a pointer, its own type is smaller and faster.
type Atomic[T comparable] struct {
	_      backend.Align64
	_      noCopy
	header header
	// Go aligns nothing to 16 bytes. A value that needs it starts at v or here,
	// whichever is aligned. Shorter values run on into the padding after v.
	_ uint64
	v T
}
