package hazard

import "github.com/fenceline-go/fenceline/core"

// A pile holds the objects that scans found protected. It is a lock-free stack of slices that is
// only ever emptied whole, so it has no ABA problem.
type pile[T any] struct{ top core.Pointer[layer[T]] }

type layer[T any] struct {
	objects []*T
	below   core.Plain[*layer[T]]
}

func (p *pile[T]) add(objects []*T) {
	if len(objects) == 0 {
		return
	}
	for l := (&layer[T]{objects: objects}); ; {
		top := p.top.LoadRelaxed()
		l.below.Set(top)
		if p.top.CompareExchange(&top, l, core.Release, core.Relaxed) { // pairs with the acquire in takeAll
			return
		}
	}
}

// takeAll empties the pile, and returns what it held.
func (p *pile[T]) takeAll() (objects []*T) {
	if p.top.LoadRelaxed() == nil {
		return nil
	}
	for l := p.top.Exchange(nil, core.Acquire); l != nil; l = l.below.Get() { // pairs with the release in add
		objects = append(objects, l.objects...)
	}
	return objects
}
