//go:build modelcheck && !purego && !race

package proof

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/rcu"
	"github.com/fenceline-go/fenceline/seqlock"
)

func init() { prove(seqlockSubject, valueSubject) }

var seqlockSubject = subject{
	name:    "seqlock",
	sources: []string{"seqlock/*.go"},
	scenarios: []*scenario{
		onSeqlock("Store | Load Load"),
		onSeqlock("Store Update | TryLoad TryLoad"),
		onSeqlock("Update | Update"),
		onSeqlock("Update | Update | TryLoad").within(2),
		onSeqlock("Store Load | Store"),
		onSeqlock("Update | Store"),
		onSeqlock("Update Store | Store").within(3), // a writer finds the next turn reserved
		onSeqlock("Update | Store | Update").within(2),
		onSeqlock("Panic Load | Store"),
		onSeqlock("Store LookAtFlag | RaiseFlag Load"),
		onSeqlock("Update LookAtFlag | RaiseFlag TryLoad"),
	},
	lockFree: []*scenario{onSeqlock("Store Update | TryLoad TryLoad")},
	blocking: []*scenario{onSeqlock("Store | Load"), onSeqlock("Update | Store")},
}

var valueSubject = subject{
	name:    "rcu.Value",
	sources: []string{"rcu/value.go"},
	scenarios: []*scenario{
		onValue("Store Store | Load Load"),
		onValue("Update | Update | Load"),
		onValue("Swap Update | Swap | Store Load"),
		onValue("Store LookAtFlag | RaiseFlag Load"),
		onValue("Swap LookAtFlag | RaiseFlag Load"),
		onValue("Update LookAtFlag | RaiseFlag Load"),
	},
	lockFree: []*scenario{onValue("Update Store | Update Swap Load")},
}

type (
	registerCall = linearizability.RegisterCall[int]
	response     = linearizability.Response[int]
)

func newRegisterHistory() history[int, registerCall, response] {
	return history[int, registerCall, response]{model: linearizability.RegisterModel(0)}
}

func loaded(v int) (registerCall, response) {
	return registerCall{Method: linearizability.Load}, response{Value: v}
}

func stored(v int) (registerCall, response) {
	return registerCall{Method: linearizability.Store, New: v}, response{}
}

func swapped(old, v int) (registerCall, response) {
	return registerCall{Method: linearizability.Swap, New: v}, response{Value: old}
}

// A seqlockObject holds a number twice, so that a torn copy shows.
type seqlockObject struct {
	history[int, registerCall, response]
	dekker
	x seqlock.Value[[2]int]
}

func onSeqlock(script string) *scenario {
	return newScenario("", func() object { return &seqlockObject{history: newRegisterHistory()} }, script)
}

func whole(v [2]int) int {
	check(v[0] == v[1], "torn value %v", v)
	return v[0]
}

func (o *seqlockObject) do(call string, id int) {
	switch {
	case o.handles(call, id):
		return
	case call == "Panic":
		defer func() { check(recover() == "oops", "the panic was lost") }()
		o.x.Update(func(v *[2]int) { v[0] = id; panic("oops") })
	case call == "TryLoad": // a refusal claims nothing
		o.recordIf(func() (registerCall, response, bool) {
			var v [2]int
			var ok bool
			o.read(id, func() any { v, ok = o.x.TryLoad(); return v })
			input, output := loaded(whole(v))
			return input, output, ok
		})
		return
	}
	o.record(func() (registerCall, response) {
		switch call {
		case "Load":
			var v [2]int
			o.read(id, func() any { v = o.x.Load(); return v })
			return loaded(whole(v))
		case "Update":
			var old int
			o.x.Update(func(v *[2]int) { old, *v = whole(*v), [2]int{id, id} })
			return swapped(old, id)
		case "Store":
			o.x.Store([2]int{id, id})
		default:
			unknown(call)
		}
		return stored(id)
	})
}

func (o *seqlockObject) verify() {
	o.dekker.verify()
	o.do("Load", 0)
	o.history.verify()
}

// A valueObject's versions are Plains, so reading one before it is published is a race.
type valueObject struct {
	history[int, registerCall, response]
	dekker
	v rcu.Value[core.Plain[int]]
}

func onValue(script string) *scenario {
	return newScenario("", func() object {
		o := &valueObject{history: newRegisterHistory()}
		o.v.Store(newVersion(0))
		return o
	}, script)
}

func newVersion(n int) *core.Plain[int] {
	p := new(core.Plain[int])
	p.Set(n)
	return p
}

func (o *valueObject) do(call string, id int) {
	if o.handles(call, id) {
		return
	}
	o.record(func() (registerCall, response) {
		switch call {
		case "Load":
			var v int
			o.read(id, func() any { v = o.v.Load().Get(); return v })
			return loaded(v)
		case "Swap":
			return swapped(o.v.Swap(newVersion(id)).Get(), id)
		case "Update":
			var seen int
			o.v.Update(func(old *core.Plain[int]) *core.Plain[int] {
				seen = old.Get()
				return newVersion(id)
			})
			return swapped(seen, id)
		case "Store":
			o.v.Store(newVersion(id))
		default:
			unknown(call)
		}
		return stored(id)
	})
}

func (o *valueObject) verify() {
	o.dekker.verify()
	o.do("Load", 0)
	o.history.verify()
}
