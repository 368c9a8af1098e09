// Package time models the clock and the timers of package time.
//
// As in testing/synctest, the clock starts at midnight UTC on 1 January 2000, and moves
// only when every goroutine is blocked. A daemon thread then moves it to the next timer.
package time

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/channel"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Hasty lets timers also fire while goroutines can still run. Set it before a search.
var Hasty bool

// Late makes the clock show a nanosecond more after each move, as a real one shows more than
// a sleep has asked for. Timers fire in the same order. Set it before a search.
var Late bool

const (
	mostEarly     = 2      // of the clock's moves in one run, if it is Hasty
	mostMoves     = 20_000 // in one run
	mostAfterward = 100    // for goroutines that outlive the test
)

var epoch = time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC)

type clock struct {
	now    time.Duration // since the epoch
	alarms []*alarm
	object *rc11.Object // its state counts its changes, above a bit that says that there is an alarm

	started, testEnded bool
	moves, afterward   int

	readings map[int]int   // by each thread, since it last moved
	nudge    *alarm        // for the threads that may be watching it
	watched  time.Duration // for how long they have, without a pause
}

// An alarm is a timer, a ticker or a sleep.
type alarm struct {
	when, period time.Duration
	armed        bool
	set          rc11.Clock // happens before it rings
	object       *rc11.Object

	// It has at most one of these.
	ticks   *channel.Ticks
	f       func()
	sleeper *rc11.Thread
}

var clocks run.State[clock]

// Moved reports whether the clock has moved in the last run.
func Moved() bool { return clocks.Get().moves > 0 }

// EndTest lets the clock move on only for as long as goroutines are left, and not for ever.
func EndTest() { clocks.Get().testEnded = true }

// read lets a loop wait for the time. To the engine it is a spin, which counts as blocked,
// so the clock needs only an alarm to move to: a little further each time.
func (c *clock) read(t *rc11.Thread) {
	const innocent = 2 // readings of one instant
	if c.readings == nil {
		c.readings = map[int]int{}
	}
	c.readings[t.ID()] = min(c.readings[t.ID()], innocent) + 1 // a count that kept rising would pass for the loop's own
	watching := c.readings[t.ID()] > innocent
	if watching || Hasty {
		t.Step(run.Reading, c.shared(t))
	}
	if watching && c.nudge == nil {
		d := max(c.watched/8, time.Millisecond)
		c.nudge, c.watched = &alarm{when: c.now + d, armed: true}, c.watched+d
		c.alarms = append(c.alarms, c.nudge)
	}
	if watching {
		c.start(t)
	}
}

// step makes a step that writes the given objects, and the clock if its moves can race with that.
func (c *clock) step(t *rc11.Thread, objects ...*rc11.Object) {
	if Hasty {
		objects = append(objects, c.shared(t))
	}
	if len(objects) > 0 {
		t.Step(run.Writing, objects...)
	}
}

func (c *clock) shared(t *rc11.Thread) *rc11.Object {
	if c.object == nil {
		c.object = t.Object(nil)
	}
	return c.object
}

// changed must follow a step that has changed the time or the alarms.
func (c *clock) changed() {
	if Hasty {
		c.object.State = c.object.State&^1 + 2 + uint64(min(len(c.alarms), 1))
	}
}

func (c *clock) arm(t *rc11.Thread, a *alarm, d time.Duration) {
	a.when, a.armed = c.now+min(d, math.MaxInt64-c.now), true
	t.Release(&a.set)
	c.alarms = append(c.alarms, a)
	c.changed()
	c.start(t)
}

func (c *clock) start(t *rc11.Thread) {
	if !c.started {
		c.started = true
		t.GoDaemon(c.run)
	}
}

func (c *clock) disarm(a *alarm) (wasArmed bool) {
	wasArmed, a.armed = a.armed, false
	c.alarms = slices.DeleteFunc(c.alarms, func(other *alarm) bool { return other == a })
	c.changed()
	return wasArmed
}

// next returns the earliest alarm that would change anything, or nil.
func (c *clock) next() (first *alarm) {
	for _, a := range c.alarms {
		if (a.ticks == nil || !a.ticks.Full()) && (first == nil || a.when < first.when) {
			first = a
		}
	}
	return first
}

var awaitAlarm = &rc11.Step{Effect: func(_ int, state uint64) rc11.Effect {
	if state&1 == 0 {
		return rc11.Blocks
	}
	return rc11.Writes
}}

// run is the daemon.
func (c *clock) run(t *rc11.Thread) {
	wanted := func() bool { return c.next() != nil && t.Alive() > 0 && c.afterward < mostAfterward }
	for early := 0; ; {
		if Hasty && early < mostEarly && t.Choose(2) == 1 {
			t.Caveat(fmt.Sprintf("the clock moved while goroutines could run up to %d times in each execution", mostEarly))
			early++
			t.Step(awaitAlarm, c.object)
		} else {
			channel.Settle(t, wanted)
			t.Step(run.Writing, c.shared(t))
		}
		if first := c.next(); first != nil && !(c.testEnded && t.Alive() == 0) {
			c.move(t, first.when)
		}
	}
}

// move rings all the alarms that are due by the given time. Ticks come first, because
// the runtime gives a timer's value to whoever looks for it after its time.
func (c *clock) move(t *rc11.Thread, to time.Duration) {
	if c.now = max(c.now, to); c.nudge == nil {
		c.watched = 0
	} else if c.nudge.when <= c.now {
		c.nudge = nil
	}
	clear(c.readings)
	if c.moves++; c.testEnded {
		c.afterward++
	}
	if t.Tracing() {
		t.Log("the clock moves to %v", c.now)
	}
	var due []*alarm
	var channels []*rc11.Object
	for _, a := range c.alarms {
		if a.when <= c.now {
			if due = append(due, a); a.ticks != nil {
				channels = append(channels, a.object)
			}
		}
	}
	if c.object.State += 2; len(channels) > 0 {
		c.step(t, channels...)
	}
	var ticked []channel.Ticks
	due = slices.DeleteFunc(due, func(a *alarm) bool { return !a.armed || a.when > c.now }) // it was stopped just now
	for _, a := range due {
		if a.ticks != nil {
			a.ticks.Put(at(a.when), &a.set)
			ticked = append(ticked, *a.ticks)
		}
		if a.period > 0 {
			a.when += ((c.now-a.when)/a.period + 1) * a.period
		} else {
			c.disarm(a)
		}
	}
	channel.Deliver(t, ticked)
	for _, a := range due {
		if a.sleeper != nil {
			t.Wake(a.sleeper)
		} else if a.f != nil {
			a.start(t)
		}
	}
}

func (a *alarm) start(t *rc11.Thread) {
	var set rc11.Clock
	set.Join(&a.set)
	t.Go(func(t *rc11.Thread) {
		t.Acquire(&set)
		a.f()
	})
}

func at(sinceEpoch time.Duration) time.Time { return epoch.Add(sinceEpoch).Local() }
