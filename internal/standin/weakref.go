package standin

import (
	"weak"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A WeakRef is a weak pointer. Under the model checker, whose runs must repeat themselves,
// it is a strong one.
type WeakRef[T any] struct {
	weak   weak.Pointer[T]
	strong *T
}

// MakeWeakRef returns a WeakRef to p.
func MakeWeakRef[T any](p *T) WeakRef[T] {
	if backend.Modelled {
		return WeakRef[T]{strong: p}
	}
	return WeakRef[T]{weak: weak.Make(p)}
}

// Value returns the pointer, or nil once it has been collected. If the collector is
// finishing its marking, Value parks the goroutine until that is done.
func (r WeakRef[T]) Value() *T {
	if backend.Modelled {
		return r.strong
	}
	return r.weak.Value()
}
