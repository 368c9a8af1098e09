package rc11

import (
	"slices"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
)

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
	node := x.path.Depth
	if n := x.path.Arrive(t.tag()); n != nil {
		t.origin()
		t.listOptions(n)
		t.checkInterrupted()
	}
	opt := t.choose()
	if opt == choice.Postpone {
		t.state, t.postponedAt = postponed, x.events.used+1
		return nil
	}
	if int(opt.Pick) >= len(t.op.loc.writes) {
		t.diverge()
	}
	e := t.link(opt)
	e.node = node
	t.adopt(e)
	if x.spinners > 0 && e.changes() {
		x.dropIfOutrun()
	}
	return e
}

// listOptions lists the ways to carry out the pending access, latest write first.
func (t *Thread) listOptions(n *choice.Node) {
	x, o, l := t.x, &t.op, t.op.loc
	last, floor := len(l.writes)-1, t.floor()
	coherent := floor
	switch {
	case t.fair || x.strategy != exhaustive && o.kind == lock:
		floor, coherent = last, last
	case floor == last || !t.allSeqCst():
	case x.strategy != exhaustive && x.Budget > 0:
		floor = last // the other thread orders show whatever an older write would
	default:
		floor = max(floor, o.loc.floor(new(t.predecessors())))
	}
	for position := last; position >= floor && !x.interrupted.Load(); position-- {
		w := l.writes[position]
		if w.id < t.postponedAt {
			continue
		}
		opt := choice.Option{Pick: int32(position), Costly: position < last}
		updates := o.updates(w.value)
		if (updates && w.update == nil || !updates && o.kind != lock) && t.allows(opt) {
			n.Add(opt)
		}
		opt.Spurious, opt.Costly = true, true
		switch {
		case !o.weak || !updates:
		case x.spurious >= x.Spurious:
			x.report.spuriousCut = true
		case t.allows(opt):
			n.Add(opt)
		}
	}
	if x.strategy != exhaustive {
		return
	}
	if o.reads() && (len(n.Options) == 0 || int(n.Options[0].Pick) != last) {
		n.Offer(choice.Postpone)
	}
	n.Closed = t.fair
	if o.kind != Load {
		t.offerPostponement(coherent)
	}
}

// floor is the position of the oldest write that the pending access may read or follow.
func (t *Thread) floor() int {
	floor := t.op.loc.floor(&t.hb)
	if t.wokenBy != nil {
		floor = max(floor, t.op.loc.floor(&t.wokenBy.hb))
	}
	if settled := t.x.settled; settled > 0 {
		for i := len(t.op.loc.writes) - 1; i > floor; i-- {
			if t.op.loc.writes[i].id <= settled {
				return i
			}
		}
	}
	return floor
}

// allows reports whether the SeqCst events still have a total order after opt. An
// access at the end of modification order has no edge out of it, so it is always allowed.
func (t *Thread) allows(opt choice.Option) bool {
	if len(t.x.seqCst) == 0 || int(opt.Pick) == len(t.op.loc.writes)-1 || t.allSeqCst() {
		return true
	}
	if t.x.budget.hurried.Load() {
		t.x.miss("it had no time for the stale values that the SeqCst order allows")
		return false
	}
	e := t.link(opt)
	cycle := t.x.closesCycle(e)
	t.unlink(e)
	return !cycle
}

// offerPostponement lets each earlier read wait for the pending write, if that write
// could have been made without it.
func (t *Thread) offerPostponement(floor int) {
	for _, r := range t.unconsidered() {
		switch {
		case r.from == nil || r.thread == t.id || r.id <= t.x.settled:
		case r.in(&t.causes):
			t.considerLoadBuffering(r)
		case t.couldWriteBefore(r, floor):
			t.x.path.Nodes[r.node].Offer(choice.Postpone)
		}
	}
}

// unconsidered returns the accesses to the pending write's location, less those that the
// thread's last write there has dealt with. Without that a long loop takes quadratic time.
func (t *Thread) unconsidered() []*event {
	const few = 64
	l := t.op.loc
	if len(l.accesses) > few && !l.reordered {
		for i, e := range slices.Backward(l.accesses) {
			if e.thread == t.id && e.writes && (e.kind == Store || t.op.kind != Store) {
				return l.accesses[i:]
			}
		}
	}
	return l.accesses
}

// considerLoadBuffering owns up to a load that leads to the pending write with nothing
// to order the two. RC11 never lets it read that write, but C++ may.
func (t *Thread) considerLoadBuffering(r *event) {
	x, l := t.x, t.op.loc
	if x.report.LoadBuffering != (Position{}) || r.writes || r.site == 0 || r.in(&t.hb) || !t.op.updates(l.latest().value) {
		return
	}
	// The write follows these in modification order, so coherence keeps r from reading it.
	orderedAfter := func(w *event) bool { return r.in(&w.hb) && (t.op.kind != Store || w.in(&t.causes)) }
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
