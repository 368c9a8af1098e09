package channel

import (
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A Case is a send or a receive: one of a select, or the only one.
type Case struct {
	real any // the program's channel
	name string
	send bool

	value any
	ok    bool // it did not find the channel closed

	selection *selection
	channel   *channel   // nil if the program's is
	clock     rc11.Clock // what happens before its start, and then before its end
}

// A selection is one execution of a select, a send or a receive.
type selection struct {
	thread *rc11.Thread
	cases  []*Case
	blocks bool // there is no default
	eager  bool // it parks if it cannot go on
	chosen *Case

	objects []*rc11.Object // the cases' channels, each once
	settles bool           // Settle has asked it to park

	step rc11.Step
	room struct { // spares the usual ones two allocations
		cases   [2]*Case
		objects [2]*rc11.Object
	}
}

// perform returns the case that was carried out, or nil for the default.
func perform(t *rc11.Thread, blocks bool, cases ...*Case) *Case {
	s := &selection{thread: t, blocks: blocks}
	s.cases, s.objects = append(s.room.cases[:0], cases...), s.room.objects[:0]
	for _, k := range cases {
		k.selection, k.channel = s, find(t, k.real, k.name)
		if c := k.channel; c != nil && !slices.Contains(s.objects, c.object) {
			s.objects = append(s.objects, c.object)
		}
		if c := k.channel; c != nil && c.capacity == 0 && !c.signal {
			s.eager = c.isEager(t, k.send && (len(cases) > 1 || !blocks)) || s.eager
		}
	}
	s.carryOut()
	if t.Tracing() {
		s.trace()
	}
	if k := s.chosen; k != nil {
		if t.Acquire(&k.clock); k.send && !k.ok {
			panic(runtimeError("send on closed channel"))
		}
	}
	return s.chosen
}

func (s *selection) carryOut() {
	t, step := s.thread, &s.step
	if step.Effect = s.effect; t.Tracing() {
		step.Waits = s.waits()
	}
	if s.blocks && !s.eager && slices.ContainsFunc(s.cases, (*Case).queueMatters) {
		all := lazy.Get()
		*all = append(*all, s)
		t.Step(step, s.objects...)
		*all = slices.DeleteFunc(*all, func(other *selection) bool { return other == s })
	} else if s.blocks || len(s.objects) > 0 {
		t.Step(step, s.objects...)
	}
	ready := make([]*Case, 0, 4)
	for _, k := range s.cases {
		if k.channel != nil && k.ready(k.channel.object.State) {
			ready = append(ready, k)
		}
	}
	switch {
	case len(ready) > 0:
		k := ready[choose(t, len(ready))]
		t.Release(&k.clock)
		if s.chosen = k; k.send {
			k.channel.send(t, k)
		} else {
			k.channel.receive(t, k)
		}
	case s.blocks:
		s.park(step.Waits)
	}
}

func choose(t *rc11.Thread, n int) int {
	if n == 1 {
		return 0
	}
	return t.Choose(n)
}

func (k *Case) queueMatters() bool { return k.channel != nil && !k.channel.signal }

func (k *Case) ready(state uint64) bool {
	if k.send {
		return state&(canSend|isClosed) != 0
	}
	return state&(canReceive|isClosed) != 0
}

// offers reports whether s is a plain send that has to park for a lazy receiver to find it.
// One such sender at a time is enough.
func (s *selection) offers(state uint64) bool {
	k := s.cases[0]
	return len(s.cases) == 1 && k.send && k.channel.capacity == 0 && state&hasSender == 0
}

// effect tells the engine what s would do to its object i in the given state.
func (s *selection) effect(i int, state uint64) rc11.Effect {
	effect := rc11.Blocks
	for _, k := range s.cases {
		if k.channel == nil || k.channel.object != s.objects[i] {
			continue
		}
		switch {
		case state&isClosed != 0 && (k.send || state&canReceive == 0):
			effect = max(effect, rc11.Reads)
		case k.ready(state):
			return rc11.Writes
		case !s.blocks, s.settles && k.channel.signal: // while all settle, nobody closes it
			effect = max(effect, rc11.Reads)
		case s.eager || s.offers(state):
			return rc11.Writes
		}
	}
	return effect
}

func (s *selection) park(waits string) {
	for _, k := range s.cases {
		if c := k.channel; c != nil {
			s.thread.Release(&k.clock)
			*c.queue(k.send) = append(*c.queue(k.send), k)
			if !(s.settles && c.signal) {
				c.changed()
			}
		}
	}
	if s.thread.Tracing() {
		s.thread.Log("waits %s", s.wishes())
	}
	s.thread.Park(waits)
}

// waits completes "goroutine 1 waits for ever", for the engine, which expands a %.
func (s *selection) waits() string { return strings.ReplaceAll(s.wishes(), "%", "％") }

func (s *selection) wishes() string {
	var wishes []string
	for _, k := range s.cases {
		wish := "to receive from "
		if k.send {
			wish = "to send on "
		}
		if k.channel != nil {
			wishes = append(wishes, wish+k.channel.name)
		} else {
			wishes = append(wishes, wish+k.name+", which is nil")
		}
	}
	if len(wishes) == 0 {
		return "in a select with no cases"
	}
	return strings.Join(wishes, " or ")
}

func (s *selection) trace() {
	switch k, log := s.chosen, s.thread.Log; {
	case k == nil:
		log("select takes its default")
	case k.ok && k.send:
		log("%s: sends %s", k.channel.name, run.Describe(k.value))
	case k.ok:
		log("%s: receives %s", k.channel.name, run.Describe(k.value))
	case k.send:
		log("%s: sends, but it is closed", k.channel.name)
	default:
		log("%s: receives nothing, as it is closed", k.channel.name)
	}
}

// A runtimeError is the [runtime.Error] with which the runtime would panic.
type runtimeError string

func (e runtimeError) Error() string { return string(e) }
func (runtimeError) RuntimeError()   {}
