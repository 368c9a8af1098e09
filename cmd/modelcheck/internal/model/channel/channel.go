// Package channel models channels and select.
//
// The model follows the runtime: a buffer, and queues of parked senders and receivers
// that are served first come, first served. It gives the ordering of Go's memory model
// and no more. The real channel only lends its address.
//
// Parking is a step of its own, which multiplies the executions. So a goroutine is lazy
// where nobody can tell: it stays out of the queues until it can go on, just as if it had
// been slow to arrive. Two things can tell. A select that sends on an unbuffered channel
// sees whether a receiver is parked, which makes that channel eager. And once the clock
// has moved nobody can still be on the way, so [Settle] first parks them all.
package channel

import (
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A channel is the state of one in this run.
type channel struct {
	object   *rc11.Object
	own      unsafe.Pointer // the real channel, if this run made it
	name     string
	capacity int
	site     Sites // where it was made
	signal   bool  // it is only ever closed

	buffer             []item
	sends              int          // that have gone through the buffer
	freed              []rc11.Clock // of the receives that no later send has waited for yet
	senders, receivers []*Case

	closed  bool
	closing rc11.Clock
	onClose []func(*rc11.Thread)
}

type item struct {
	value any
	sent  rc11.Clock
}

// The bits of a channel's Object.State. Those above count its changes.
const (
	canSend = 1 << iota
	canReceive
	isClosed
	hasSender
	oneChange
)

// changed must follow each change, in the step that writes the channel.
func (c *channel) changed() {
	state := c.object.State&^(oneChange-1) + oneChange
	if len(c.buffer) < c.capacity || len(c.receivers) > 0 {
		state |= canSend
	}
	if len(c.buffer) > 0 || len(c.senders) > 0 {
		state |= canReceive
	}
	if len(c.senders) > 0 {
		state |= hasSender
	}
	if c.closed {
		state |= isClosed
	}
	c.object.State = state
}

// send carries out a case that can go on.
func (c *channel) send(t *rc11.Thread, s *Case) {
	if c.closed {
		return
	}
	defer c.changed()
	if c.capacity == 0 {
		meet(s, serve(t, c.receivers))
		return
	}
	if c.push(s); len(c.receivers) > 0 {
		c.pop(serve(t, c.receivers))
	}
}

// receive carries out a case that can go on.
func (c *channel) receive(t *rc11.Thread, r *Case) {
	switch {
	case len(c.buffer) > 0:
		if c.pop(r); len(c.senders) > 0 {
			c.push(serve(t, c.senders))
		}
	case len(c.senders) > 0:
		meet(serve(t, c.senders), r)
	default:
		r.clock.Join(&c.closing)
		return
	}
	c.changed()
}

// meet passes a value on an unbuffered channel. Each side's start happens before the other's end.
func meet(s, r *Case) {
	r.value, r.ok, s.ok = s.value, true, true
	r.clock.Join(&s.clock)
	s.clock.Join(&r.clock)
}

// push completes a send, after the receive that made room for it.
func (c *channel) push(s *Case) {
	c.buffer = append(c.buffer, item{value: s.value})
	c.buffer[len(c.buffer)-1].sent.Join(&s.clock)
	if c.sends++; c.sends > c.capacity && len(c.freed) > 0 {
		s.clock.Join(&c.freed[0])
		c.freed = shift(c.freed)
	}
	s.ok = true
}

// pop completes a receive, after its send.
func (c *channel) pop(r *Case) {
	r.value, r.ok = c.buffer[0].value, true
	r.clock.Join(&c.buffer[0].sent)
	c.buffer = shift(c.buffer)
	c.freed = append(c.freed, rc11.Clock{})
	c.freed[len(c.freed)-1].Join(&r.clock)
}

// shift drops the head of a queue. One that becomes empty keeps its memory.
func shift[T any](queue []T) []T {
	if len(queue) == 1 {
		return queue[:0]
	}
	return queue[1:]
}

// close must follow a step that writes the channel, which is open.
func (c *channel) close(t *rc11.Thread) {
	c.closed = true
	t.Release(&c.closing)
	for len(c.receivers) > 0 {
		serve(t, c.receivers).clock.Join(&c.closing)
	}
	for len(c.senders) > 0 {
		serve(t, c.senders)
	}
	c.changed()
	if c.own != nil { // for the engine, which looks at the Done channel of a context that core waits under
		close(*(*chan struct{})(unsafe.Pointer(&c.own)))
	}
	for _, f := range c.onClose {
		f(t)
	}
}

func (c *channel) queue(send bool) *[]*Case {
	if send {
		return &c.senders
	}
	return &c.receivers
}

// serve claims the goroutine at the head of a queue. If its select has several cases there, any may be taken.
func serve(t *rc11.Thread, queue []*Case) *Case {
	n := 1
	for n < len(queue) && queue[n].selection == queue[0].selection {
		n++
	}
	return queue[choose(t, n)].claim(t)
}

// claim wakes the goroutine that is parked on k, and takes all its cases out of their queues.
func (k *Case) claim(t *rc11.Thread) *Case {
	for _, other := range k.selection.cases {
		if c := other.channel; c != nil {
			queue := c.queue(other.send)
			*queue = slices.DeleteFunc(*queue, func(queued *Case) bool { return queued == other })
			if c != k.channel {
				t.Touch(c.object)
				c.changed()
			}
		}
	}
	k.selection.chosen = k
	t.Wake(k.selection.thread)
	return k
}
