//go:build gc && !go1.28 && !purego && !modelcheck

package contend

import _ "unsafe" // for linkname

// CanPin reports whether Pin has any effect in this build.
const CanPin = true

// The runtime promises to keep these two functions (go.dev/issue/67401).

// Pin keeps Go from preempting the goroutine until Unpin, as the runtime's own locks do.
// In between it must not block, yield or panic, and the collector waits for it.
//
//go:linkname Pin runtime.procPin
func Pin() int

// Unpin undoes one Pin.
//
//go:linkname Unpin runtime.procUnpin
func Unpin()
