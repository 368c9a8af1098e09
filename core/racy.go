package core

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A Racy holds data that is read while it may be written, and validated
// afterwards, such as a seqlock's payload. The zero value holds the zero T.
//
// Get and Set are ordinary copies that the race detector ignores. Fences and the
// orders of other atomics treat them as a Relaxed load or store of each word, and so
// does package modelcheck. Each pointer in the value is copied whole, so the garbage
// collector is safe whatever T is.
//
// The race detector does not understand fences. So it is told that a Set happens before
// each later Get of the same Racy, as it is for an atomic, and data that is handed over
// through a Racy is not reported.
//
// A Racy cannot signal another goroutine, because the compiler may drop or combine
// accesses that have no atomic operation between them. Keep a version number beside it
// in an atomic, as the example does.
type Racy[T any] struct {
	_ noCopy
	v T
}

// Get returns a copy of the value. If a Set overlaps the call, the copy may be torn: a mix
// of old and new words. So validate it before any use. Even comparing a torn string or
// interface can crash the program.
func (r *Racy[T]) Get() T {
	if raceDetector || backend.Modelled {
		v := backend.LoadRacy(&r.v)
		r.tell(tellAcquire)
		return v
	}
	return r.v // through the back end, a large value would be copied once more
}

// Set replaces the value. Writers must exclude each other.
func (r *Racy[T]) Set(v T) {
	if raceDetector || backend.Modelled {
		r.tell(tellRelease)
		backend.StoreRacy(&r.v, v)
		return
	}
	r.v = v
}

// tell shows the race detector one end of an edge. A value of size zero carries nothing,
// and shares its address with other variables.
func (r *Racy[T]) tell(end func(unsafe.Pointer)) {
	if unsafe.Sizeof(r.v) > 0 {
		end(unsafe.Pointer(r))
	}
}
