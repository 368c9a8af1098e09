package rc11

import (
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/clock"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/shadow"
)

// Channels, locks and the like are modelled outside this package, as Objects. A thread takes
// a Step on some, and then changes them as it likes, since no other thread runs before its
// next operation. A step always sees the latest state. It has a place in the SeqCst order,
// but orders nothing else: the model adds just the edges that Go promises, with Clocks.
//
// The exhaustive search treats a step as it does a read (choices.go). The step may be
// postponed until another that conflicts with it, and is offered that option once such a
// step shows up that could have come first.

// An Object is the state of a channel, a lock or the like in one run.
type Object struct {
	State uint64 // all that decides the Effect of a step
	Data  any    // the rest
	Name  string // for a trace; by default it comes from the source

	key     unsafe.Pointer
	cell    Cell  // that holds a copy of State, if any
	initial Value // of the cell
	uses    []use // in the order of their making
	latest  [kindsOfEffect]struct {
		id     int   // of the last step with this Effect
		causes Clock // of all that had it
	}
}

// A use is one object's part in a step.
type use struct {
	event  *event
	object *Object
	effect Effect
	before uint64 // the object's State
}

// An Effect is what a step does to an object.
type Effect uint8

const (
	Blocks Effect = iota
	Reads
	Writes

	// Raises and Lowers change a count, such as that of the readers in a lock, in such a way
	// that the order among them does not matter. Only Raises can make another step block.
	Raises
	Lowers
	kindsOfEffect
)

// conflicts reports whether the order of two steps on one object matters.
func (e Effect) conflicts(other Effect) bool {
	return e == Writes || other == Writes || (e <= Reads) != (other <= Reads)
}

// A Step is one kind of operation on objects.
type Step struct {
	Verb  string // for a trace, which leaves the step out if this is ""
	Fails string // in place of Verb, if it is not "" and the step only Reads
	Waits string // ends "waits for ever", with %s for the objects: "to receive from %s"

	// Effect says what the step would do to its i-th object in the given State, which may be
	// an earlier one. If it is nil, the step Writes.
	Effect func(i int, state uint64) Effect

	Holds int  // 1 if the step takes a lock, and -1 if it releases one
	Joins bool // like Join, it may wait for a thread that Config.Stop has halted
}

func (s *Step) effect(i int, state uint64) Effect {
	if s.Effect == nil {
		return Writes
	}
	return s.Effect(i, state)
}

// A stepEvent is what an event has if it is a step, or the end of a Park.
type stepEvent struct {
	*Step
	uses    []use
	listed  int // how many of the uses are not by Touch
	waker   *event
	holds   int
	lasting bool // it or its thread has changed something that the next step will not change back

	// These tell the rounds of a loop apart. Only outline is the same in each run.
	digest, outline uint64
}

type stepState struct {
	objects  []*Object // of op
	waits    string
	lastStep *event
	holds    int
	woken    bool
	waker    *event
	wanted   func() bool // by AwaitIdle
}

// Object returns the object that stands for the variable at key, or a new one if key is nil.
// In each run it starts at zero.
func (t *Thread) Object(key unsafe.Pointer) *Object {
	if key == nil {
		o := t.x.nameless.next()
		return o.reset(unsafe.Pointer(o))
	}
	if o := t.x.objects.find(key); o != nil {
		return o
	}
	return t.x.objects.add(key).reset(key)
}

// ObjectIn returns the object whose State is kept in c, so that it can be copied or
// overwritten like any variable. Only Set may change its State.
func (t *Thread) ObjectIn(c Cell) *Object {
	o, now := t.x.objects.find(c.Addr), c.Get()
	if o == nil || o.cell != c || o.State != now.Lo {
		o = t.x.objects.add(c.Addr).reset(c.Addr)
		o.cell, o.initial, o.State = c, now, now.Lo
	}
	return o
}

// Set changes the State of an object from ObjectIn.
func (o *Object) Set(state uint64) {
	o.State = state
	o.cell.Set(Value{Lo: state})
}

func (o *Object) reset(key unsafe.Pointer) *Object {
	uses := o.uses[:0]
	*o = Object{}
	o.key, o.uses = key, uses
	return o
}

// Step waits until s does not block on one of the objects, and returns at a moment when
// the caller may carry it out.
func (t *Thread) Step(s *Step, objects ...*Object) {
	t.checkUnderway()
	t.objects, t.waits = append(t.objects[:0], objects...), s.Waits
	t.nameObjects()
	e := t.perform(&operation{kind: step, order: stepOrder, step: s})
	t.holds, t.looked, t.effect = t.holds+e.step.holds, 0, false
}

