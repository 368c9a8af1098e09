//go:build !linux

package machine

// MembarrierAllowed is false: only Linux has the system call.
func MembarrierAllowed() bool { return false }

// Membarrier reports that it has done nothing.
func Membarrier() bool { return false }
