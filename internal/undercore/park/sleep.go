//go:build !modelcheck

package park

import "sync"

// Mutex is a lock for slow paths.
type Mutex = sync.Mutex

// A Signal lets one goroutine sleep until another wakes it or its context ends.
type Signal = signal

// Go starts a goroutine.
func Go(f func()) { go f() }
