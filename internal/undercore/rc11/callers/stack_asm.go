//go:build (amd64 || arm64) && gc && !purego

package callers

// HashStack hashes the return addresses from its caller's down to base, and returns 0
// if base is not among them. It follows frame pointers, because it runs for every
// operation and runtime.Callers would take most of a search's time.
func HashStack(base uintptr) Hash

// GoroutineKey tells the calling goroutine from all others that are alive.
func GoroutineKey() uintptr

// Fast reports that GoroutineKey takes no time to speak of, and that top works.
const Fast = true

// top stores the innermost return addresses of its caller.
//
//go:noescape
func top(pcs *[topFrames]uintptr)
