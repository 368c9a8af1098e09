// Package watched tells the engine of each access to ordinary memory.
//
// The code under test is compiled with -race, so the compiler calls runtime.raceread and
// its kin before each load and store. The runtime is built without the race detector and
// lacks those functions, so this package supplies them. What the runtime does for the
// program (maps, copy, append) is announced by calls that package rewrite adds.
package watched

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

func init() { rc11.Watch(nil) }

// An Observer is told of each access that a thread makes, just before it.
type Observer interface {
	// Memory is given 1 as the size of any single value, whatever its type.
	Memory(p unsafe.Pointer, size uintptr, write bool)

	// Map is given a map of any type, and its address.
	Map(m any, p unsafe.Pointer, write bool)
}

var observer Observer

// Observe sets the one Observer. Call it from an init function.
func Observe(o Observer) { observer = o }

// OnAbort, if not nil, is called on a thread that the engine ends in an access, as it does for a race.
var OnAbort func()

// The hooks are nosplit until they know that the address is not on the stack, which could move.

//go:linkname raceread runtime.raceread
//go:nosplit
func raceread(address uintptr) {
	if !onStack(address) {
		access(pointer(address), 1, false)
	}
}

//go:linkname racewrite runtime.racewrite
//go:nosplit
func racewrite(address uintptr) {
	if !onStack(address) {
		access(pointer(address), 1, true)
	}
}

//go:linkname racereadrange runtime.racereadrange
//go:nosplit
func racereadrange(address, size uintptr) {
	if !onStack(address) {
		access(pointer(address), size, false)
	}
}

//go:linkname racewriterange runtime.racewriterange
//go:nosplit
func racewriterange(address, size uintptr) {
	if !onStack(address) {
		access(pointer(address), size, true)
	}
}

//go:linkname racefuncenter runtime.racefuncenter
//go:nosplit
func racefuncenter(uintptr) {}

//go:linkname racefuncexit runtime.racefuncexit
//go:nosplit
func racefuncexit() {}

func access(p unsafe.Pointer, size uintptr, write bool) {
	if check(p, size, write) && observer != nil {
		observer.Memory(p, size, write)
	}
}

// check reports whether the access is that of the program, on a thread.
func check(p unsafe.Pointer, size uintptr, write bool) (counts bool) {
	if OnAbort == nil {
		return rc11.Access(p, size, write)
	}
	aborted := true
	defer func() {
		if aborted {
			OnAbort()
		}
	}()
	counts, aborted = rc11.Access(p, size, write), false
	return counts
}

// onStack reports whether address is on the caller's stack, where no other goroutine can reach it.
//
//go:nosplit
func onStack(address uintptr) bool {
	const largestStack = 1 << 30
	var top byte
	if address-uintptr(unsafe.Pointer(&top)) >= largestStack {
		return false
	}
	object, _, _ := findObject(address, 0, 0)
	return object == 0
}

//go:nosplit
func pointer(address uintptr) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&address)) }

// findObject returns the heap object that holds p, or 0. The runtime promises to keep it.
//
//go:linkname findObject runtime.findObject
func findObject(p, refBase, refOffset uintptr) (base uintptr, span unsafe.Pointer, index uintptr)