// blocked reports whether the pending step must wait.
func (t *Thread) blocked() bool {
	for i, o := range t.objects {
		if t.op.step.effect(i, o.State) != Blocks {
			return false
		}
	}
	return true
}

// takeStep carries out the pending step, or postpones it and returns nil.
func (t *Thread) takeStep() *event {
	x := t.x
	node := x.path.Depth
	if x.strategy == exhaustive {
		if n := x.path.Arrive(t.tag()); n != nil {
			t.listStepOptions(n)
		}
		if t.choose() == choice.Postpone {
			t.state, t.postponedAt = postponed, x.events.used+1
			return nil
		}
	}
	e := t.linkStep(t.op.step)
	e.node, e.step.digest, e.step.outline = node, t.digest(), t.outline()
	for i, o := range t.objects {
		effect := max(t.op.step.effect(i, o.State), Reads)
		if t.use(e, o, effect); effect != Reads {
			e.step.holds = t.op.step.Holds
			e.step.lasting = e.step.lasting || e.step.holds == 0 || installed == nil
		}
	}
	e.step.listed = len(e.step.uses)
	t.adopt(e)
	for _, u := range e.step.uses {
		t.publish(u)
	}
	return e
}

func (t *Thread) linkStep(s *Step) *event {
	e := t.link(choice.Option{})
	e.step, t.lastStep = t.x.steps.next(), e
	*e.step = stepEvent{Step: s, uses: e.step.uses[:0], lasting: t.effect}
	return e
}

func (t *Thread) use(e *event, o *Object, effect Effect) {
	e.step.uses = append(e.step.uses, use{e, o, effect, o.State})
	for other := Reads; other < kindsOfEffect; other++ {
		if o.latest[other].id != 0 && effect.conflicts(other) {
			t.causes.Join(&o.latest[other].causes)
		}
	}
}

// publish adds u to its object's history.
func (t *Thread) publish(u use) {
	x, o := t.x, u.object
	if x.strategy == exhaustive && x.path.Depth == len(x.path.Nodes) {
		x.offerForWaiters(u)
	}
	x.report.Shared = x.report.Shared || len(o.uses) > 0 && o.uses[0].event.thread != t.id
	o.uses, o.latest[u.effect].id = append(o.uses, u), u.event.id
	o.latest[u.effect].causes.Join(&t.causes)
	if watching && o.cell.Addr != nil {
		t.note(o.cell.Addr, uintptr(o.cell.Size), u.event.index, t.site, shadow.Atomic)
	}
}

// offerForWaiters lets a new step wait for a postponed one that could go first, and that
// it may be about to block for good.
func (x *execution) offerForWaiters(u use) {
	for _, t := range x.threads {
		if t.state != postponed || t.op.kind != step {
			continue
		}
		i := slices.Index(t.objects, u.object)
		if i < 0 || !t.couldPrecede(i, u) {
			continue
		}
		if blocked := t.blocked(); blocked && u.effect == Raises || !blocked && (len(t.objects) > 1 || t.overtaken()) {
			x.path.Nodes[u.event.node].Offer(choice.Postpone)
		}
	}
}

// Touch makes the thread's last step write one more object. A step that takes a thread out of
// a select must touch all the other channels of that select.
func (t *Thread) Touch(o *Object) {
	t.checkUnderway()
	t.leaveLoop()
	e := t.lastStep
	if t.x.strategy == exhaustive {
		t.offerBefore(o, func(use) bool { return true })
	}
	t.use(e, o, Writes)
	e.step.lasting, e.causes, t.quietFrom = true, t.causes, len(t.events)
	t.publish(e.step.uses[len(e.step.uses)-1])
}

func (t *Thread) listStepOptions(n *choice.Node) {
	if t.origin(); t.blocked() {
		n.Add(choice.Postpone)
	} else {
		n.Add(choice.Option{})
	}
	n.Closed = t.fair
	for i, o := range t.objects {
		t.offerBefore(o, func(u use) bool { return t.couldPrecede(i, u) && t.overtakenWithout(u.event) })
	}
}

