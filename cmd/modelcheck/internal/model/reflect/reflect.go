// Package reflect models the channel operations of package reflect.
package reflect

import (
	"reflect"
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/channel"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// MakeChan stands in for [reflect.MakeChan].
func MakeChan(t reflect.Type, size int) reflect.Value {
	c := reflect.MakeChan(t, size)
	channel.Made(c.Interface(), 0)
	return c
}

// Select stands in for [reflect.Select].
func Select(cases []reflect.SelectCase) (chosen int, received reflect.Value, ok bool) {
	if rc11.Current() == nil {
		return reflect.Select(cases)
	}
	var modelled []channel.Selectable
	var places []int
	for i, c := range cases {
		if c.Dir == reflect.SelectDefault || !c.Chan.IsValid() {
			continue
		}
		var value any
		if c.Dir == reflect.SelectSend {
			value = element(c.Chan, c.Send.Interface()).Interface()
		}
		modelled, places = append(modelled, channel.NewCase(unwrap(c.Chan), name(c.Chan), c.Dir == reflect.SelectSend, value)), append(places, i)
	}
	chosen = slices.IndexFunc(cases, func(c reflect.SelectCase) bool { return c.Dir == reflect.SelectDefault })
	if i := channel.Select(chosen < 0, modelled...); i >= 0 {
		if chosen = places[i]; cases[chosen].Dir == reflect.SelectRecv {
			value, ok := modelled[i].(*channel.Case).Result()
			return chosen, element(cases[chosen].Chan, value), ok
		}
	}
	return chosen, received, false
}

func name(c reflect.Value) string { return "a " + c.Type().String() }

// unwrap is Interface, even for a channel in an unexported field.
func unwrap(c reflect.Value) any {
	p := c.UnsafePointer()
	return reflect.NewAt(c.Type(), unsafe.Pointer(&p)).Elem().Interface()
}

// element returns value with the type of c's elements.
func element(c reflect.Value, value any) reflect.Value {
	e := reflect.New(c.Type().Elem()).Elem()
	if value != nil {
		e.Set(reflect.ValueOf(value))
	}
	return e
}

// A Channel is a Value of any kind, on which a method that also applies to channels is about to be called.
type Channel reflect.Value

func (c Channel) Len() int {
	if v := reflect.Value(c); v.Kind() == reflect.Chan {
		return channel.Len(unwrap(v), name(v))
	}
	return reflect.Value(c).Len()
}

func (c Channel) Close() { channel.Closer(name(reflect.Value(c)))(unwrap(reflect.Value(c))) }

func (c Channel) Send(x reflect.Value) { Select(c.cases(reflect.SelectSend, x)[:1]) }

func (c Channel) TrySend(x reflect.Value) bool {
	chosen, _, _ := Select(c.cases(reflect.SelectSend, x))
	return chosen == 0
}

func (c Channel) Recv() (x reflect.Value, ok bool) {
	_, x, ok = Select(c.cases(reflect.SelectRecv, x)[:1])
	return x, ok
}

func (c Channel) TryRecv() (x reflect.Value, ok bool) {
	_, x, ok = Select(c.cases(reflect.SelectRecv, x))
	return x, ok
}

// cases returns an operation on c, and a default.
func (c Channel) cases(direction reflect.SelectDir, x reflect.Value) []reflect.SelectCase {
	return []reflect.SelectCase{{Dir: direction, Chan: reflect.Value(c), Send: x}, {Dir: reflect.SelectDefault}}
}
