// Package broadcasttest has the sequential model of package broadcast, and makes calls in
// the model's terms. The tests of linearizability and the proofs share it.
package broadcasttest

import (
	"fmt"

	lin "github.com/fenceline-go/fenceline/linearizability"
)

// Limits of the model.
const (
	Seats  = 4 // subscribers at one time
	window = 8 // items that it remembers; more than any capacity
)

// An Action is what a Step does.
type Action string

// The actions. Leave is a subscriber's Close.
const (
	Add       Action = "add"
	Take      Action = "take"
	Join      Action = "join"
	JoinLossy Action = "join lossy"
	Leave     Action = "leave"
	Close     Action = "close"
	AskEnded  Action = "ask if drained"
)

// A Step is an atomic call, or an atomic part of one, with its result.
type Step struct {
	Action Action
	Seat   int
	Item   int
	OK     bool   // the item moved
	Ended  bool   // the call said that the queue is closed, or the subscriber drained
	Missed uint64 // after a Take
}

// A State is a queue and its subscribers.
type State struct {
	items  [window]int // by their number, modulo window
	added  int
	closed bool
	seats  [Seats]seat
}

type seat struct {
	present, lossy bool
	next           int // the number of the item that it is at
	missed         uint64
}

// Model returns the model of a queue of the given capacity.
func Model(capacity int) lin.Model[State, Call, []Step] {
	type operation = lin.Operation[Call, []Step]
	return lin.Model[State, Call, []Step]{
		Init: func() State { return State{} },
		Split: func(op operation) (parts []operation) {
			for i := range op.Output {
				parts = append(parts, operation{Input: op.Input, Output: op.Output[i : i+1]})
			}
			return parts
		},
		Allow: func(s State, op operation) (State, bool) {
			ok := s.apply(op.Output[0], capacity)
			return s, ok
		},
		Describe: func(op operation) string { return fmt.Sprintf("%s: %+v", op.Input.Name, op.Output) },
	}
}

// apply reports whether the step is possible.
func (s *State) apply(step Step, capacity int) bool {
	sub := &s.seats[step.Seat]
	empty := !sub.present || sub.next == s.added
	drained := !sub.present || s.closed && empty
	switch step.Action {
	case Add:
		if !step.OK {
			return s.closed || !step.Ended && s.full(capacity)
		}
		if s.closed || s.full(capacity) {
			return false
		}
		s.items[s.added%window] = step.Item
		s.added++
	case Take:
		if !step.OK {
			return drained || !step.Ended && empty
		}
		// Only what has been overwritten may be skipped. An item that is being overwritten need not be.
		at := sub.next + int(step.Missed-sub.missed)
		if empty || at < sub.next || at > max(sub.next, s.added-capacity) {
			return false
		}
		sub.next, sub.missed = at+1, step.Missed
		return s.items[at%window] == step.Item
	case Join, JoinLossy:
		*sub = seat{present: true, lossy: step.Action == JoinLossy, next: s.added}
	case Leave:
		*sub = seat{}
	case Close:
		s.closed = true
	case AskEnded:
		return step.Ended == drained
	}
	return true
}

func (s *State) full(capacity int) bool {
	for _, sub := range s.seats {
		if sub.present && !sub.lossy && s.added-sub.next >= capacity {
			return true
		}
	}
	return false
}
