//go:build modelcheck

package backend

import (
	"context"
	"runtime"
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/rc11"
)

// CanSpin is false, as with one processor. A spin only repeats tries that the
// search explores anyway, and would multiply the executions.
func CanSpin() bool { return false }

// Pause ends a round of a spin loop.
func Pause(uint32) {
	if t := rc11.Current(); t != nil {
		t.Pause()
	}
}

// Yield is Pause to the model.
func Yield() {
	if t := rc11.Current(); t != nil {
		t.Pause()
		return
	}
	runtime.Gosched()
}

// Mutex is a lock for slow paths. Model threads and other goroutines do not exclude each other.
type Mutex struct {
	outside sync.Mutex
	held    uint32
}

func (m *Mutex) Lock() {
	if t := rc11.Current(); t != nil {
		t.Lock(intCell(&m.held))
		return
	}
	m.outside.Lock()
}

func (m *Mutex) Unlock() {
	if t := rc11.Current(); t != nil {
		t.Unlock(intCell(&m.held))
		return
	}
	m.outside.Unlock()
}

// A Signal wakes one goroutine, once.
type Signal struct {
	outside chan struct{}
	woken   uint32
}

// Sleep unlocks held and parks the goroutine until Wake. It returns false if ctx
// ends first. s must be new, and a waker must find it under that lock.
func (s *Signal) Sleep(ctx context.Context, held *Mutex) bool {
	if rc11.Current() == nil {
		s.outside = make(chan struct{})
	}
	held.Unlock()
	return s.await(ctx)
}

// AwaitWake waits for a Wake that is known to be coming, after Sleep returned false.
func (s *Signal) AwaitWake() { s.await(context.Background()) }

func (s *Signal) await(ctx context.Context) bool {
	if t := rc11.Current(); t != nil {
		return t.AwaitRaised(ctx, intCell(&s.woken))
	}
	select {
	case <-s.outside:
		return true
	case <-ctx.Done():
		return false
	}
}

// Wake ends the Sleep. It happens before Sleep returns true, or AwaitWake returns.
func (s *Signal) Wake() {
	if t := rc11.Current(); t != nil {
		t.Raise(intCell(&s.woken))
		return
	}
	close(s.outside)
}

// Go starts a goroutine, or from a model thread another.
func Go(f func()) {
	if t := rc11.Current(); t != nil {
		t.Go(func(*rc11.Thread) { f() })
		return
	}
	go f()
}

// ModelWait is a wait with C++'s guarantee and no more. It reports false, having done
// nothing, if the caller is not a model thread.
func ModelWait(ctx context.Context, key unsafe.Pointer, changed func() bool) (modelled bool, err error) {
	if t := rc11.Current(); t != nil {
		return true, t.Wait(ctx, key, changed)
	}
	return false, nil
}

// ModelNotify is the other side of ModelWait.
func ModelNotify(key unsafe.Pointer, all bool) (modelled bool) {
	t := rc11.Current()
	if t != nil {
		t.Notify(key, all)
	}
	return t != nil
}
