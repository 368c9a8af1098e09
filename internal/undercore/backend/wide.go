//go:build !modelcheck

package backend

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// LockFree128 reports whether the 128-bit operations may be called.
func LockFree128() bool { return machine.LockFree128() }

func Load128(p *Uint128, _ Order) Uint128 {
	if raceEnabled {
		defer raceAcquire(unsafe.Pointer(p))
	}
	return Uint128(machine.Load128((*machine.Uint128)(p)))
}

func Store128(p *Uint128, v Uint128, o Order) {
	if raceEnabled {
		raceRelease(unsafe.Pointer(p))
	}
	machine.Store128((*machine.Uint128)(p), machine.Uint128(v), o == SeqCst || !tuned) // the portable LightFence counts on SeqCst
}

func CompareExchange128(p *Uint128, old, v Uint128, _, _ Order) (seen Uint128) {
	if raceEnabled {
		if seen = Load128(p, SeqCst); seen != old {
			return seen // releases nothing
		}
		raceRelease(unsafe.Pointer(p))
		defer raceAcquire(unsafe.Pointer(p))
	}
	return Uint128(machine.CompareExchange128((*machine.Uint128)(p), machine.Uint128(old), machine.Uint128(v)))
}

func Swap128(p *Uint128, v Uint128, o Order) Uint128 {
	for old := Load128(p, Relaxed); ; {
		seen := CompareExchange128(p, old, v, o, Relaxed)
		if seen == old {
			return old
		}
		old = seen
	}
}
