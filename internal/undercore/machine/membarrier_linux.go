package machine

import (
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// MembarrierAllowed reports whether Membarrier is safe to try. A seccomp filter may
// kill a process for the attempt, and there is no way to ask beforehand. Android's
// may, and anywhere else the user can say so.
func MembarrierAllowed() bool { return membarrierAllowed(runtime.GOOS) }

func membarrierAllowed(goos string) bool {
	return goos != "android" && os.Getenv("FENCELINE_NO_MEMBARRIER") == ""
}

// Commands from membarrier(2).
const (
	privateExpedited         = 1 << 3
	registerPrivateExpedited = 1 << 4
)

// Membarrier reports whether the kernel ran a fence on every running thread.
// The first call fails, registers (which can take milliseconds) and tries again.
func Membarrier() bool {
	return command(privateExpedited) || command(registerPrivateExpedited) && command(privateExpedited)
}

func command(cmd uintptr) bool {
	_, _, errno := unix.Syscall(unix.SYS_MEMBARRIER, cmd, 0, 0)
	return errno == 0
}
