//go:build race && (!(amd64 || arm64) || !gc || purego) && !modelcheck

package backend

import (
	"runtime"
	"sync"
)

// LockFreeNarrow is false: without assembly, only a lock can hide from the race detector.
const LockFreeNarrow = false

var narrowLock sync.Mutex

//go:norace
func compareExchangeUnseen[T Narrow](p *T, old, v T) (seen T) {
	runtime.RaceDisable() // or the lock would order everyone who takes it
	narrowLock.Lock()
	if seen = *p; seen == old {
		*p = v
	}
	narrowLock.Unlock()
	runtime.RaceEnable()
	return seen
}
