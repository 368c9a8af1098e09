//go:build !unix

package watchdog

import "time"

// cpuTime takes the process to have had a processor all the time.
func cpuTime() time.Duration { return time.Duration(time.Now().UnixNano()) }
