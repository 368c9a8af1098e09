package core

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A Plain is an ordinary, non-atomic variable that package modelcheck can see.
// Keep data that atomics hand between goroutines in one, and the checker reports
// any race on it. In a normal build it costs nothing.
type Plain[T any] struct {
	_ noCopy
	v T
}

// Get returns the value.
func (p *Plain[T]) Get() T {
	if backend.Modelled {
		backend.NoteRead(unsafe.Pointer(&p.v), unsafe.Sizeof(p.v))
	}
	return p.v
}

// Set replaces the value.
func (p *Plain[T]) Set(v T) {
	if backend.Modelled {
		backend.NoteWrite(unsafe.Pointer(&p.v), unsafe.Sizeof(p.v))
	}
	p.v = v
}
