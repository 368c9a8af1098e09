package rc11

import (
	"context"
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
)

// C++ promises a waiter this much: having blocked on a write X, it is eligible for a
// notification if a write after X in modification order happens before that notification.
// NotifyAll wakes all that are eligible, and NotifyOne at least one. Neither orders anything.
//
// The exhaustive search seldom has to wake a waiter: whatever it would do next, it does
// in the run in which its first look saw the new value. So a run that ends with an
// eligible waiter is dropped, and one that ends with any other waiter is a deadlock.
// Only cancellation, and a NotifyOne with several takers, need to be played out.

type waitState struct {
	observing bool
	observed  []*event        // the reads on which it blocked
	done      <-chan struct{} // of its context
	wokenBy   *event          // its next look sees the writes that happen before this
}

// Wait returns nil once changed reports true, or ctx.Err() once ctx has ended.
func (t *Thread) Wait(ctx context.Context, key unsafe.Pointer, changed func() bool) error {
	site := t.site
	defer func() { t.waitState = waitState{} }()
	for {
		if t.wokenBy == nil || !t.wokenBy.claimed { // a waiter that took a NotifyOne must use it
			if err := ctx.Err(); err != nil {
				t.noteCancellation()
				return err
			}
		}
		t.done = ctx.Done()
		t.observing, t.observed = true, nil
		if changed() {
			t.paused = true // a loop around a wait that does not block is a spin
			return nil
		}
		t.observing, t.site = false, site
		t.block(key)
	}
}

func (t *Thread) block(key unsafe.Pointer) {
	t.op = operation{kind: block, key: key}
	t.leaveLoop()
	t.adopt(t.link(choice.Option{}))
	t.state, t.wokenBy, t.asleepAt = waiting, nil, t.x.events.used
	t.awaitTurn()
	if t.wokenBy == nil {
		t.wakeUp()
	}
}

// wakeUp finds the reason why a waiter has been picked.
func (t *Thread) wakeUp() {
	n := t.notification()
	if n != nil && t.x.strategy == sampling {
		t.claim(n)
	} else if c := t.x.contextOf(t.done); c != nil {
		t.wokenBy = c.cancellation
	}
}

func (t *Thread) claim(n *event) { t.wokenBy, n.claimed = n, n.kind == notifyOne }

// Notify wakes one of the waiters on key, or all of them.
func (t *Thread) Notify(key unsafe.Pointer, all bool) {
	o := operation{kind: notifyOne, key: key}
	if all {
		o.kind = notifyAll
	}
	before := len(t.events)
	if e := t.perform(&o); len(t.events) > before {
		t.x.notifications = append(t.x.notifications, e)
	}
}

// notification returns one that can wake the waiter t, or nil.
func (t *Thread) notification() *event {
	if i := slices.IndexFunc(t.x.notifications, t.eligibleFor); i >= 0 {
		return t.x.notifications[i]
	}
	return nil
}

func (t *Thread) eligibleFor(n *event) bool {
	if n.claimed || n.key != t.op.key {
		return false
	}
	for _, r := range t.observed {
		if slices.ContainsFunc(r.loc.writes[r.write().position+1:], func(w *event) bool { return w.in(&n.hb) }) {
			return true
		}
	}
	return false
}

// pickWaiter wakes, in an exhaustive search, one of the rivals for a NotifyOne, or a
// waiter whose context has ended or that has overslept.
func (x *execution) pickWaiter() *Thread {
	type wakeUp struct {
		thread       *Thread
		notification *event
	}
	var wakeUps []wakeUp
	if i := slices.IndexFunc(x.threads, func(t *Thread) bool { return t.state == waiting && t.cancelled() }); i >= 0 {
		wakeUps = append(wakeUps, wakeUp{thread: x.threads[i]})
	}
	for _, n := range x.notifications {
		first := len(wakeUps)
		for _, t := range x.threads {
			if t.state == waiting && (n.kind == notifyOne || t.overslept()) && t.eligibleFor(n) {
				wakeUps = append(wakeUps, wakeUp{t, n})
			}
		}
		if len(wakeUps) == first+1 && !wakeUps[first].thread.overslept() {
			wakeUps = wakeUps[:first]
		}
	}
	if len(wakeUps) == 0 {
		return nil
	}
	options := make([]choice.Option, len(wakeUps))
	for i := range options {
		options[i].Pick = int32(i)
	}
	w := wakeUps[x.chooseAmong(options).Pick]
	if w.notification != nil {
		w.thread.claim(w.notification)
	}
	return w.thread
}

// overslept reports whether time has passed since the thread blocked or was set aside. No
// other run then stands for its waking, since time passes only when no read is postponed.
func (t *Thread) overslept() bool { return t.asleepAt <= t.x.settled }

// A cancelContext is a context whose end is an event of the execution: cancelling is a
// release store, and Err an acquire load.
type cancelContext struct {
	context.Context
	ended        uint32
	cancellation *event
}

// WithCancel returns a context that the model can see, and the function that ends it.
func (t *Thread) WithCancel() (context.Context, context.CancelFunc) {
	inner, cancel := context.WithCancel(context.Background())
	c := &cancelContext{Context: inner}
	t.x.contexts = append(t.x.contexts, c)
	t.Name(c.cell().Addr, "ctx", "Bool")
	return c, func() {
		if t := Current(); t != nil {
			e := t.perform(&operation{kind: Store, order: Release, loc: t.locate(c.cell()), operand: Value{Lo: 1}})
			if c.cancellation == nil {
				c.cancellation = e
			}
		}
		cancel()
	}
}

func (c *cancelContext) cell() Cell { return Cell{Addr: unsafe.Pointer(&c.ended), Size: 4} }

func (c *cancelContext) Err() error {
	t := Current()
	if t != nil && !t.isRaised(c.cell()) {
		return nil
	}
	return c.Context.Err()
}

// contextOf returns the cancelContext with the given Done channel, or nil.
func (x *execution) contextOf(done <-chan struct{}) *cancelContext {
	for _, c := range x.contexts {
		if c.Done() == done {
			return c
		}
	}
	return nil
}

// cancelled reports whether the context of the waiter t has ended.
func (t *Thread) cancelled() bool {
	select {
	case <-t.done:
		return true
	default:
		return false
	}
}

// noteCancellation owns up to an ordinary context that ended during a wait: the search
// has not tried the other moments at which it might have.
func (t *Thread) noteCancellation() {
	if t.done != nil && t.x.contextOf(t.done) == nil && installed == nil {
		t.x.miss("a wait was ended by a context that does not come from WithCancel")
	}
}
