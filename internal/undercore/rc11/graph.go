package rc11

import (
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/shadow"
)

// An operation is what a thread asks to do next.
type operation struct {
	kind           Kind
	order, failure Order
	weak           bool
	loc            *location
	operand        Value
	expected       Value          // of a compare-exchange or a lock
	rule           *Transition    // or else, what decides whether they write, and what
	key            unsafe.Pointer // of a wait, a notification or a Transition
	step           *Step
	other          *Thread // spawned or joined
}

func (o *operation) reads() bool    { return o.loc != nil && o.kind != Store || o.kind == step }
func (o *operation) compares() bool { return o.kind == CompareExchange || o.kind == lock }

// updates reports whether o would write after reading old.
func (o *operation) updates(old Value) bool {
	if o.rule != nil {
		_, ok := o.rule.Next(old.Lo)
		return ok
	}
	return o.kind != Load && (!o.compares() || old == o.expected)
}

// result returns what o would write over old.
func (o *operation) result(old Value) Value {
	if o.rule != nil {
		next, _ := o.rule.Next(old.Lo)
		return Value{Lo: next}
	}
	return o.loc.Combine(o.kind, old, o.operand)
}

// An event is an operation that has taken place. A read-modify-write is one event.
type event struct {
	id     int    // from 1, in the order of making; 0 for an initial write
	index  uint32 // from 1, in program order
	kind   Kind
	order  Order
	thread int

	writes   bool
	spurious bool // a weak compare-exchange that failed for no reason
	paused   bool // the thread paused just before it
	claimed  bool // a notifyOne that has woken a thread
	mark     mark

	site     site
	key      unsafe.Pointer
	other    *Thread
	loc      *location
	from     *event // the write that it read
	value    Value  // what it wrote
	position int    // a write's position in loc.writes
	update   *event // the read-modify-write that read it
	step     *stepEvent
	node     int // a read's choice in the search path

	hb      Clock // what happens before it, and itself
	causes  Clock // what reaches it by program order and reads-from, and itself
	message message
}

// A message is what a write passes to those that acquire it.
type message struct {
	released Clock // for any acquire
	light    Clock // released by Light fences, for Heavy ones
	heavy    Clock // released by Heavy fences, for Light ones
}

func (m *message) join(n *message, asymmetric bool) {
	m.released.Join(&n.released)
	if asymmetric {
		m.light.Join(&n.light)
		m.heavy.Join(&n.heavy)
	}
}

// in reports whether c has e.
func (e *event) in(c *Clock) bool { return c.At(e.thread) >= e.index }

// write returns the write that e made, or else the one that it read.
func (e *event) write() *event {
	if e.writes {
		return e
	}
	return e.from
}

// changes reports whether e may have changed something for good.
func (e *event) changes() bool {
	return e.writes && (e.from == nil || e.from.value != e.value) || e.step != nil && e.step.lasting
}

// link adds the thread's pending operation to the graph, reading from or following
// the write that opt names. Until adopt, unlink can take it back.
func (t *Thread) link(opt choice.Option) *event {
	x, o := t.x, &t.op
	e := x.events.next()
	*e = event{}
	e.id, e.thread, e.index = x.events.used, t.id, t.nextIndex()
	e.kind, e.order, e.site, e.paused = o.kind, o.order, t.site, t.paused
	e.key, e.other, e.loc, e.hb = o.key, o.other, o.loc, t.hb
	e.hb.Set(t.id, e.index)
	if l := o.loc; l != nil {
		prior := l.writes[opt.Pick]
		e.spurious = opt.Spurious
		e.writes = o.updates(prior.value) && !opt.Spurious
		if o.kind == CompareExchange && !e.writes {
			e.kind, e.order = FailedCompareExchange, o.failure
		}
		if o.reads() {
			e.from = prior
			if e.order.acquires() {
				e.hb.Join(&prior.message.released)
			}
		}
		if e.writes {
			e.value = o.result(prior.value)
			l.writes = slices.Insert(l.writes, prior.position+1, e)
			l.renumber(prior.position + 1)
		}
		l.accesses = append(l.accesses, e)
	}
	t.events = append(t.events, e)
	if e.order.total() {
		x.seqCst = append(x.seqCst, e)
	}
	return e
}

func (t *Thread) unlink(e *event) {
	x, l := t.x, e.loc
	if e.order.total() {
		x.seqCst = x.seqCst[:len(x.seqCst)-1]
	}
	t.events = t.events[:len(t.events)-1]
	l.accesses = l.accesses[:len(l.accesses)-1]
	if e.writes {
		l.writes = slices.Delete(l.writes, e.position, e.position+1)
		l.renumber(e.position)
	}
	x.events.used--
}

func (l *location) renumber(from int) {
	for i := from; i < len(l.writes); i++ {
		l.writes[i].position = i
	}
}

// adopt makes a linked event final, and works out what it synchronizes with.
func (t *Thread) adopt(e *event) {
	t.causes.Set(t.id, e.index)
	switch {
	case e.loc != nil:
		t.adoptAccess(e)
	case e.kind == Fence:
		t.adoptFence(e)
	case e.kind == join:
		e.hb.Join(&e.other.hb)
		t.causes.Join(&e.other.causes)
	}
	t.hb, e.causes = e.hb, t.causes
	if e.changes() || e.spurious || e.kind >= spawn {
		t.quietFrom = len(t.events)
	}
	t.x.sitesSum += uint64(e.site)
	if t.x.tracer != nil {
		t.traceEvent(e)
	}
	if watching && e.loc != nil && !t.x.alone {
		kind := shadow.Atomic
		if e.writes {
			kind |= shadow.Write
		}
		t.note(e.loc.Addr, uintptr(e.loc.Size), e.index, e.site, kind)
	}
}

func (t *Thread) adoptAccess(e *event) {
	x, l := t.x, e.loc
	if e.from != nil {
		t.causes.Join(&e.from.causes)
		if e.order != NonAtomic {
			t.unfenced.join(&e.from.message, x.asymmetric)
		}
	}
	if e.writes {
		if e.order != NonAtomic {
			e.message = t.fenced
		}
		if e.order.releases() {
			e.message.released = e.hb
		}
		if e.from != nil { // in C++20 only a read-modify-write continues a release sequence
			e.from.update = e
			e.message.join(&e.from.message, x.asymmetric)
		}
		l.newest, l.reordered = e.id, l.reordered || e != l.latest()
		l.Set(l.latest().value)
	}
	if x.weak = x.weak || e.order != SeqCst; e.spurious {
		x.spurious++
	}
	if l.nonAtomic = l.nonAtomic || e.order == NonAtomic; l.nonAtomic {
		x.racy = x.racy || slices.ContainsFunc(l.accesses, e.racesWith)
	}
}

func (e *event) racesWith(earlier *event) bool {
	return (e.writes || earlier.writes) && (e.order == NonAtomic || earlier.order == NonAtomic) && !earlier.in(&e.hb)
}

func (t *Thread) adoptFence(e *event) {
	if e.order.acquires() {
		e.hb.Join(&t.unfenced.released)
	}
	switch e.order {
	case Light:
		e.hb.Join(&t.unfenced.heavy)
		t.fenced.light, t.x.asymmetric = e.hb, true
	case Heavy:
		e.hb.Join(&t.unfenced.light)
		t.fenced.heavy, t.x.asymmetric = e.hb, true
	}
	if e.order.releases() {
		t.fenced.released = e.hb
	}
}
