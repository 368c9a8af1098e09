//go:build !race || modelcheck

package core

import "unsafe"

const raceDetector = false

func tellRelease(unsafe.Pointer) {}
func tellAcquire(unsafe.Pointer) {}
