package core

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// CopyFrom is Set(*src). Unlike Set, it puts no copy of the value on its caller's stack,
// which a function marked go:nosplit has little room for.
func (r *Racy[T]) CopyFrom(src *T) {
	if raceDetector || backend.Modelled {
		r.setInOwnFrame(src)
		return
	}
	r.v = *src
}

//go:noinline
func (r *Racy[T]) setInOwnFrame(src *T) { r.Set(*src) }
