//go:build !(mips || mipsle || (arm && !arm.7))

package machine

// LockFree64 reports whether 64-bit operations do without a lock.
const LockFree64 = true
