//go:build !linux && !modelcheck

package contend

import (
	"runtime"
	"time"
)

// sleepThread can only put the goroutine to sleep here, and its thread follows if it is idle.
func sleepThread() {
	if InBubble() { // where a sleep would count as blocked, and move the clock
		runtime.Gosched()
		return
	}
	time.Sleep(20 * time.Microsecond)
}
