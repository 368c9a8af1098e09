//go:build !(amd64 || arm64) || !gc || purego

package callers

import (
	"fmt"
	"math/bits"
	"runtime"
)

// HashStack hashes the return addresses from its caller's down to base, and returns 0
// if base is not among them.
func HashStack(base uintptr) Hash {
	var hash uint64
	var pcs [32]uintptr
	for skip := 2; ; skip += len(pcs) {
		n := runtime.Callers(skip, pcs[:])
		for _, pc := range pcs[:n] {
			if pc == base {
				return Hash(hash | 1)
			}
			hash = bits.RotateLeft64((hash^uint64(pc))*0x9e3779b97f4a7c15, 29)
		}
		if n < len(pcs) {
			return 0
		}
	}
}

// GoroutineKey tells the calling goroutine from all others that are alive.
func GoroutineKey() (id uintptr) {
	var text [32]byte
	fmt.Sscanf(string(text[:runtime.Stack(text[:], false)]), "goroutine %d", &id)
	return id
}

// Fast reports that GoroutineKey takes no time to speak of, and that top works.
const Fast = false

func top(*[topFrames]uintptr) {}