// offerBefore lets the earlier steps on o wait, if t could have come to o without them.
func (t *Thread) offerBefore(o *Object, couldPrecede func(use) bool) {
	unseen := false
	for i := range o.latest {
		unseen = unseen || !t.causes.Includes(&o.latest[i].causes)
	}
	for i := len(o.uses) - 1; unseen && i >= 0 && o.uses[i].event.id > t.x.settled; i-- {
		if u := o.uses[i]; u.event.in(&t.causes) {
			unseen = u.effect != Writes
		} else if couldPrecede(u) {
			t.x.path.Nodes[u.event.node].Offer(choice.Postpone)
		}
	}
}

// couldPrecede reports whether the pending step could come just before u on its i-th object,
// and make a difference.
func (t *Thread) couldPrecede(i int, u use) bool {
	effect := t.op.step.effect(i, u.before)
	return effect.conflicts(u.effect) && (effect != Blocks || u.effect == Raises || len(t.objects) > 1)
}

// overtaken reports whether a step that conflicts with the postponed one has been made since.
func (t *Thread) overtaken() bool {
	for i, o := range t.objects {
		effect := t.op.step.effect(i, o.State)
		for other := Reads; other < kindsOfEffect; other++ {
			if o.latest[other].id >= t.postponedAt && effect.conflicts(other) {
				return true
			}
		}
	}
	return false
}

// overtakenWithout reports whether the pending step, if it was postponed, could have been
// overtaken in a run that lacks e.
func (t *Thread) overtakenWithout(e *event) bool {
	for _, o := range t.objects {
		for i := len(o.uses) - 1; i >= 0 && o.uses[i].event.id >= t.postponedAt; i-- {
			if t.postponedAt == 0 || !e.in(&o.uses[i].event.causes) {
				return true
			}
		}
	}
	return false
}

// precedes reports whether one step must come before another in the SeqCst order.
func (e *event) precedes(later *event) bool {
	for _, u := range e.step.uses {
		for _, v := range later.step.uses {
			if u.object == v.object && u.effect.conflicts(v.effect) {
				return e.id < later.id
			}
		}
	}
	return later.step.waker == e
}

// Park waits for a Wake, which may have come already. The objects only give their names to waits.
func (t *Thread) Park(waits string, on ...*Object) {
	t.checkUnderway()
	t.objects, t.waits = append(t.objects[:0], on...), waits
	t.nameObjects()
	e := t.perform(&operation{kind: park, order: stepOrder})
	e.step = t.x.steps.next()
	*e.step = stepEvent{uses: e.step.uses[:0], waker: t.waker, lasting: true}
	t.woken = false
}

// Wake ends the other thread's Park. It orders nothing.
func (t *Thread) Wake(other *Thread) {
	t.checkUnderway()
	t.leaveLoop()
	other.woken, other.waker = true, t.lastStep
	other.causes.Join(&t.causes)
}

// A Clock is a set of events of one run. The zero value is empty.
type Clock = clock.Clock

// Release adds to c all that happens before the end of the thread's last operation.
func (t *Thread) Release(c *Clock) { c.Join(&t.hb) }

// Acquire makes all that c has happen before whatever the thread does next.
func (t *Thread) Acquire(c *Clock) { t.hb.Join(c) }

// AcquireAll acquires all that every thread has done.
func (t *Thread) AcquireAll() {
	for _, other := range t.x.threads {
		if other != t && other.state != done && other.accessedAt == other.nextIndex() {
			other.seal()
		}
		t.hb.Join(&other.hb)
	}
}

// Causes returns the events without which the thread would not be where it is. They need
// not happen before it.
func (t *Thread) Causes() Clock { return t.causes }

func (t *Thread) followAll() {
	for _, other := range t.x.threads {
		t.causes.Join(&other.causes)
	}
}

// AwaitIdle returns once no other thread can move and wanted, unless it is nil, reports
// true. It orders nothing, but time has passed: no later load misses an earlier write.
func (t *Thread) AwaitIdle(wanted func() bool) {
	t.checkUnderway()
	t.leaveLoop()
	t.op, t.state, t.wanted, t.fair = operation{kind: block}, idling, wanted, false
	t.awaitTurn()
	t.followAll()
	t.x.settled = t.x.events.used
	t.perform(&operation{kind: idle})
}

// pickIdler returns the thread whose AwaitIdle is to end, if any. Daemons come last.
func (x *execution) pickIdler() (daemon *Thread) {
	for _, t := range x.threads {
		if t.state != idling || t.daemon && daemon != nil || t.wanted != nil && !t.wanted() {
			continue
		}
		if !t.daemon {
			return t
		}
		daemon = t
	}
	return daemon
}
