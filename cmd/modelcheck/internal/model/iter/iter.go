// Package iter models the pull iterators of package iter, whose coroutines become threads.
package iter

import (
	"iter"
	"runtime"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/channel"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

//go:noinline
func Pull[V any](seq iter.Seq[V]) (next func() (V, bool), stop func()) {
	if rc11.Current() == nil {
		return iter.Pull(seq)
	}
	p := &puller[V]{seq: seq, resume: channel.Made(make(chan bool, 1), 0), results: channel.Made(make(chan result[V], 1), 0)}
	return func() (V, bool) { return p.pull(true) }, func() { p.pull(false) }
}

//go:noinline
func Pull2[K, V any](seq iter.Seq2[K, V]) (next func() (K, V, bool), stop func()) {
	type pair struct {
		key   K
		value V
	}
	nextPair, stop := Pull(func(yield func(pair) bool) {
		seq(func(key K, value V) bool { return yield(pair{key, value}) })
	})
	return func() (K, V, bool) {
		p, ok := nextPair()
		return p.key, p.value, ok
	}, stop
}

type puller[V any] struct {
	seq           iter.Seq[V]
	resume        chan bool // false stops the sequence
	results       chan result[V]
	started, done bool
}

type result[V any] struct {
	value    V
	ok       bool
	exited   bool // by a panic or by Goexit
	panicked any
}

func (p *puller[V]) pull(more bool) (value V, ok bool) {
	switch {
	case p.done || !p.started && !more:
		p.done = true
		return value, false
	case p.started:
		channel.To(p.resume, "the iterator").Send(more)
	default:
		p.started = true
		t := rc11.Current()
		var start rc11.Clock
		run.Release(t, &start)
		t.GoDaemon(func(t *rc11.Thread) { // one that is never stopped only leaks
			t.Acquire(&start)
			p.serve()
		})
	}
	r := channel.Receive(p.results, "the iterator's values")
	if p.done = !r.ok; r.panicked != nil {
		panic(r.panicked)
	} else if r.exited {
		runtime.Goexit()
	}
	return r.value, r.ok
}

func (p *puller[V]) serve() {
	results, exited, more := channel.To(p.results, "the iterator's values"), true, true
	defer func() {
		panicked := recover()
		if rc11.Unwinding(panicked) {
			panic(panicked)
		}
		results.Send(result[V]{exited: exited, panicked: panicked})
	}()
	p.seq(func(value V) bool {
		if more {
			results.Send(result[V]{value: value, ok: true})
			more = channel.Receive(p.resume, "the iterator")
		}
		return more
	})
	exited = false
}
