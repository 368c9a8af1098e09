package rc11

import (
	"context"
	"unsafe"
)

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
