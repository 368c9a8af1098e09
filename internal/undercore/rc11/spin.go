package rc11

import (
	"fmt"
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/probe"
)

// A thread that has twice made the same round of operations, from the same places in
// the source, reading the same values and changing nothing, may be spinning. To find
// out, it is probed: it runs on alone, and each operation repeats its earlier result.
//
//   - If it goes on repeating, the loop is endless and the thread is set aside. Whatever
//     it could do after reading something new, it does in the run in which the second
//     round read that. If nothing new ever comes, it is a livelock.
//   - If it leaves a loop that does not pause, each round may matter. The run is dropped
//     for one that does not probe here.
//   - If it leaves a loop that pauses, that was a bounded spin. Its middle rounds are
//     skipped, and left for a second search that may not finish (search.go).
//
// The source can show that a failed round of a simple loop leaves no trace (an await). Such
// a thread is set aside after one round, so that the values it rejects do not multiply the
// executions. A round may also take locks, if it releases them and ordinary writes are watched.

type spinState struct {
	paused    bool        // since the last operation
	pausedAt  *origin     // by Pause
	idle      probe.Probe // of the pauses and plain reads since then
	quietFrom int         // events[quietFrom:] changed nothing
	loop      loop
	finite    []*event // a round that it is repeating, in a loop that a probe has seen end
	fair      bool
	fairSince int // when it last gave way
}

// A loop is a round that a thread is repeating.
type loop struct {
	round     []*event
	key       loopKey
	node      int // the choice to probe, or -1 if the loop's middle rounds may be skipped
	probe     probe.Probe
	finding   probe.Finding
	known     bool // to be endless, so that it is set aside at once
	steps     bool // the round has some
	setAside  bool
	recheckAt int // the number of events when it was last given a chance to end
}

// An endless loop is one that outlasted its probe.
type endless struct {
	at      Position
	finding probe.Finding
}

// Pause marks the end of a round of a spin loop.
func (t *Thread) Pause() {
	t.checkUnderway()
	t.checkInterrupted()
	t.paused, t.pausedAt = true, t.origin()
	t.idleStep()
}

// idleStep sets aside a thread that keeps coming to the checker and makes no operation.
func (t *Thread) idleStep() {
	var top uint32
	t.x.watch.Stir()
	if t.idle.Step() && t.idle.Outlasted(t.id, t.site, unsafe.Pointer(&top)) {
		t.loop = loop{node: -1, setAside: true, finding: t.idle.Finding, recheckAt: t.loop.recheckAt}
		t.idle.Restart()
		t.state, t.asleepAt = spinning, t.x.events.used
		t.awaitTurn()
	}
}

// repeated returns the event that the pending operation repeats, or nil if the
// operation is to be carried out. top is in the caller's stack frame.
func (t *Thread) repeated(top unsafe.Pointer) *event {
	l := &t.loop
	if l.round == nil && (l.setAside || t.inFiniteLoop() || !t.findAwait() && !t.findLoop()) {
		t.leaveLoop()
		return nil
	}
	i := slices.IndexFunc(l.round, t.repeats)
	if i < 0 {
		t.leaveLoop()
		return nil
	}
	if l.known || l.probe.Step() && (i == 0 || !l.steps) && l.probe.Outlasted(t.id, t.site, top) {
		t.setAside()
		if t.stirred() {
			t.loop, t.quietFrom = loop{}, len(t.events)
			return nil
		}
	}
	return l.round[i]
}

// setAside suspends a thread in an endless loop.
func (t *Thread) setAside() {
	x, l := t.x, &t.loop
	e, known := x.report.endless[l.key]
	if !known { // the probe has run the loop's own counters up, so start again without it
		e = endless{t.origin().Position, l.probe.Finding}
		x.report.endless[l.key], x.report.endless[loopKey{sites: l.key.sites}] = e, e
		x.end(repeat)
	}
	l.setAside, l.finding, t.state, t.asleepAt = true, e.finding, spinning, x.events.used
	x.spinners++
	x.dropIfOutrun()
	t.awaitTurn()
	x.spinners--
	l.known = false
	l.probe.Restart()
}

