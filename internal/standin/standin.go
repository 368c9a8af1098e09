// Package standin is what the containers need beyond core's atomics: goroutines, the clock,
// the collector, random numbers, a [Token] that tells goroutines apart, and the [Size] of
// a threshold.
//
// In a normal build each is the real thing. Under the model checker, whose executions must be
// short and must repeat themselves, each is a stand-in. So no container knows which build it is in.
package standin

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// Size returns usual, or tiny under the model checker, so that a test of a few calls
// reaches the code behind a threshold. Given constants, it compiles to a constant. Call it
// in a function, because a package-level variable would cost a load.
func Size(usual, tiny int) int {
	if backend.Modelled {
		return tiny
	}
	return usual
}
