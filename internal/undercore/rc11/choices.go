package rc11

import "slices"

// The exhaustive search builds each graph once: a read that is postponed may later
// read only writes made since.
//
// Postponing a read is pointless unless a write to its location can come without
// depending on it. So that option is added only when such a write shows up, in a run
// in which the read took the latest write (offerPostponement). One always does, if
// it can: reading the latest write is consistent with whatever else the other threads
// do up to their next write to that location.

// access carries out the thread's pending access, or postpones it and returns nil.
func (t *Thread) access() *event {
	x := t.x
	node := x.path.depth
	if n := x.path.arrive(t.tag()); n != nil {
		t.origin()
		t.listOptions(n)
		t.checkInterrupted()
	}
	opt := t.choose()
	if opt.place == postpone {
		t.state, t.postponedAt = postponed, x.events.used+1
		return nil
	}
	if int(opt.place) >= len(t.op.loc.writes) {
		t.diverge()
	}
	e := t.link(opt)
	e.node = node
	t.adopt(e)
	return e
}

// listOptions lists the ways to carry out the pending access, latest write first.
func (t *Thread) listOptions(n *node) {
	x, o, l := t.x, &t.op, t.op.loc
	last, floor := len(l.writes)-1, t.floor()
	if t.fair || x.strategy != exhaustive && o.kind == lock {
		floor = last
	}
	for place := last; place >= floor && !x.interrupted.Load(); place-- {
		w := l.writes[place]
		if w.id < t.postponedAt {
			continue
		}
		opt := option{place: int32(place), costly: place < last}
		updates := o.updates(w.value)
		if (updates && w.update == nil || !updates && o.kind != lock) && t.allows(opt) {
			n.options = append(n.options, opt)
		}
		opt.spurious, opt.costly = true, true
		switch {
		case !o.weak || !updates:
		case x.spurious >= x.Spurious:
			x.report.spuriousCut = true
		case t.allows(opt):
			n.options = append(n.options, opt)
		}
	}
	if x.strategy != exhaustive {
		return
	}
	if o.reads() && (len(n.options) == 0 || int(n.options[0].place) != last) {
		n.offer(option{place: postpone})
	}
	n.closed = t.fair
	if o.kind != Load {
		t.offerPostponement(floor)
	}
}

// floor is the place of the oldest write that the pending access may read or follow.
func (t *Thread) floor() int {
	floor := t.op.loc.floor(&t.hb)
	if t.wokenBy != nil {
		floor = max(floor, t.op.loc.floor(&t.wokenBy.hb))
	}
	return floor
}

// allows reports whether the SeqCst events still have a total order after opt. An
// access at the end of modification order has no edge out of it, so it is always allowed.
func (t *Thread) allows(opt option) bool {
	if len(t.x.seqCst) == 0 || int(opt.place) == len(t.op.loc.writes)-1 {
		return true
	}
	e := t.link(opt)
	cycle := t.x.closesCycle(e)
	t.unlink(e)
	return !cycle
}

// offerPostponement lets each earlier read wait for the pending write, if that write
// could have been made without it.
func (t *Thread) offerPostponement(floor int) {
	for _, r := range t.op.loc.accesses {
		switch {
		case r.from == nil || r.thread == t.id:
		case t.causes.has(r):
			t.considerLoadBuffering(r)
		case t.couldWriteBefore(r, floor):
			t.x.path.nodes[r.node].offer(option{place: postpone})
		}
	}
}

// considerLoadBuffering owns up to a load that leads to the pending write with nothing
// to order the two. RC11 never lets it read that write, but C++ may.
func (t *Thread) considerLoadBuffering(r *event) {
	x, l := t.x, t.op.loc
	if x.report.LoadBuffering != (Position{}) || r.writes || r.site == 0 || t.hb.has(r) || !t.op.updates(l.latest().value) {
		return
	}
	// The write follows these in modification order, so coherence keeps r from reading it.
	orderedAfter := func(w *event) bool { return w.hb.has(r) && (t.op.kind != Store || t.causes.has(w)) }
	if !slices.ContainsFunc(l.writes, orderedAfter) {
		x.report.LoadBuffering = x.where(r.site)
	}
}

func (t *Thread) couldWriteBefore(r *event, floor int) bool {
	if t.op.kind == Store {
		return true
	}
	for _, w := range t.op.loc.writes[floor:] {
		if t.postponedAt <= w.id && w.id < r.id && t.op.updates(w.value) && (w.update == nil || w.update.id >= r.id) {
			return true
		}
	}
	return false
}
