package time

import (
	"fmt"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/channel"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/goroutine"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Each exported name here stands in for that of package time.

func Now() time.Time {
	t := rc11.Current()
	if t == nil {
		return time.Now()
	}
	c := clocks.Get()
	if c.read(t); Late {
		t.Caveat("each sleep was made to last a little longer than asked, as real ones do, since the test fails otherwise")
		return at(c.now + time.Duration(c.moves))
	}
	return at(c.now)
}

func Since(then time.Time) time.Duration { return Now().Sub(then) }
func Until(then time.Time) time.Duration { return then.Sub(Now()) }

func Sleep(d time.Duration) {
	if t := rc11.Current(); t == nil {
		time.Sleep(d)
	} else if d <= 0 {
		t.Pause()
	} else {
		sleep(t, d)
	}
}

func sleep(t *rc11.Thread, d time.Duration) {
	c := begin(t)
	if c.step(t); t.Tracing() {
		t.Log("sleeps for %v", d)
	}
	c.arm(t, &alarm{sleeper: t}, d)
	t.Park("to wake from time.Sleep, long after the test has ended")
}

// begin returns the clock for a thread that is about to set an alarm.
func begin(t *rc11.Thread) *clock {
	c := clocks.Get()
	if c.moves >= mostMoves {
		goroutine.Refuse(t, fmt.Sprintf("still waits for the clock, which has moved %d times and stands at %v. It may be polling for something that never comes", c.moves, c.now))
	}
	return c
}

type Timer struct {
	C <-chan time.Time

	real  *time.Timer
	alarm *alarm
}

func NewTimer(d time.Duration) *Timer {
	t := rc11.Current()
	if t == nil {
		real := time.NewTimer(d)
		return &Timer{C: real.C, real: real}
	}
	a, c := newTicking(t)
	a.reset(t, d, 0)
	return &Timer{C: c, alarm: a}
}

func newTicking(t *rc11.Thread) (*alarm, <-chan time.Time) {
	c := make(chan time.Time, 1)
	ticks := channel.NewTicks(t, c)
	return &alarm{ticks: &ticks, object: ticks.Object()}, c
}

func After(d time.Duration) <-chan time.Time { return NewTimer(d).C }

func AfterFunc(d time.Duration, f func()) *Timer {
	t := rc11.Current()
	if t == nil {
		return &Timer{real: time.AfterFunc(d, f)}
	}
	a := &alarm{f: f, object: t.Object(nil)}
	a.reset(t, d, 0)
	return &Timer{alarm: a}
}

func (timer *Timer) Stop() bool {
	if timer.alarm != nil {
		return timer.alarm.stop(rc11.Current())
	}
	return orZero(timer.real).Stop()
}

func (timer *Timer) Reset(d time.Duration) bool {
	if timer.alarm != nil {
		return timer.alarm.reset(rc11.Current(), d, 0)
	}
	return orZero(timer.real).Reset(d)
}

// orZero lets a Timer or a Ticker that was not made by its constructor fail as the real one does.
func orZero[T any](real *T) *T {
	if real == nil {
		return new(T)
	}
	return real
}

// stop reports whether it has kept a function from starting or a tick from being received.
func (a *alarm) stop(t *rc11.Thread) bool {
	if t == nil {
		return false
	}
	c := clocks.Get()
	c.step(t, a.object)
	stopped := c.disarm(a)
	if a.ticks != nil {
		return a.ticks.Drain() || stopped
	}
	a.object.State++
	return stopped
}

func (a *alarm) reset(t *rc11.Thread, d, period time.Duration) bool {
	if t == nil {
		return false
	}
	c, stopped := begin(t), a.stop(t)
	if a.period = period; t.Tracing() {
		t.Log("sets a timer for %v", d)
	}
	if d > 0 {
		c.arm(t, a, d)
	} else if t.Release(&a.set); a.ticks != nil {
		a.ticks.Put(at(c.now), &a.set)
		channel.Deliver(t, []channel.Ticks{*a.ticks})
	} else {
		a.start(t)
	}
	return stopped
}

type Ticker struct {
	C <-chan time.Time

	real  *time.Ticker
	alarm *alarm
}

func NewTicker(d time.Duration) *Ticker {
	t := rc11.Current()
	if t == nil || d <= 0 { // which panics
		real := time.NewTicker(d)
		return &Ticker{C: real.C, real: real}
	}
	a, c := newTicking(t)
	a.reset(t, d, d)
	return &Ticker{C: c, alarm: a}
}

func Tick(d time.Duration) <-chan time.Time {
	if d <= 0 {
		return nil
	}
	return NewTicker(d).C
}

func (ticker *Ticker) Stop() {
	if ticker.alarm != nil {
		ticker.alarm.stop(rc11.Current())
	} else {
		orZero(ticker.real).Stop()
	}
}

func (ticker *Ticker) Reset(d time.Duration) {
	if ticker.alarm != nil && d > 0 {
		ticker.alarm.reset(rc11.Current(), d, d)
	} else {
		orZero(ticker.real).Reset(d)
	}
}
