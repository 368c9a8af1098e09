package rc11

import (
	"cmp"
	"slices"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/probe"
)

// pick returns the thread to go next, or nil once the run has its outcome.
func (x *execution) pick(current *Thread) *Thread {
	if x.outcome != underway {
		return nil
	}
	var t *Thread
	if x.strategy == exhaustive {
		t = x.pickByRule(current)
	} else {
		t = x.pickAny(current)
	}
	if t == nil {
		t = x.pickWhenIdle()
	}
	if x.path.Diverged {
		x.fail(x.divergence())
	}
	if x.outcome != underway {
		return nil
	}
	return t
}

func (t *Thread) runnable() bool {
	switch t.state {
	case ready:
		switch t.op.kind {
		case lock, step:
			return t.x.strategy == exhaustive || !t.lockedOut()
		case join:
			return t.op.other.state == done
		case park:
			return t.woken
		}
		return true
	case lingering:
		return !slices.ContainsFunc(t.x.threads[1:], func(other *Thread) bool { return other.state != done && !other.daemon })
	case postponed:
		if t.op.kind == step {
			return !t.blocked() && t.overtaken()
		}
		return t.op.loc.newest >= t.postponedAt
	case spinning:
		return (t.x.strategy == sampling || t.overslept()) && t.stirred()
	case waiting:
		return t.x.strategy == sampling && (t.cancelled() || t.notification() != nil)
	}
	return false
}

func (t *Thread) lockedOut() bool {
	return t.op.kind == lock && !t.op.updates(t.op.loc.latest().value) || t.op.kind == step && t.blocked()
}

// pickByRule puts reads last, so that fewer of them need postponing.
func (x *execution) pickByRule(current *Thread) *Thread {
	var reader *Thread
	if !current.fair && current.runnable() {
		if !current.op.reads() {
			return current
		}
		reader = current
	}
	for _, t := range x.threads {
		if t == current || t.fair || !t.runnable() {
			continue
		}
		if !t.op.reads() {
			return t
		}
		if reader == nil {
			reader = t
		}
	}
	return reader
}

// pickAny chooses among all that can run. Leaving a thread that could go on is a preemption.
func (x *execution) pickAny(current *Thread) *Thread {
	canStay := !current.fair && current.runnable()
	if canStay && current.op.kind == spawn {
		return current // no thread can tell a switch here from one just after
	}
	options := x.options[:0]
	if canStay {
		options = append(options, choice.Option{Pick: int32(current.id)})
	}
	for _, t := range x.threads {
		if t == current || t.fair || !t.runnable() {
			continue
		}
		options = append(options, choice.Option{Pick: int32(t.id), Costly: canStay})
	}
	if x.options = options; len(options) == 0 {
		return nil
	}
	return x.threads[x.chooseAmong(options).Pick]
}

// chooseAmong makes a choice that belongs to no one thread.
func (x *execution) chooseAmong(options []choice.Option) choice.Option {
	if len(options) == 1 {
		return options[0]
	}
	if n := x.path.Arrive(uint64(len(options))<<8 | 0xff); n != nil {
		n.Options = append(n.Options, options...)
	}
	opt := x.path.Choose()
	if !slices.Contains(options, opt) {
		x.path.Diverged = true
		return options[0]
	}
	return opt
}

// pickWhenIdle goes on from a state in which no thread can simply take its next step.
func (x *execution) pickWhenIdle() *Thread {
	if len(x.standingBack) > 0 {
		t := x.standingBack[0]
		x.standingBack = x.standingBack[1:]
		return t
	}
	if t := x.pickWaiter(); t != nil {
		return t
	}
	fair := x.pickFair()
	if fair != nil && x.fairTurns < maxFairTurns {
		return fair
	}
	if slices.ContainsFunc(x.threads, (*Thread).shouldHaveGoneOn) {
		x.end(redundant)
		return nil
	}
	if fair != nil && x.fairTurns < x.timeDue+fairTurnsPerTick {
		return fair
	}
	x.timeDue = x.fairTurns
	if t := cmp.Or(x.pickIdler(), fair); t != nil {
		return t
	}
	if t := x.pickSpinner(); t != nil {
		return t
	}
	x.conclude()
	return nil
}

// shouldHaveGoneOn reports whether t is held up only by this run's choices. The run in
// which it read a later write instead is made separately.
func (t *Thread) shouldHaveGoneOn() bool {
	switch t.state {
	case postponed:
		return !t.lockedOut() && !t.runnable()
	case spinning:
		return t.outdated()
	case waiting:
		return t.notification() != nil
	}
	return false
}

// joining reports whether t only waits for other threads to end.
func (t *Thread) joining() bool {
	return t.op.kind == join || t.id == 0 && t.op.kind == step && t.op.step.Joins
}

// conclude ends a run in which no thread will ever move again.
func (x *execution) conclude() {
	var stuck []*Thread
	for _, t := range x.threads {
		if t.alive() && t.state != halted && (x.halted == nil || !t.joining()) {
			stuck = append(stuck, t)
		}
	}
	if i := slices.IndexFunc(stuck, (*Thread).mayOnlyBeLong); i >= 0 && x.Budget > 0 {
		x.tooLong(stuck[i])
	} else if len(stuck) > 0 {
		x.fail(x.stuckFailure(stuck))
	}
	x.end(completed)
}

func (t *Thread) mayOnlyBeLong() bool { return t.state == spinning && t.loop.finding != probe.Endless }
