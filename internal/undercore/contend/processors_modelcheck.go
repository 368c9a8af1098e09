//go:build modelcheck

package contend

import (
	"runtime"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// The model has one processor. A spin only repeats tries that the search explores
// anyway, and would multiply the executions.

func CountProcessors() {}
func Possible() bool   { return false }
func Crowded() bool    { return false }
func Nap() bool        { return false }

// Hint ends a round of a spin loop.
func Hint(uint32) {
	if t := rc11.Current(); t != nil {
		t.Pause()
	}
}

// Yield is Hint to the model.
func Yield() {
	if t := rc11.Current(); t != nil {
		t.Pause()
		return
	}
	runtime.Gosched()
}
