// Package standin is what the containers need from the scheduler, the clock and the
// garbage collector. In a normal build each function is the real thing. Under the model
// checker, which must repeat itself, it is a stand-in.
package standin

import "github.com/fenceline-go/fenceline/internal/undercore/backend"

// Size returns usual, or tiny under the model checker, so that a test of a few calls
// reaches the code behind a threshold.
func Size(usual, tiny int) int {
	if backend.Modelled {
		return tiny
	}
	return usual
}
