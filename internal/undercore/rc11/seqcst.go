package rc11

import "math"

// RC11 asks that psc have no cycle, where Esc is the SeqCst events and Fsc the fences
// among them:
//
//	scb = sb ∪ sb|≠loc;hb;sb|≠loc ∪ hb|loc ∪ mo ∪ rb
//	psc = ([Esc] ∪ [Fsc];hb?); scb; ([Esc] ∪ hb?;[Fsc]) ∪ [Fsc]; (hb ∪ hb;eco;hb); [Fsc]
//
// This file computes single edges on demand from the events' clocks. A Light fence
// has edges only to and from Heavy ones. A step (step.go) is ordered by hb, and by the
// other steps that it conflicts with.

// A mark is an event's state in the search for a cycle.
type mark uint8

const (
	unvisited mark = iota
	onStack
	finished
)

// closesCycle reports whether the newest event, an access, has put a cycle in psc.
// Any new edge that leads back into the older graph starts at e or at a fence before it.
func (x *execution) closesCycle(e *event) bool {
	for _, s := range x.seqCst {
		s.mark = unvisited
	}
	for _, s := range x.seqCst {
		if (s == e || s.kind == Fence && s.in(&e.hb)) && s.mark == unvisited && x.reachesStack(s) {
			return true
		}
	}
	return false
}

func (x *execution) reachesStack(a *event) bool {
	if x.interrupted.Load() {
		return true // the answer will not be used
	}
	a.mark = onStack
	for _, b := range x.seqCst {
		if b != a && b.mark != finished && x.psc(a, b) && (b.mark == onStack || x.reachesStack(b)) {
			return true
		}
	}
	a.mark = finished
	return false
}

func (x *execution) psc(a, b *event) bool {
	switch {
	case a.order == Light && b.order != Heavy, b.order == Light && a.order != Heavy:
		return false
	case a.thread == b.thread && a.index < b.index:
		return true
	case a.step != nil || b.step != nil:
		return a.in(&b.hb) || a.step != nil && b.step != nil && a.precedes(b)
	case a.kind == Fence && b.kind == Fence:
		return a.in(&b.hb) || x.coherenceBetween(a, b)
	case a.kind == Fence:
		return x.fenceBeforeAccess(a, b)
	case b.kind == Fence:
		return x.accessBeforeFence(a, b)
	case a.loc == b.loc:
		return sameLocationBefore(a, b)
	case !a.in(&b.hb):
		return false
	}
	after, before := x.elsewhere(a, +1), x.elsewhere(b, -1)
	return after != nil && before != nil && after.in(&before.hb)
}

// elsewhere returns the event nearest to e in program order, in the given direction,
// that is not on e's location.
func (x *execution) elsewhere(e *event, step int) *event {
	events := x.threads[e.thread].events
	for i := int(e.index) - 1 + step; 0 <= i && i < len(events); i += step {
		if events[i].loc != e.loc {
			return events[i]
		}
	}
	return nil
}

// rank orders the accesses to one location as eco does.
func (e *event) rank() int {
	if e.writes {
		return 2 * e.position
	}
	return 2*e.from.position + 1
}

// sameLocationBefore is hb|loc ∪ mo ∪ rb. It includes the rest of scb, which implies hb.
func sameLocationBefore(a, b *event) bool {
	return a != b && a.in(&b.hb) || b.writes && a.rank() < b.rank()
}

func (x *execution) fenceBeforeAccess(f, b *event) bool {
	if previous := x.threads[b.thread].events[b.index-2]; f.in(&previous.hb) { // each thread has a start event
		return true
	}
	for _, a := range b.loc.accesses {
		if f.in(&a.hb) && sameLocationBefore(a, b) {
			return true
		}
	}
	return false
}

func (x *execution) accessBeforeFence(a, f *event) bool {
	if f.hb.At(a.thread) > a.index {
		return true
	}
	for _, b := range a.loc.accesses {
		if b.in(&f.hb) && sameLocationBefore(a, b) {
			return true
		}
	}
	return false
}

// coherenceBetween is hb;eco;hb.
func (x *execution) coherenceBetween(f, g *event) bool {
	for _, l := range x.locations.inUse() {
		firstAfterF, lastBeforeG := math.MaxInt, 0
		for _, e := range l.accesses {
			if f.in(&e.hb) {
				firstAfterF = min(firstAfterF, e.rank())
			}
			if e.in(&g.hb) {
				lastBeforeG = max(lastBeforeG, e.rank())
			}
		}
		if firstAfterF < lastBeforeG {
			return true
		}
	}
	return false
}

// Most ordinary programs have no weaker order. psc is then the union of program order,
// reads-from, mo and rb, and one clock settles all the options of an access.

// allSeqCst reports whether that holds with the pending access.
func (t *Thread) allSeqCst() bool {
	return !t.x.weak && t.op.order == SeqCst && (t.op.kind != CompareExchange || t.op.failure == SeqCst)
}

// predecessors returns the events that come before the pending access in every SeqCst order.
// The access may follow any write that is not overwritten among them.
func (t *Thread) predecessors() Clock {
	before := t.causes
	for grew := true; grew; {
		grew = false
		for _, l := range t.x.locations.inUse() {
			newest := 2 * l.floor(&before)
			for _, e := range l.accesses {
				if e.rank() < newest && !e.in(&before) {
					before.Join(&e.causes)
					grew = true
				}
			}
		}
	}
	return before
}
