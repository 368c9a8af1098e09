//go:build gc && !purego

package rc11

// hashStack hashes the return addresses from its caller's down to base, and returns 0
// if base is not among them. It follows frame pointers, because it runs for every
// operation and runtime.Callers would take most of a search's time.
func hashStack(base uintptr) site

// goroutineKey tells the calling goroutine from all others that are alive.
func goroutineKey() uintptr
