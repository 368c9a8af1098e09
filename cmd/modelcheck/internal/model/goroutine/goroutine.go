// Package goroutine models the go statement, recover, and what package runtime does to goroutines.
package goroutine

import (
	"reflect"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

var outsiders atomic.Int64

// Go is the go statement. If it were inlined, its literals would pass for the caller's.
//
//go:noinline
func Go(f func()) {
	if t := rc11.Current(); t != nil {
		t.Go(func(*rc11.Thread) { f() })
		return
	}
	outsiders.Add(1)
	go func() {
		defer outsiders.Add(-1)
		f()
	}()
}

// Outsiders reports whether a goroutine that the program started outside any search is alive.
func Outsiders() bool { return outsiders.Load() > 0 }

// A Recovery keeps a function that calls recover from stopping the panic with which the
// engine ends a thread. To the function, that panic looks like [runtime.Goexit].
type Recovery struct{ unwinding any }

// Filter is given what recover has returned.
func (r *Recovery) Filter(recovered any) any {
	if rc11.Unwinding(recovered) {
		r.unwinding = recovered
		return nil
	}
	return recovered
}

// Resume is deferred by the function.
func (r *Recovery) Resume() {
	if r.unwinding != nil {
		panic(r.unwinding)
	}
}

// Refused returns a function that is f outside a search, and inside refuses the test.
//
//go:noinline
func Refused[F any](f F, why string) F {
	original := reflect.ValueOf(f)
	return reflect.MakeFunc(original.Type(), func(args []reflect.Value) []reflect.Value {
		if t := rc11.Current(); t != nil {
			Refuse(t, "calls "+why)
		}
		if original.Type().IsVariadic() {
			return original.CallSlice(args)
		}
		return original.Call(args)
	}).Interface().(F)
}

// Refuse ends the search, because of what t does at its present line.
func Refuse(t *rc11.Thread, does string) { t.Abort(rc11.Unsupported, "%v %s", t.Where(), does) }
