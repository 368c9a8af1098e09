//go:build race && !modelcheck

package backend

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// The race detector would take an access to the containing word for a race with
// the neighbouring bytes. So here it sees no access, only the edges.

func LoadNarrow[T Narrow](p *T, _ Order) T {
	v := loadUnseen(p)
	raceAcquire(unsafe.Pointer(p))
	return v
}

//go:norace
func loadUnseen[T Narrow](p *T) T {
	machine.FullFence()
	v := *p
	machine.FullFence()
	return v
}

func CompareExchangeNarrow[T Narrow](p *T, old, v T, _, _ Order) (seen T) {
	if seen = LoadNarrow(p, SeqCst); seen != old {
		return seen // releases nothing
	}
	raceRelease(unsafe.Pointer(p))
	seen = compareExchangeUnseen(p, old, v)
	raceAcquire(unsafe.Pointer(p))
	return seen
}
