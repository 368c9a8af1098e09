// Package sync models package sync. Each exported name stands in for the one there.
package sync

import (
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	locks "github.com/fenceline-go/fenceline/modelcheck/sync"
)

type (
	Mutex     = locks.Mutex
	RWMutex   = locks.RWMutex
	WaitGroup = locks.WaitGroup
	Once      = locks.Once
	Cond      = locks.Cond
)

func NewCond(l sync.Locker) *Cond { return locks.NewCond(l) }

// If these were inlined, the functions that they return would pass for the caller's.

//go:noinline
func OnceFunc(f func()) func() {
	get := OnceValue(func() bool { f(); return true })
	return func() { get() }
}

// OnceValue keeps f, since the Once of a package-level variable starts afresh in each run.
//
//go:noinline
func OnceValue[T any](f func() T) func() T {
	var (
		once     Once
		value    T
		returned bool
		panicked any
	)
	call := func() {
		returned = false
		defer func() {
			if !returned {
				if panicked = recover(); panicked != nil {
					panic(panicked)
				}
			}
		}()
		value, returned = f(), true
	}
	return func() T {
		if once.Do(call); !returned {
			panic(panicked)
		}
		return value
	}
}

//go:noinline
func OnceValues[T1, T2 any](f func() (T1, T2)) func() (T1, T2) {
	type both struct {
		first  T1
		second T2
	}
	get := OnceValue(func() (b both) {
		b.first, b.second = f()
		return b
	})
	return func() (T1, T2) {
		b := get()
		return b.first, b.second
	}
}

// A Pool is empty at the start of each run.
type Pool struct {
	real sync.Pool
	New  func() any
}

type pooled struct {
	value any
	put   rc11.Clock
}

func (p *Pool) items(t *rc11.Thread, verb *rc11.Step) *[]pooled {
	o := t.Object(unsafe.Pointer(p))
	t.Step(verb, o)
	o.State++
	items, _ := run.Data[[]pooled](o)
	return items
}

var poolPut, poolGet = &rc11.Step{Verb: "Put"}, &rc11.Step{Verb: "Get"}

func (p *Pool) Put(value any) {
	if t := rc11.Current(); t == nil {
		p.real.Put(value)
	} else if value != nil {
		items := p.items(t, poolPut)
		*items = append(*items, pooled{value: value})
		t.Release(&(*items)[len(*items)-1].put)
	}
}

func (p *Pool) Get() (value any) {
	if t := rc11.Current(); t == nil {
		value = p.real.Get()
	} else if items := p.items(t, poolGet); len(*items) > 0 {
		t.Caveat("a sync.Pool always gave back its newest item, and never dropped one")
		newest := &(*items)[len(*items)-1]
		t.Acquire(&newest.put)
		value, *items = newest.value, (*items)[:len(*items)-1]
	}
	if value == nil && p.New != nil {
		return p.New()
	}
	return value
}
