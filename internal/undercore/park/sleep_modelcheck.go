//go:build modelcheck

package park

import (
	"context"
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

func cellOf(p *uint32) rc11.Cell { return rc11.Cell{Addr: unsafe.Pointer(p), Size: 4} }

// Mutex is a lock for slow paths. Model threads and other goroutines do not exclude each other.
type Mutex struct {
	outside sync.Mutex
	held    uint32
}

func (m *Mutex) Lock() {
	if t := rc11.Current(); t != nil {
		t.Lock(cellOf(&m.held))
		return
	}
	m.outside.Lock()
}

func (m *Mutex) Unlock() {
	if t := rc11.Current(); t != nil {
		t.Unlock(cellOf(&m.held))
		return
	}
	m.outside.Unlock()
}

// A Signal lets one goroutine sleep until another wakes it or its context ends.
// Model threads and other goroutines do not wake each other.
type Signal struct {
	outside signal
	ctx     context.Context
	woken   *uint32 // new for each sleep, because the model's signals work once
}

func (s *Signal) Prepare(ctx context.Context) {
	if rc11.Current() == nil {
		s.outside.Prepare(ctx)
		return
	}
	s.ctx = ctx
	s.renew()
}

func (s *Signal) TryPrepare(done <-chan struct{}) bool {
	if rc11.Current() == nil {
		return s.outside.TryPrepare(done)
	}
	if s.ctx == nil || s.ctx.Done() != done {
		return false
	}
	s.renew()
	return true
}

// renew races with a Wake that is still on its way, which would end the wrong sleep.
func (s *Signal) renew() {
	rc11.Current().NoteWrite(unsafe.Pointer(&s.woken))
	s.woken = new(uint32)
}

func (s *Signal) Sleep() (woken bool) {
	if t := rc11.Current(); t != nil {
		return t.AwaitRaised(s.ctx, cellOf(s.woken))
	}
	return s.outside.Sleep()
}

func (s *Signal) Wake() {
	if t := rc11.Current(); t != nil {
		t.NoteRead(unsafe.Pointer(&s.woken))
		t.Raise(cellOf(s.woken))
		return
	}
	s.outside.Wake()
}

func (s *Signal) Cancelled() bool {
	if rc11.Current() != nil {
		return s.ctx.Err() != nil
	}
	return s.outside.Cancelled()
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
