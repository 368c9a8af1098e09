package standin

import (
	"math/rand/v2"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// Repeatable is true under the model checker, where nothing may depend on an address or on
// the runtime's own random numbers, because they differ from one execution to the next.
const Repeatable = backend.Modelled

// Random returns a random number, or fixed if executions must repeat.
func Random(fixed uint64) uint64 {
	if Repeatable {
		return fixed
	}
	return rand.Uint64()
}
