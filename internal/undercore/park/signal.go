package park

import (
	"context"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A signal lets one goroutine sleep until another wakes it or its context ends.
//
// It has three ways to sleep. If the context cannot end, it parks. If the context is
// one that it has slept under many times, it parks and has the context unpark it; see
// watch. Otherwise it selects on the context and a channel. None of them allocates
// once the signal is warm.
type signal struct {
	// Prepare sets these two, and the waker reads them.
	done   <-chan struct{} // the context's
	parker *interruptible  // nil if the sleep is a select

	own    interruptible // never interrupted
	watch  watch
	woken  chan struct{} // ends the select
	reused chan struct{} // made outside any synctest bubble
	sleeps uint8
}

// An interruptible is a parker that a context can unpark for good.
type interruptible struct {
	parker
	interrupted atomic.Bool
}

func (p *interruptible) interrupt() {
	p.interrupted.Store(true)
	p.unpark()
}

// Prepare readies s for one Sleep under ctx. It may run the context's code, so call it
// without a lock. Then take one, under which a waker will find s.
func (s *signal) Prepare(ctx context.Context) {
	if done := ctx.Done(); !s.TryPrepare(done) {
		s.watch.start(ctx, done)
		s.prepareAnew(done)
	}
}

// TryPrepare is a Prepare that may be called under the lock, given the context's Done
// channel. It reports false if the context is now worth watching, which is Prepare's job.
func (s *signal) TryPrepare(done <-chan struct{}) bool {
	return done == s.done && s.parker != nil || s.prepareAnew(done)
}

func (s *signal) prepareAnew(done <-chan struct{}) bool {
	switch {
	case done == nil:
		s.parker = &s.own
	case done == s.watch.done:
		s.parker, s.watch.streak = s.watch.parker, 0
	case s.watch.isDue(done):
		return false
	default:
		s.parker, s.woken = nil, s.channel()
	}
	s.done = done
	return true
}

// channel returns an empty channel with room for a wake-up. One that is made in a synctest
// bubble is fatal to use outside it, and waiting on any other is not durable inside it.
func (s *signal) channel() chan struct{} {
	if contend.InBubble() {
		return make(chan struct{}, 1)
	}
	if s.reused == nil {
		s.reused = make(chan struct{}, 1)
	}
	return s.reused
}

// Sleep returns true after Wake, which happens before it. It returns false if the context
// has ended. A Wake may then still be on its way, and unless the caller can rule that
// out it must not use s again.
func (s *signal) Sleep() (woken bool) {
	return inline.Call(func() bool { // each frame above a parked goroutine costs a mispredicted return
		if s.sleeps++; s.sleeps == 1 { // once in 256
			contend.CountProcessors()
		}
		p := s.parker
		if p == nil {
			return s.sleepInSelect()
		}
		if !p.interrupted.Load() { // the last park may have used up its unpark
			p.park()
		}
		return !p.interrupted.Load()
	})
}

func (s *signal) sleepInSelect() (woken bool) {
	select {
	case <-s.woken:
		return true
	case <-s.done:
		return false
	}
}

// Wake ends the Sleep that s is prepared for, which need not have begun.
func (s *signal) Wake() {
	if s.parker != nil {
		s.parker.unpark()
	} else {
		s.woken <- struct{}{}
	}
}

// Cancelled reports whether the context has ended, so that Sleep will return without a
// Wake. A waker may call it: it runs none of the context's code.
func (s *signal) Cancelled() bool { return s.done != nil && isClosed(s.done) }

func isClosed(c <-chan struct{}) bool {
	select {
	case _, open := <-c:
		return !open
	default:
		return false
	}
}
