// Package hazard has hazard pointers, from Maged Michael's "Hazard Pointers: Safe Memory
// Reclamation for Lock-Free Objects" (IEEE Transactions on Parallel and Distributed
// Systems, 2004).
//
// A reader uses a [Guard] to announce the one object that it is using. A writer that has
// removed an object from the shared data retires it, and the [Domain] reclaims it once no
// guard announces it.
//
// Use it to recycle or release what the garbage collector cannot, such as a pooled buffer
// or a file, when a reader may stall. Such a reader holds back one object, where with
// package rcu it holds back all. For a reader that walks many objects, rcu is cheaper and
// simpler. If the collector can free the objects, you need neither.
//
// # How it works
//
// A reader loads a pointer from a shared variable, the source, and announces it. Then it
// checks that the source still holds that pointer. From time to time a writer runs a scan:
// it takes retired objects, which have left their sources, and looks for them among the
// announcements. With a fence on each side, either the reader's check fails or the scan
// sees the announcement. The reader's fence is the cheap [core.LightFence], and the scan's
// is the costly [core.HeavyFence], which it needs only once for hundreds of objects.
package hazard

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/reclaim"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Guard protects one object at a time, and can be reused for any number in
// turn. One goroutine at a time may use it. Protect is lock-free and the other
// methods are wait-free. A reader that stalls holds up no other call.
//
// Release every guard. One that is dropped instead is never reused, and the object that it
// protects is never reclaimed: the Domain cannot know that the pointer is out of use.
type Guard[T any] struct {
	hazard core.Pointer[T]
	slot   *reclaim.Slot[Guard[T]] // holds this guard; nil while it is released
	domain *Domain[T]
}

// Acquire returns a guard that protects nothing yet. There is no limit on their number.
// It is lock-free, and usually takes one compare-exchange.
func (d *Domain[T]) Acquire() *Guard[T] {
	slot, _ := d.guards.Take()
	g := &slot.Value
	g.slot, g.domain = slot, d
	return g
}

// Protect loads src and returns the object, which is not reclaimed until the
// guard's next call. It ends the protection of the previous one.
//
// That rests on writers removing an object from src before they retire it. If src is a link
// inside a node, it holds for removed nodes too: a writer must overwrite their links, or they
// would go on pointing at nodes that are retired later. The example of a walk shows how.
func (g *Guard[T]) Protect(src *core.Pointer[T]) *T {
	return inline.Call(func() *T {
		g.mustBeHeld("hazard: Guard.Protect: the guard is not acquired")
		for {
			p := src.LoadRelaxed()
			g.announce(p)
			if src.LoadAcquire() == p { // pairs with the release by which the user published p
				return p
			}
		}
	})
}

// TryProtect is one attempt at Protect. If src changes meanwhile it returns
// false, and the guard protects nothing.
func (g *Guard[T]) TryProtect(src *core.Pointer[T]) (*T, bool) {
	g.mustBeHeld("hazard: Guard.TryProtect: the guard is not acquired")
	p := src.LoadRelaxed()
	g.announce(p)
	if src.LoadAcquire() == p { // pairs with the release by which the user published p
		return p, true
	}
	g.Reset()
	return nil, false
}

// Set protects p, which the caller knows to be safe for the whole call: either it is not yet
// retired, or another guard of the same Domain protects it. That guard is free to move on
// afterwards. Set(nil) is Reset.
//
// It is C++26's reset_protection(p), which allows only the first of those two cases.
func (g *Guard[T]) Set(p *T) {
	g.mustBeHeld("hazard: Guard.Set: the guard is not acquired")
	g.announce(p)
	// A scan reads the guards one by one. It could read this one before the call and the other
	// after it, and see p in neither. So any scan that is reading them must be told.
	if surveys := g.domain.surveys.LoadAcquire(); surveys != nil { // pairs with the release in Domain.changeSurveys
		for _, s := range surveys.Get() {
			s.handOver(p)
		}
	}
}

func (g *Guard[T]) announce(p *T) {
	g.hazard.StoreRelease(p) // ends the last protection; pairs with the acquire in Domain.survey
	core.LightFence()        // pairs with the HeavyFence in Domain.survey
}

// Reset ends the protection, and keeps the guard for further use.
func (g *Guard[T]) Reset() {
	g.mustBeHeld("hazard: Guard.Reset: the guard is not acquired")
	g.hazard.StoreRelease(nil) // pairs with the acquire in Domain.survey
}

// Release ends the protection and gives the guard back. Using it afterwards
// panics, unless Acquire has already handed it out again.
func (g *Guard[T]) Release() {
	g.mustBeHeld("hazard: Guard.Release: the guard is not acquired")
	g.Reset()
	slot := g.slot
	g.slot = nil
	slot.Return(slot.Current())
}

func (g *Guard[T]) mustBeHeld(complaint string) {
	if g.slot == nil {
		panic(complaint)
	}
}
