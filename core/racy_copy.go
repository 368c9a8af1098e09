package core

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// CopyToRacy is dst.Set(*src). It is faster for a value of more than four words, which Go
// would copy twice.
func CopyToRacy[T any](dst *Racy[T], src *T) {
	if raceDetector || backend.Modelled {
		dst.Set(*src)
		return
	}
	dst.v = *src
}

// CopyFromRacy is *dst = src.Get(), and is faster as [CopyToRacy] is. The copy may be torn.
func CopyFromRacy[T any](dst *T, src *Racy[T]) {
	if raceDetector || backend.Modelled {
		*dst = src.Get()
		return
	}
	*dst = src.v
}
