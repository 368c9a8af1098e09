//go:build !modelcheck

package contend

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// sleepThread makes a raw call, so that Go leaves the goroutine its processor, as it does
// while one waits for a channel's lock. The runtime's signal to preempt ends the sleep.
func sleepThread() {
	length := unix.Timespec{Nsec: 20_000}
	_, _, _ = unix.RawSyscall(unix.SYS_NANOSLEEP, uintptr(unsafe.Pointer(&length)), 0, 0)
}
