package backend

import (
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/machine"
)

// Order is core.Order, which documents the values.
type Order uint8

const (
	Relaxed Order = iota
	Consume
	Acquire
	Release
	AcqRel
	SeqCst
)

// Align64, as a struct's first field, aligns it to 8 bytes on 32-bit machines too.
type Align64 = [0]atomic.Uint64

// Narrow is the widths below those of sync/atomic.
type Narrow interface{ uint8 | uint16 }

// Uint128 is 16 bytes, in memory order. An atomic one must be aligned to 16.
type Uint128 machine.Uint128

// Pad keeps the fields on either side of it off each other's cache lines.
type Pad [machine.CacheLine]byte

// LockFree64 reports whether 64-bit operations do without a lock.
const LockFree64 = machine.LockFree64
