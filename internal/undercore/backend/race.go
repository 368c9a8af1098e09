//go:build race && !modelcheck

package backend

import (
	"runtime"
	"unsafe"
)

// The race detector cannot see into assembly. An operation done there calls
// raceRelease before it writes and raceAcquire after it reads, so that the edge
// is in place by the time anyone sees the value.

const raceEnabled = true

func raceRelease(p unsafe.Pointer) { runtime.RaceReleaseMerge(p) }
func raceAcquire(p unsafe.Pointer) { runtime.RaceAcquire(p) }
