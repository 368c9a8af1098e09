//go:build !amd64 || !gc || purego

package rc11

import (
	"math/bits"
	"runtime"
)

// hashStack hashes the return addresses from its caller's down to base, and returns 0
// if base is not among them.
func hashStack(base uintptr) site {
	var hash uint64
	var pcs [32]uintptr
	for skip := 2; ; skip += len(pcs) {
		n := runtime.Callers(skip, pcs[:])
		for _, pc := range pcs[:n] {
			if pc == base {
				return site(hash | 1)
			}
			hash = bits.RotateLeft64((hash^uint64(pc))*0x9e3779b97f4a7c15, 29)
		}
		if n < len(pcs) {
			return 0
		}
	}
}

// goroutineKey tells the calling goroutine from all others that are alive.
func goroutineKey() uintptr { return uintptr(thisGoroutine().id) }
