//go:build !modelcheck

package backend

import (
	"runtime"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// On three architectures, the instructions behind sync/atomic are weaker than the
// published mapping of some C++ order. These constants say where to add a fence.
const (
	ppc64 = runtime.GOARCH == "ppc64" || runtime.GOARCH == "ppc64le"
	arm   = runtime.GOARCH == "arm"

	// On ppc64 a read-modify-write starts with LWSYNC, where SeqCst needs SYNC.
	// On arm it starts with DMB ISHST, which lets earlier loads pass a release.
	weakUpdates = ppc64 || arm

	// On arm a 64-bit store is such a read-modify-write.
	weakStore64 = arm

	// A failed compare-and-swap is followed by no barrier on arm, and on loong64
	// without LAMCAS by one that lets later loads pass.
	weakFailures = arm || runtime.GOARCH == "loong64"
)

// beforeUpdate gives order o to the read-modify-write that follows.
func beforeUpdate(o Order) {
	if ppc64 && o == SeqCst || arm && o >= Release {
		machine.FullFence()
	}
}

// afterCompare makes a failed compare-and-swap an acquire.
func afterCompare(swapped bool) bool {
	if weakFailures && !swapped {
		machine.AcquireFence()
	}
	return swapped
}
