//go:build race && !modelcheck

package core

import (
	"runtime"
	"unsafe"
)

// The race detector knows nothing of fences, so it has to be told what they order.

const raceDetector = true

func tellRelease(p unsafe.Pointer) { runtime.RaceReleaseMerge(p) }
func tellAcquire(p unsafe.Pointer) { runtime.RaceAcquire(p) }
