//go:build unix

package watchdog

import (
	"syscall"
	"time"
)

// cpuTime returns the processor time that the process has used, from an arbitrary start.
func cpuTime() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return time.Duration(time.Now().UnixNano())
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
