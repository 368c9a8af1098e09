//go:build modelcheck && !purego && !race

package proof

import (
	"slices"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/stack"
)

func init() { prove(stackSubject) }

var stackSubject = subject{
	name:    "stack",
	sources: []string{"stack/*.go"},
	// The first two blocks have two nodes each and later ones three. A node has two or three
	// uses, and a stack with three blocks is large.
	scenarios: []*scenario{
		onStack("Push | Push Pop"),              // both make an arena
		onStack("Push | Pop Peek Empty PopAll"), // there may be no arena yet
		onStack("Push; Push Pop | Push Pop"),
		onStack("Push Push; Push | Push"),                                        // both add a block
		onStack("Push Push Push Push Push Push Push; Push | Push"),               // and the directory has room for one
		onStack("Push Push; Push | Pop Pop"),                                     // a pop meets a new directory
		onStack("Push; Pop | Push Push"),                                         // and so does the test of an empty stack's size
		onStack("Push Push; Pop | Pop Pop Push"),                                 // the shape of ABA
		onStack("Push Push Pop Pop; Push | Push Push Pop"),                       // and on the free list
		onStack("Push Pop Push; Pop | Push"),                                     // a node wears out
		onStack("Push; Pop | Pop Push Pop Push Push PopAll Push Push").within(1), // and would come back with its first tag
		onStack("Push; Pop Push | Peek Empty Peek"),
		onStack("Push; Pop | Push | Peek"), // another thread reuses the node under the Peek
		onStack("Push; Push | Pop | PopAll"),
		onStack("Push; PopAll Push | Push Peek"),
		onStack("Push LookAtFlag | RaiseFlag Pop"), // calls are sequentially consistent with other atomics
		onStack("Push Pop; Push LookAtFlag | RaiseFlag Pop"),
		onStack("Push Pop; Push LookAtFlag | RaiseFlag PopAll"),
		onStack("Push; Pop LookAtFlag | RaiseFlag Empty"),
		onStack("Push Pop; Push LookAtFlag | RaiseFlag Peek"),
		onStack("Push; PopAll LookAtFlag | RaiseFlag Empty"),
		onStack(largeStack + "Pop | Push Pop"), // the memory is given back, or nearly
		onStack(largeStack + "PopAll | Push Peek"),
		onStack(largeStack + "Pop Push | Push Pop").within(2),
	},
	lockFree: []*scenario{
		onStack("Push | Push"),
		onStack("Push Push; Pop Push | Pop Peek Empty"),
		onStack("Push Push Pop; Pop | Push Pop Peek Empty"),
		onStack("Push Push; PopAll | Push Pop PopAll"),
		onStack(largeStack + "Pop | Push"),
	},
}

// largeStack leaves one item in a stack that is too large to keep.
const largeStack = "Push Push Push Push Push Pop Pop Pop Pop; "

type stackCall struct {
	name string
	item int
}

// A stackState has an atomic flag beside the stack, so that one order must explain the calls on both.
type stackState struct {
	items []int
	flag  bool
}

// stackModel lists items from the top down. Empty gives one zero for false, and LookAtFlag for true.
var stackModel = linearizability.Model[stackState, stackCall, []int]{
	Init: func() stackState { return stackState{} },
	Allow: func(s stackState, op linearizability.Operation[stackCall, []int]) (stackState, bool) {
		top := s.items[:min(1, len(s.items))]
		switch op.Input.name {
		case "Push":
			return stackState{slices.Concat([]int{op.Input.item}, s.items), s.flag}, true
		case "Pop":
			return stackState{s.items[len(top):], s.flag}, slices.Equal(op.Output, top)
		case "Peek":
			return s, slices.Equal(op.Output, top)
		case "PopAll":
			return stackState{nil, s.flag}, slices.Equal(op.Output, s.items)
		case "RaiseFlag":
			return stackState{s.items, true}, true
		case "LookAtFlag":
			return s, len(op.Output) == count(s.flag)
		}
		return s, len(op.Output) == len(top)
	},
}

type stackObject struct {
	history[stackState, stackCall, []int]
	flag core.Bool
	s    stack.Stack[int]
}

func onStack(script string) *scenario {
	return newScenario("", func() object {
		o := new(stackObject)
		o.model = stackModel
		return o
	}, script)
}

func (o *stackObject) do(call string, id int) {
	o.record(func() (stackCall, []int) { return stackCall{call, id}, o.apply(call, id) })
}

func (o *stackObject) apply(call string, id int) []int {
	only := func(v int, ok bool) []int { return []int{v}[:count(ok)] }
	switch call {
	case "Push":
		o.s.Push(id)
	case "Pop":
		return only(o.s.Pop())
	case "Peek":
		return only(o.s.Peek())
	case "PopAll":
		return o.s.PopAll()
	case "Empty":
		return only(0, !o.s.Empty())
	case "RaiseFlag":
		o.flag.Store(true)
	case "LookAtFlag":
		return only(0, o.flag.Load())
	default:
		unknown(call)
	}
	return nil
}

func (o *stackObject) verify() {
	o.do("PopAll", 0) // nothing may be lost
	o.history.verify()
}
