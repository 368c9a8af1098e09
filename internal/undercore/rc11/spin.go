package rc11

import (
	"fmt"
	"slices"
	"unsafe"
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
// A loop that writes in each round cannot be cut without loss, because others can count
// the rounds. After a few its thread turns fair: it goes last, and reads only the latest
// writes. The search is then incomplete.

const (
	busyRounds   = 6     // rounds of a loop that writes, before its thread turns fair
	busyEvents   = 1_000 // the same for a loop that never pauses
	maxFairTurns = 200   // after which a run that others cover is dropped
)

type spinState struct {
	paused    bool  // since the last operation
	idle      probe // of the pauses and plain reads since then
	quietFrom int   // events[quietFrom:] changed nothing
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
	probe     probe
	known     bool // to be endless, so that it is set aside at once
	counts    bool // see endless
	setAside  bool
	recheckAt int // the number of events when it was last given a chance to end
}

// An endless loop is one that outlasted its probe.
type endless struct {
	at     Position
	counts bool // its rounds, so it may only be very long
}

// Pause marks the end of a round of a spin loop.
func (t *Thread) Pause() {
	t.checkUnderway()
	t.paused = true
	t.idleStep()
}

// idleStep sets aside a thread that keeps coming to the checker and makes no operation.
func (t *Thread) idleStep() {
	var top uint32
	t.x.watch.stir()
	if t.idle.step() && t.idle.outlasted(t, unsafe.Pointer(&top)) {
		t.loop = loop{node: -1, setAside: true, counts: t.idle.counts, recheckAt: t.loop.recheckAt}
		t.idle.steps, t.state = 0, spinning
		t.awaitTurn()
	}
}

// repeated returns the event that the pending operation repeats, or nil if the
// operation is to be carried out. top is in the caller's stack frame.
func (t *Thread) repeated(top unsafe.Pointer) *event {
	l := &t.loop
	if l.round == nil && (l.setAside || t.inFiniteLoop() || !t.findLoop()) {
		t.leaveLoop()
		return nil
	}
	i := slices.IndexFunc(l.round, t.repeats)
	if i < 0 {
		t.leaveLoop()
		return nil
	}
	if l.known || l.probe.step() && l.probe.outlasted(t, top) {
		t.setAside()
		if l.outdated() {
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
		e = endless{t.origin().Position, l.probe.counts}
		x.report.endless[l.key], x.report.endless[loopKey{sites: l.key.sites}] = e, e
		x.end(repeat)
	}
	l.setAside, l.counts, t.state = true, e.counts, spinning
	t.awaitTurn()
	l.known, l.probe.steps = false, 0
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
	if e.from == nil {
		return true
	}
	old := e.from.value
	return o.updates(old) == e.writes && (!e.writes || o.result(old) == old)
}

// findLoop starts a probe if the thread's last events are one round twice over, and
// the pending operation begins a third.
func (t *Thread) findLoop() bool {
	if t.site == 0 {
		return false
	}
	quiet := t.events[t.quietFrom:]
	for n, end := 1, len(quiet); 2*n <= end; n++ {
		round := quiet[end-n:]
		if !t.repeats(round[0]) || !slices.EqualFunc(quiet[end-2*n:end-n], round, sameStep) {
			continue
		}
		l := loop{round: round, node: -1}
		pauses := t.paused
		for i, e := range round {
			l.key.add(e)
			pauses = pauses || i > 0 && e.paused
			if slices.ContainsFunc(round[:i], e.disagreesWith) {
				return false
			}
		}
		if !pauses || t.x.everyRound {
			l.node = t.x.path.depth
			if n := t.x.path.arrive(t.tag()); n != nil {
				n.options = append(n.options, option{place: 0})
				if t.x.path.script != nil {
					n.offer(dontProbe)
				}
			}
			if t.choose() == dontProbe {
				t.finite = round
				continue
			}
		}
		_, l.known = t.x.report.endless[l.key]
		_, knownOnOtherValues := t.x.report.endless[loopKey{sites: l.key.sites}]
		l.probe.quick = knownOnOtherValues || t.x.Random > 0
		t.loop = l
		return true
	}
	return false
}

var dontProbe = option{place: 1}

// A loopKey names a round. It includes the small values read, since a loop may give up on
// one state and wait for ever on another. A large one may be an address, which differs
// from run to run. No round has 0 for values, which stands for any.
type loopKey struct{ sites, values uint64 }

func (k *loopKey) add(e *event) {
	k.sites, k.values = k.sites*31+uint64(e.site), k.values*33|1
	if e.from != nil {
		k.values += 2 * min(e.from.value.Lo, 15)
	}
}

func sameStep(a, b *event) bool {
	return a.site == b.site && a.loc == b.loc && a.key == b.key && a.kind == b.kind && !a.disagreesWith(b)
}

func (e *event) disagreesWith(other *event) bool {
	return e.loc != nil && e.loc == other.loc && e.from.value != other.from.value
}

// leaveLoop is called when the thread does something that is not part of its loop.
func (t *Thread) leaveLoop() {
	x, l := t.x, &t.loop
	switch {
	case l.setAside:
		x.miss("a spin loop was ended by something that does not go through core")
	case l.round == nil:
		return
	case l.node >= 0:
		n := &x.path.nodes[l.node]
		n.offer(dontProbe)
		n.taken = 1
		x.end(repeat)
		t.checkUnderway()
	default:
		x.cutSpin = l.round[0].site
		t.traceSkippedRounds()
	}
	*l = loop{}
}

// outdated reports whether another round would, in the end, read something new.
func (l *loop) outdated() bool {
	return slices.ContainsFunc(l.round, func(e *event) bool {
		return e.from != nil && e.from.value != e.loc.latest().value
	})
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

// considerFairness turns the thread fair in a loop that writes, and back when it has left.
func (t *Thread) considerFairness() {
	x := t.x
	if t.site == 0 || x.Random > 0 || !t.paused && !t.fair && len(t.events) < busyEvents {
		return
	}
	rounds, wrote := 0, false
	for i := t.quietFrom - 1; i >= 0 && rounds < busyRounds; i-- {
		e := t.events[i]
		if wrote = wrote || e.changes(); wrote && e.site == t.site {
			rounds, wrote = rounds+1, false
		}
	}
	if !t.fair && rounds == busyRounds && !x.cutBusyLoop {
		x.cutBusyLoop = true
		x.miss(fmt.Sprintf("it cut short a loop that writes in each round, at %v", t.origin().Position))
	}
	if t.fair = rounds == busyRounds || t.fair && rounds > 0; t.fair {
		if t.paused || len(t.events)%100 == 0 {
			t.fairSince = x.events.used
			x.fairTurns++
		}
	}
}

// pickFair returns the fair thread that gave way longest ago.
func (x *execution) pickFair() (oldest *Thread) {
	for _, t := range x.threads {
		if t.fair && t.runnable() && (oldest == nil || t.fairSince < oldest.fairSince) {
			oldest = t
		}
	}
	return oldest
}
