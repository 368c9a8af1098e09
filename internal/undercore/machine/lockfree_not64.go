//go:build mips || mipsle || (arm && !arm.7)

package machine

// LockFree64 is false where Go guards 64-bit atomics with a lock: always on
// 32-bit MIPS, and with GOARM below 7 unless the processor turns out to be newer.
const LockFree64 = false
