package layout

import (
	"fmt"
	"math"
	"unsafe"
)

const (
	maxCapacity = 1 << 30
	maxBytes    = min(1<<40, math.MaxInt)
)

// Slots returns capacity+spare slots for a ring. It panics in the name of caller if the
// capacity is below least, or too large.
func Slots[Slot any](caller string, capacity, least, spare int) []Slot {
	limit := min(maxCapacity, maxBytes/max(Size[Slot](), 1)-spare)
	if capacity < least || capacity > limit {
		problem := fmt.Sprintf("%s: capacity %d is not within %d..%d", caller, capacity, least, limit)
		if capacity == 0 {
			problem += "; mpmc.New(0) replaces an unbuffered channel"
		}
		panic(problem)
	}
	return make([]Slot, capacity+spare)
}

// Size returns the bytes that a T takes.
func Size[T any]() int {
	var p *T
	return int(unsafe.Sizeof(*p))
}

// A run cannot be preempted, so the collector may have to wait for it. These keep it
// to a few microseconds.
const (
	maxRunItems = 1024
	maxRunBytes = 64 << 10
)

// OneRun returns as many of the first items as a pinned goroutine may move at once.
func OneRun[T any](items []T) []T {
	return items[:min(len(items), maxRunItems, 1+maxRunBytes/max(Size[T](), 1))]
}
