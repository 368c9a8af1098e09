//go:build !race && !modelcheck

package backend

import "unsafe"

const raceEnabled = false

func raceRelease(unsafe.Pointer) {}
func raceAcquire(unsafe.Pointer) {}
