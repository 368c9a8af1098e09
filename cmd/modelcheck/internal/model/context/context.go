// Package context models the contexts that can end. Each exported name stands in for that of package context.
package context

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/channel"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	clock "github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/time"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A cancelContext changes only in steps on its channel.
type cancelContext struct {
	context.Context // the parent
	done            channel.Signal
	err, cause      error
	children        []*cancelContext
	deadline        time.Time // if it has one of its own
	timer           *clock.Timer
	after           func(*rc11.Thread) // called when its parent ends it
}

type nearestKey struct{}

func (c *cancelContext) Value(key any) any {
	if key == (nearestKey{}) {
		return c
	}
	return c.Context.Value(key)
}

func (c *cancelContext) Done() <-chan struct{} { return c.done.C }
func (c *cancelContext) String() string        { return fmt.Sprint(c.Context, ".WithCancel") }

func (c *cancelContext) Deadline() (time.Time, bool) {
	if c.deadline.IsZero() {
		return c.Context.Deadline()
	}
	return c.deadline, true
}

func (c *cancelContext) Err() error {
	if t := rc11.Current(); t != nil {
		if c.done.Raised(t); t.Tracing() {
			t.Log("the context's Err is %v", c.err)
		}
	}
	return c.err
}

// nearest returns the cancelContext whose end is that of ctx, or nil.
func nearest(ctx context.Context) *cancelContext {
	if c, ok := ctx.Value(nearestKey{}).(*cancelContext); ok && ctx.Done() == c.Done() {
		return c
	}
	return nil
}

func newContext(t *rc11.Thread, parent context.Context) *cancelContext {
	if parent == nil {
		panic("cannot create context from nil parent")
	}
	return &cancelContext{Context: parent, done: channel.NewSignal(t)}
}

// follow makes c end with its parent.
func (c *cancelContext) follow() {
	parent := c.Context
	done, p := parent.Done(), nearest(parent)
	inherit := func(*rc11.Thread) { c.end(parent.Err(), Cause(parent), true) }
	switch t := rc11.Current(); {
	case done == nil:
	case p != nil:
		if p.done.Unless(t, func() { p.children = append(p.children, c) }) {
			c.end(p.err, p.cause, true)
		}
	default: // as in the standard library, a goroutine passes on the end of a context of another type
		var made rc11.Clock
		run.Release(t, &made)
		if channel.OnClose(t, done, func(t *rc11.Thread) {
			t.Go(func(t *rc11.Thread) {
				t.Acquire(&made)
				inherit(t)
			})
		}) {
			inherit(t)
		}
	}
}

// end reports whether this call has ended c. Any call returns only once the children have ended too.
func (c *cancelContext) end(err, cause error, byParent bool) (first bool) {
	t := rc11.Current()
	if t == nil {
		return false
	}
	c.done.Raise(t, func() {
		if first, c.err, c.cause = true, err, cmp.Or(cause, err); t.Tracing() && c.after == nil {
			t.Log("ends a context: %v", err)
		}
	})
	if first && byParent && c.after != nil {
		c.after(t)
	}
	for _, child := range slices.Clone(c.children) {
		child.end(c.err, c.cause, true)
	}
	if first && c.timer != nil {
		c.timer.Stop()
	}
	return first
}

//go:noinline
func WithCancel(parent context.Context) (context.Context, context.CancelFunc) {
	if rc11.Current() == nil {
		return outside(context.WithCancel(parent))
	}
	ctx, cancel := WithCancelCause(parent)
	return ctx, func() { cancel(nil) }
}

// outside lets a later search use a context that only the program can end.
func outside[F any](ctx context.Context, cancel F) (context.Context, F) {
	channel.NoteMadeOutside(ctx.Done())
	return ctx, cancel
}

func WithCancelCause(parent context.Context) (context.Context, context.CancelCauseFunc) {
	t := rc11.Current()
	if t == nil {
		return outside(context.WithCancelCause(parent))
	}
	c := newContext(t, parent)
	c.follow()
	return c, func(cause error) { c.end(context.Canceled, cause, false) }
}

func WithDeadlineCause(parent context.Context, deadline time.Time, cause error) (context.Context, context.CancelFunc) {
	t := rc11.Current()
	if t == nil {
		return context.WithDeadlineCause(parent, deadline, cause)
	}
	c := newContext(t, parent)
	if earlier, ok := parent.Deadline(); ok && earlier.Before(deadline) {
		return WithCancel(parent)
	}
	c.deadline = deadline
	expire := func() { c.end(context.DeadlineExceeded, cause, false) }
	left := clock.Until(deadline)
	if left > 0 {
		c.timer = clock.AfterFunc(left, expire)
	}
	if c.follow(); left <= 0 {
		expire()
	}
	return c, func() { c.end(context.Canceled, nil, false) }
}

func WithDeadline(parent context.Context, deadline time.Time) (context.Context, context.CancelFunc) {
	return WithDeadlineCause(parent, deadline, nil)
}

func WithTimeout(parent context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	return WithTimeoutCause(parent, timeout, nil)
}

func WithTimeoutCause(parent context.Context, timeout time.Duration, cause error) (context.Context, context.CancelFunc) {
	return WithDeadlineCause(parent, clock.Now().Add(timeout), cause)
}

func Cause(ctx context.Context) error {
	c, _ := ctx.Value(nearestKey{}).(*cancelContext)
	if c == nil {
		return context.Cause(ctx)
	}
	err := ctx.Err()
	if err == nil || c.Done() != ctx.Done() && c.Err() == nil {
		return err
	}
	return c.cause
}

func AfterFunc(ctx context.Context, f func()) (stop func() bool) {
	t := rc11.Current()
	if t == nil {
		return context.AfterFunc(ctx, f)
	}
	var registered rc11.Clock
	c := newContext(t, ctx)
	c.after = func(t *rc11.Thread) {
		t.Go(func(t *rc11.Thread) {
			t.Acquire(&registered)
			f()
		})
	}
	run.Release(t, &registered)
	c.follow()
	return func() bool { return c.end(context.Canceled, nil, false) }
}