// dropIfOutrun ends a run early if a spinner's last read has been overwritten. Whatever the
// other threads could still do, they do in the run in which that read came later.
func (x *execution) dropIfOutrun() {
	if x.strategy != exhaustive || x.cutBusyLoop {
		return
	}
	for _, t := range x.threads {
		round := t.loop.round
		if t.state != spinning || round == nil || t.loop.steps || t.accessedAt > round[0].index || t.overslept() {
			continue // a plain access in the round may yet turn out to race
		}
		if round[len(round)-1].overwritten() {
			x.end(redundant)
		}
	}
}

// An await is what the source says of the loop around a site.
type await struct {
	ok    bool
	pause int  // the line of the call that ends a round
	sure  bool // the site can follow itself only by way of a failed round
}

// findAwait reports whether the pending operation is a new round of an await, and if so
// marks the loop as endless.
func (t *Thread) findAwait() bool {
	x, last := t.x, t.events[len(t.events)-1]
	if last.site != t.site || t.quietFrom == len(t.events) || last.from == nil || x.Source == nil || !t.repeats(last) {
		return false
	}
	o := t.origin()
	if o.await == nil {
		o.await = x.readAwait(o)
	}
	p := t.pausedAt
	if pausedInLoop := p != nil && p.File == o.File && p.Line == o.await.pause && p.Path == o.Path; !o.await.ok || !o.await.sure && !pausedInLoop {
		return false
	}
	t.loop = loop{round: t.events[len(t.events)-1:], node: -1, known: true}
	t.loop.key.add(last)
	if _, known := x.report.endless[t.loop.key]; !known {
		x.report.endless[t.loop.key] = endless{at: o.Position}
	}
	return true
}

// readAwait must be called with o on the stack.
func (x *execution) readAwait(o *origin) *await {
	a := new(await)
	if a.pause, a.sure, a.ok = x.Source.Awaits(o.File, o.Line, o.Method); a.ok && a.sure {
		stack, loops := callers.Program(), 0
		for _, f := range stack.Frames {
			loops += x.Source.Loops(f.File, f.Line)
		}
		a.sure = loops == 1 && !stack.Gaps
	}
	return a
}

// inFiniteLoop reports whether the thread is still doing what it did in a probe that
// came to an end. Another probe would show nothing new.
func (t *Thread) inFiniteLoop() bool {
	if t.finite == nil {
		return false
	}
	last := t.events[len(t.events)-1]
	if !slices.ContainsFunc(t.finite, t.repeats) || !slices.ContainsFunc(t.finite, func(e *event) bool { return sameStep(e, last) }) {
		t.finite = nil
	}
	return t.finite != nil
}

// repeats reports whether the pending operation would do just what e did.
func (t *Thread) repeats(e *event) bool {
	o := &t.op
	if e.site != t.site || e.loc != o.loc || e.key != o.key || o.kind == Store || o.kind >= spawn {
		return false
	}
	if o.kind == step {
		return e.step != nil && e.step.digest == t.digest() && !t.effect
	}
	if e.from == nil {
		return true
	}
	old := e.from.value
	return o.updates(old) == e.writes && (!e.writes || o.result(old) == old)
}

// digest tells the pending step from others at its site.
func (t *Thread) digest() uint64 {
	sum := t.looked
	for _, o := range t.objects {
		sum = (sum*31+uint64(uintptr(o.key)))*0x9e3779b97f4a7c15 + o.State
	}
	return sum
}

// outline is the part of the digest that is the same in each run.
func (t *Thread) outline() uint64 {
	sum := t.looked
	for _, o := range t.objects {
		sum = sum*31 + min(o.State, 15)
	}
	return sum
}

// findLoop starts a probe if the thread's last events are one round twice over, and
// the pending operation begins a third.
func (t *Thread) findLoop() bool {
	if t.site == 0 {
		return false
	}
	quiet := t.events[t.quietFrom:]
	for n, end := 1, len(quiet); 2*n <= end && n <= longestRound; n++ {
		round := quiet[end-n:]
		if !t.repeats(round[0]) || !slices.EqualFunc(quiet[end-2*n:end-n], round, sameStep) {
			continue
		}
		l := loop{round: round, node: -1}
		pauses, holds := t.paused, 0
		for i, e := range round {
			l.key.add(e)
			pauses = pauses || i > 0 && e.paused
			if slices.ContainsFunc(round[:i], e.disagreesWith) {
				return false
			}
			if e.step != nil {
				if l.steps, holds = true, holds+e.step.holds; holds < 0 {
					return false // it must not be set aside with the lock
				}
			}
		}
		if holds != 0 {
			return false
		}
		if !pauses || t.x.everyRound || l.steps {
			l.node = t.x.path.Depth
			if n := t.x.path.Arrive(t.tag()); n != nil {
				n.Add(choice.Option{})
				if t.x.path.Script != nil {
					n.Offer(dontProbe)
				}
			}
			if t.choose() == dontProbe {
				t.finite = round
				continue
			}
		}
		_, l.known = t.x.report.endless[l.key]
		_, knownOnOtherValues := t.x.report.endless[loopKey{sites: l.key.sites}]
		l.probe.Quick = knownOnOtherValues || t.x.Random > 0
		t.loop = l
		return true
	}
	return false
}

