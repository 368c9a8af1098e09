package channel

import (
	"reflect"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Rewritten code calls these. Each is given the channel's expression as its name.

// thread returns the calling thread, or nil for another goroutine, which is about to use the channel.
func thread(real any) *rc11.Thread {
	t := rc11.Current()
	if t == nil {
		rc11.NoteOutsider(address(real), true)
	}
	return t
}

// Receive is <-c.
func Receive[T any](c <-chan T, name string) T {
	v, _ := ReceiveOK(c, name)
	return v
}

// ReceiveOK is <-c with two results.
func ReceiveOK[T any](c <-chan T, name string) (v T, ok bool) {
	t := thread(c)
	if t == nil {
		v, ok = <-c
		return v, ok
	}
	value, ok := perform(t, true, NewCase(c, name, false, nil)).Result()
	v, _ = value.(T)
	return v, ok
}

// NewCase returns a case on a channel of any type. The value of a receive must be nil.
// Like Result it is kept out of the generic code, which is compiled as the program's and so is watched.
//
//go:noinline
func NewCase(real any, name string, send bool, value any) *Case {
	return &Case{real: real, name: name, send: send, value: value}
}

// Result returns what was received, and whether it was sent.
//
//go:noinline
func (k *Case) Result() (value any, ok bool) { return k.value, k.ok }

// OK is the second Result.
func (k *Case) OK() bool { return k.ok }

// A Receiver is a case of a select that receives.
type Receiver[T any] struct{ *Case }

// From returns the case <-c.
func From[T any](c <-chan T, name string) Receiver[T] {
	return Receiver[T]{NewCase(c, name, false, nil)}
}

// Value is the first Result.
func (r Receiver[T]) Value() T {
	value, _ := r.Result()
	v, _ := value.(T)
	return v
}

// A Sender is a channel that is about to be sent on. It fixes T, to which the value is then converted.
type Sender[T any] struct {
	c    chan<- T
	name string
}

// To returns c as a Sender.
func To[T any](c chan<- T, name string) Sender[T] { return Sender[T]{c, name} }

// Send is c <- v.
func (s Sender[T]) Send(v T) {
	if t := thread(s.c); t != nil {
		perform(t, true, s.Case(v))
	} else {
		s.c <- v
	}
}

// Case returns the case c <- v.
func (s Sender[T]) Case(v T) *Case { return NewCase(s.c, s.name, true, v) }

// A Selectable is a [Case] or a [Receiver].
type Selectable interface{ base() *Case }

func (k *Case) base() *Case { return k }

// Select returns the number of the case that it has carried out, or -1 for the default.
func Select(blocks bool, selectables ...Selectable) int {
	cases := make([]*Case, len(selectables))
	for i, s := range selectables {
		cases[i] = s.base()
	}
	t := rc11.Current()
	if t == nil {
		return selectOutside(blocks, cases)
	}
	chosen := perform(t, blocks, cases...)
	for i, k := range cases {
		if k == chosen {
			return i
		}
	}
	return -1
}

func selectOutside(blocks bool, cases []*Case) int {
	reflected := make([]reflect.SelectCase, len(cases), len(cases)+1)
	for i, k := range cases {
		rc11.NoteOutsider(address(k.real), true)
		r := reflect.SelectCase{Dir: reflect.SelectRecv, Chan: reflect.ValueOf(k.real)}
		if k.send {
			if r.Dir, r.Send = reflect.SelectSend, reflect.ValueOf(k.value); k.value == nil {
				r.Send = reflect.Zero(r.Chan.Type().Elem())
			}
		}
		reflected[i] = r
	}
	if !blocks {
		reflected = append(reflected, reflect.SelectCase{Dir: reflect.SelectDefault})
	}
	i, v, ok := reflect.Select(reflected)
	if i == len(cases) {
		return -1
	}
	if ok {
		cases[i].value, cases[i].ok = v.Interface(), true
	}
	return i
}

// Closer returns the built-in close. If it were inlined, that would pass for a function of the caller's.
//
//go:noinline
func Closer(name string) func(c any) {
	return func(real any) {
		t := thread(real)
		if t == nil {
			reflect.ValueOf(real).Close()
			return
		}
		c := find(t, real, name)
		if c == nil {
			panic(runtimeError("close of nil channel"))
		}
		t.Step(run.Writing, c.object)
		if t.Log("%s: closes it", c.name); c.closed {
			panic(runtimeError("close of closed channel"))
		}
		c.close(t)
	}
}

// Len is the built-in len.
func Len(real any, name string) int {
	t := rc11.Current()
	if t == nil || address(real) == nil {
		return reflect.ValueOf(real).Len()
	}
	c := find(t, real, name)
	t.Step(run.Reading, c.object)
	if t.Tracing() {
		t.Log("%s: has the length %d", c.name, len(c.buffer))
	}
	return len(c.buffer)
}

// An Iterator is a range over a channel.
type Iterator[T any] struct {
	c     <-chan T
	name  string
	value T
}

// Range starts a range over c.
func Range[T any](c <-chan T, name string) *Iterator[T] { return &Iterator[T]{c: c, name: name} }

// Declare also returns zeros of the types of the loop's variables.
func (i *Iterator[T]) Declare() (same *Iterator[T], first T, second struct{}) {
	return i, first, second
}

// Next starts a round, or reports false.
func (i *Iterator[T]) Next() (ok bool) {
	i.value, ok = ReceiveOK(i.c, i.name)
	return ok
}

// First returns the round's value.
func (i *Iterator[T]) First() T { return i.value }
