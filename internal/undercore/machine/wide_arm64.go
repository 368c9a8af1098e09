//go:build gc && !purego

package machine

import "golang.org/x/sys/cpu"

// newerProcessor tells the assembly to use the LSE instructions.
var newerProcessor = cpu.ARM64.HasATOMICS

// LockFree128 is true with or without LSE.
func LockFree128() bool { return true }