// longestRound keeps a long run of reads from taking quadratic time.
const longestRound = 500

var dontProbe = choice.Option{Pick: 1}

// A loopKey names a round. It includes the small values read, since a loop may give up on
// one state and wait for ever on another. A large one may be an address, which differs
// from run to run. No round has 0 for values, which stands for any.
type loopKey struct{ sites, values uint64 }

func (k *loopKey) add(e *event) {
	k.sites, k.values = k.sites*31+uint64(e.site), k.values*33|1
	if e.from != nil {
		k.values += 2 * min(e.from.value.Lo, 15)
	} else if e.step != nil {
		k.values += 2 * e.step.outline
	}
}

func sameStep(a, b *event) bool {
	return a.site == b.site && a.loc == b.loc && a.key == b.key && a.kind == b.kind && !a.disagreesWith(b) &&
		(a.step == nil || a.step.digest == b.step.digest)
}

func (e *event) disagreesWith(other *event) bool {
	return e.loc != nil && e.loc == other.loc && e.from.value != other.from.value
}

// leaveLoop is called when the thread does something that is not part of its loop.
func (t *Thread) leaveLoop() {
	x, l := t.x, &t.loop
	switch {
	case l.setAside:
		if installed == nil {
			x.miss("a spin loop was ended by something that does not go through core")
		} else {
			x.miss(fmt.Sprintf("a loop near %v went on after it had been taken for a spin", t.Where()))
		}
		if l.steps { // the probe has taken locks that the execution does not have
			x.end(redundant)
			t.unwind()
		}
	case l.round == nil:
		return
	case l.node >= 0:
		n := &x.path.Nodes[l.node]
		n.Offer(dontProbe)
		n.Taken = 1
		x.end(repeat)
		t.checkUnderway()
	default:
		x.cutSpin = l.round[0].site
		t.traceSkippedRounds()
	}
	*l = loop{}
}

// outdated reports whether another round would, in the end, read something new.
func (t *Thread) outdated() bool {
	return slices.ContainsFunc(t.loop.round, func(e *event) bool {
		return e.overwritten() || e.step != nil && slices.ContainsFunc(e.step.uses, t.x.disturbed)
	})
}

// stirred reports whether a spinner may have something to read, if only for a moment.
func (t *Thread) stirred() bool {
	return t.outdated() || t.overslept() && slices.ContainsFunc(t.loop.round, func(e *event) bool {
		return e.loc != nil && e.loc.newest > t.x.settled
	})
}

// overwritten reports whether e read a value that is no longer the latest.
func (e *event) overwritten() bool { return e.from != nil && e.from.value != e.loc.latest().value }

// disturbed reports whether another thread has written an object since u. Under a lock it
// may have changed anything, unless it was only spinning too.
func (x *execution) disturbed(u use) bool {
	for _, later := range slices.Backward(u.object.uses) {
		if later.event.id <= u.event.id {
			break
		}
		other := x.threads[later.event.thread]
		round := other.loop.round
		spun := other.state == spinning && round != nil && later.event.index+uint32(len(round)) >= round[0].index
		if other.id != u.event.thread && later.effect != Reads && later.effect.conflicts(u.effect) && !spun {
			return true
		}
	}
	return false
}

// pickSpinner gives each spinner a last probe before it is called a livelock, in case
// it is watching something that the model cannot see.
func (x *execution) pickSpinner() *Thread {
	for _, t := range x.threads {
		if t.state == spinning && t.loop.recheckAt != x.events.used {
			t.loop.recheckAt = x.events.used
			return t
		}
	}
	return nil
}
