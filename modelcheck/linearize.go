package modelcheck

import (
	"encoding/binary"
	"slices"

	"github.com/fenceline-go/fenceline/internal/equal"
	"github.com/fenceline-go/fenceline/linearizability"
)

// Package linearizability cannot do this search: it needs timestamps, and they cannot
// express every partial order that happens-before can be.

// A linearizer looks for a legal order of some calls, depth first.
type linearizer[S, I, O any] struct {
	model    *linearizability.Model[S, I, O]
	calls    []call[I, O]
	byThread [][]int // indices into calls
	taken    []int   // how many of each thread's calls are in the order so far
	failures int
	deadEnds map[string][]S // by frontier
}

// Most histories are decided in fewer steps than it would take to remember dead ends.
const failuresBeforeRemembering = 100

func linearizable[S, I, O any](model *linearizability.Model[S, I, O], calls []call[I, O]) bool {
	l := linearizer[S, I, O]{model: model, calls: split(model, calls), byThread: make([][]int, 0, 4)}
	for i, c := range l.calls {
		for len(l.byThread) <= c.Client {
			l.byThread = append(l.byThread, make([]int, 0, 4))
		}
		l.byThread[c.Client] = append(l.byThread[c.Client], i)
	}
	l.taken = make([]int, len(l.byThread))
	var state S
	if model.Init != nil {
		state = model.Init()
	}
	return l.completes(state, len(l.calls))
}

// split replaces each call by its atomic parts.
func split[S, I, O any](model *linearizability.Model[S, I, O], calls []call[I, O]) []call[I, O] {
	if model.Split == nil {
		return calls
	}
	parts := make([]call[I, O], 0, len(calls)+4)
	for _, c := range calls {
		for _, part := range model.Split(c.Operation) {
			c.Input, c.Output = part.Input, part.Output
			parts = append(parts, c)
		}
	}
	return parts
}

// completes reports whether the calls that are left can follow in some legal order.
func (l *linearizer[S, I, O]) completes(state S, left int) bool {
	if left == 0 {
		return true
	}
	if l.isDeadEnd(state) {
		return false
	}
	for thread := range l.byThread {
		c := l.next(thread)
		if c == nil || l.mustWait(c) {
			continue
		}
		if next, ok := l.model.Allow(state, c.Operation); ok {
			if l.taken[thread]++; l.completes(next, left-1) {
				return true
			}
			l.taken[thread]--
		}
	}
	l.noteDeadEnd(state)
	return false
}

// next returns the thread's first call that is not in the order yet, or nil.
func (l *linearizer[S, I, O]) next(thread int) *call[I, O] {
	if rest := l.byThread[thread][l.taken[thread]:]; len(rest) > 0 {
		return &l.calls[rest[0]]
	}
	return nil
}

func (l *linearizer[S, I, O]) mustWait(c *call[I, O]) bool {
	for thread := range l.byThread {
		if earlier := l.next(thread); earlier != nil && thread != c.Client && earlier.end.HappensBefore(c.start) {
			return true
		}
	}
	return false
}

func (l *linearizer[S, I, O]) noteDeadEnd(state S) {
	if l.failures++; l.failures < failuresBeforeRemembering {
		return
	}
	if l.deadEnds == nil {
		l.deadEnds = map[string][]S{}
		if l.model.Equal == nil {
			l.model.Equal = equal.For[S]()
		}
	}
	frontier := l.frontier()
	l.deadEnds[frontier] = append(l.deadEnds[frontier], state)
}

func (l *linearizer[S, I, O]) isDeadEnd(state S) bool {
	return l.deadEnds != nil && slices.ContainsFunc(l.deadEnds[l.frontier()], func(dead S) bool { return l.model.Equal(dead, state) })
}

// frontier encodes taken.
func (l *linearizer[S, I, O]) frontier() string {
	var key []byte
	for _, n := range l.taken {
		key = binary.AppendUvarint(key, uint64(n))
	}
	return string(key)
}
