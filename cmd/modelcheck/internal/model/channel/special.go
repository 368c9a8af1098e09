package channel

import (
	"slices"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A Signal is a context's channel, which is only ever closed.
type Signal struct {
	C chan struct{}
	c *channel
}

// NewSignal returns an open Signal.
func NewSignal(t *rc11.Thread) Signal {
	s := Signal{C: make(chan struct{})}
	s.c = adopt(t, s.C)
	s.c.signal = true
	return s
}

// closeOnce writes a channel only if it is open.
var closeOnce = &rc11.Step{Effect: func(_ int, state uint64) rc11.Effect {
	if state&isClosed != 0 {
		return rc11.Reads
	}
	return rc11.Writes
}}

// Raise closes the channel, just after calling first, unless it is closed already.
func (s Signal) Raise(t *rc11.Thread, first func()) {
	if !s.Unless(t, first) {
		s.c.close(t)
	}
}

// Raised reports whether the channel is closed, as a select with a default would.
func (s Signal) Raised(t *rc11.Thread) bool { return s.c.look(t, run.Reading) }

// Unless reports whether the channel is closed, and calls change in the same step if it is not.
func (s Signal) Unless(t *rc11.Thread, change func()) (closed bool) {
	if closed = s.c.look(t, closeOnce); !closed {
		change()
		s.c.changed()
	}
	return closed
}

func (c *channel) look(t *rc11.Thread, step *rc11.Step) (closed bool) {
	if t.Step(step, c.object); c.closed {
		t.Acquire(&c.closing)
	}
	return c.closed
}

// OnClose reports whether done is closed. If it is not, whichever thread closes it will call f.
func OnClose(t *rc11.Thread, done <-chan struct{}, f func(*rc11.Thread)) (closed bool) {
	c := find(t, done, "")
	return Signal{c: c}.Unless(t, func() { c.onClose = append(c.onClose, f) })
}

// A Ticks is a timer's channel.
type Ticks struct{ c *channel }

// NewTicks models real, which is new and has room for one value.
func NewTicks(t *rc11.Thread, real any) Ticks { return Ticks{adopt(t, real)} }

// Object is what a step must write before it calls Drain or Deliver.
func (k Ticks) Object() *rc11.Object { return k.c.object }

// Full reports whether a tick has yet to be received.
func (k Ticks) Full() bool { return len(k.c.buffer) > 0 }

// Drain takes back a tick that has not been received, and reports whether there was one.
func (k Ticks) Drain() bool {
	full := k.Full()
	k.c.buffer = nil
	k.c.changed()
	return full
}

// Put adds a tick if there is room. What is in set happens before its receipt. Deliver must follow.
func (k Ticks) Put(value any, set *rc11.Clock) {
	if !k.Full() {
		k.c.buffer = []item{{value: value}}
		k.c.buffer[0].sent.Join(set)
	}
}

// Deliver serves the receivers of ticks that have come at one instant. A select may get any of them.
func Deliver(t *rc11.Thread, all []Ticks) {
	for _, k := range all {
		for k.Full() && len(k.c.receivers) > 0 {
			ready := slices.DeleteFunc(slices.Clone(k.c.receivers[0].selection.cases), func(r *Case) bool {
				return r.send || !slices.Contains(all, Ticks{r.channel}) || len(r.channel.buffer) == 0
			})
			r := ready[choose(t, len(ready))]
			r.channel.pop(r.claim(t))
			r.channel.changed()
		}
		k.c.freed = nil
		k.c.changed()
	}
}
