//go:build !modelcheck

package backend

import (
	"context"
	"sync"

	"github.com/fenceline-go/fenceline/internal/inline"
)

// Mutex is a lock for slow paths.
type Mutex = sync.Mutex

// A Signal wakes one goroutine, once for each Sleep.
//
// A sleep that cannot be cancelled uses a condition variable, which allocates
// nothing. The others need a channel, and a new one each time, because a channel
// belongs to the testing/synctest bubble that made it.
type Signal struct {
	cancellable chan struct{}

	raised sync.Cond
	held   unlocker
	wakes  uint32 // shows the race detector an order that sync.Cond keeps to itself

	sleeps uint8
}

// An unlocker lets a condition variable unlock a Mutex, and not lock it again.
type unlocker struct{ *Mutex }

func (*unlocker) Lock() {}

// Sleep unlocks held and parks the goroutine until Wake. It returns false if ctx
// ends first. A waker must find s under that lock.
func (s *Signal) Sleep(ctx context.Context, held *Mutex) bool {
	return inline.Call(func() bool {
		const sleepsPerCount = 32
		if s.sleeps++; s.sleeps%sleepsPerCount == 1 {
			countProcessors()
		}
		if !IsBackground(ctx) && ctx.Done() != nil {
			return s.sleepUnless(ctx.Done(), held)
		}
		s.cancellable, s.held.Mutex, s.raised.L = nil, held, &s.held
		s.raised.Wait()
		Load32(&s.wakes, Acquire) // pairs with the release in Wake
		return true
	})
}

func (s *Signal) sleepUnless(done <-chan struct{}, held *Mutex) bool {
	s.cancellable = make(chan struct{})
	held.Unlock()
	select {
	case <-s.cancellable:
		return true
	case <-done:
		return false
	}
}

// AwaitWake waits for a Wake that is known to be coming, after Sleep returned false.
func (s *Signal) AwaitWake() { <-s.cancellable }

// Wake ends the Sleep. It happens before Sleep returns true, or AwaitWake returns.
func (s *Signal) Wake() {
	if s.cancellable != nil {
		close(s.cancellable)
		return
	}
	StoreWeak32(&s.wakes, 0, Release) // pairs with the acquire in Sleep
	s.raised.Signal()
}

// Go starts a goroutine.
func Go(f func()) { go f() }
