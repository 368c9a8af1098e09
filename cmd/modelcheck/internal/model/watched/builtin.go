package watched

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// New announces that *p has just been allocated, which counts as a write.
func New[T any](p *T) *T {
	allocated(unsafe.Pointer(p), unsafe.Sizeof(*p))
	return p
}

// Made is New for a slice.
func Made[S ~[]E, E any](s S) S {
	allocated(unsafe.Pointer(unsafe.SliceData(s)), sizeOf(s[:cap(s)]))
	return s
}

// allocated and accessRange pass p on as an integer, so that nothing moves to the heap for being watched.
//
//go:nosplit
func allocated(p unsafe.Pointer, size uintptr) {
	if address := uintptr(p); size > 0 && !onStack(address) {
		rc11.Allocated(pointer(address), size)
	}
}

//go:nosplit
func accessRange(p unsafe.Pointer, size uintptr, write bool) {
	if address := uintptr(p); size > 0 && !onStack(address) {
		access(pointer(address), size, write)
	}
}

func sizeOf[E any](s []E) uintptr { return uintptr(len(s)) * unsafe.Sizeof(s[0]) }

// ReadSlice announces a read of each element of s.
func ReadSlice[S ~[]E, E any](s S) S {
	accessRange(unsafe.Pointer(unsafe.SliceData(s)), sizeOf(s), false)
	return s
}

// WriteSlice announces a write of each element of s.
func WriteSlice[S ~[]E, E any](s S) S {
	accessRange(unsafe.Pointer(unsafe.SliceData(s)), sizeOf(s), true)
	return s
}

// ReadObject announces a read of *p, as by a method that is not watched.
func ReadObject[T any](p *T) *T {
	if p != nil {
		accessRange(unsafe.Pointer(p), unsafe.Sizeof(*p), false)
	}
	return p
}

// WriteObject announces a write of *p, as by a method that is not watched.
func WriteObject[T any](p *T) *T {
	if p != nil {
		accessRange(unsafe.Pointer(p), unsafe.Sizeof(*p), true)
	}
	return p
}

// CopySlice is the built-in copy.
func CopySlice[E any](to, from []E) int {
	n := min(len(to), len(from))
	return copy(WriteSlice(to[:n]), ReadSlice(from[:n]))
}

// CopyText is the built-in copy from what may be a string.
func CopyText[T ~string | ~[]byte](to []byte, from T) int { return CopySlice(to, []byte(from)) }

// Append is append(s, more...).
func Append[S ~[]E, E any](s S, more ...E) S {
	ReadSlice(more)
	if n := len(s) + len(more); n <= cap(s) {
		WriteSlice(s[len(s):n])
	}
	return Grown(append(s, more...), s)
}

// AppendText is append(s, text...) of what may be a string.
func AppendText[S ~[]byte, T ~string | ~[]byte](s S, text T) S { return Append(s, []byte(text)...) }

// Grown announces the copying, if append had to move old to return s.
func Grown[S ~[]E, E any](s, old S) S {
	if cap(s) != cap(old) {
		ReadSlice(old)
		Made(s)
	}
	return s
}

// ClearSlice is the built-in clear.
func ClearSlice[E any](s []E) { clear(WriteSlice(s)) }

// ReadMap announces a read of m. To the race detector and here, a map is one variable.
func ReadMap[M ~map[K]V, K comparable, V any](m M) M {
	accessMap(m, false)
	return m
}

// WriteMap announces a write of m.
func WriteMap[M ~map[K]V, K comparable, V any](m M) M {
	accessMap(m, true)
	return m
}

// ReadMapAt is ReadMap for a key that takes a call to compute: the read comes after that.
func ReadMapAt[M ~map[K]V, K comparable, V, Key any](m M, key Key) Key {
	accessMap(m, false)
	return key
}

// Deleter returns the built-in delete for m. If it were inlined, that would pass for a function of the caller's.
//
//go:noinline
func Deleter[M ~map[K]V, K comparable, V any](m M) func(K) {
	return func(key K) { delete(WriteMap(m), key) }
}

// ClearMap is the built-in clear.
func ClearMap[M ~map[K]V, K comparable, V any](m M) {
	clear(m)
	WriteMap(m) // afterwards, so that an Observer finds nothing left over
}

func accessMap(m any, write bool) {
	p := (*[2]unsafe.Pointer)(unsafe.Pointer(&m))[1] // an interface holds a map's address itself
	if p != nil && check(p, 1, write) && observer != nil {
		observer.Map(m, p, write)
	}
}

// First returns v. It lets an announcement follow the computing of an argument.
func First[T, U any](v T, _ U) T { return v }
