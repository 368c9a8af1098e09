// Package sync has stand-ins for the standard package's locks that package modelcheck
// understands. Import it in place of sync in code that mixes locks with core's atomics:
//
//	import "github.com/fenceline-go/fenceline/modelcheck/sync"
//
// In a normal build its types are aliases of the standard ones, and it imports nothing
// else, so production code can use it at no cost. Under go tool modelcheck it is not needed.
//
// Under the modelcheck build tag the checker explores each order in which its threads can
// take a lock, knows what each call synchronizes with, and reports a deadlock with a trace.
// A call orders only what the standard package's documentation promises. Outside a
// modelcheck.Test the types work as usual, but no other goroutine may use a value while a
// test does.
//
// There are no stand-ins for Map and Pool.
package sync

import "sync"

// A Locker is a lock that a [Cond] can use.
type Locker = sync.Locker
