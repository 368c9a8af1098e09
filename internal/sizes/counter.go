package sizes

import (
	"runtime"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// CounterStripes is how many stripes a counter should have, given that goroutines
// collide on the number that it has. Twice as many as there are processors let
// every running goroutine find one to itself within a few moves.
func CounterStripes(have int) int {
	if backend.Modelled {
		return min(have+1, 2)
	}
	return 2 * runtime.GOMAXPROCS(0)
}

// CollisionsPerRecount is how many collisions on a stripe make a counter call
// CounterStripes again, which takes a lock in the runtime.
func CollisionsPerRecount() int { return pick(256, 1) }
