package park

import (
	"context"
	"runtime"
	"sync"
	"weak"

	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

// A watch has a long-lived context unpark a parker when it ends. That is far cheaper
// than a select for each sleep, but costs several allocations to set up.
//
// Neither side keeps the other alive: the context holds the registration, the watch
// refers to that weakly, and it is withdrawn once the watch is garbage.
type watch struct {
	done         <-chan struct{} // of the watched context
	parker       *interruptible
	registration weak.Pointer[registration]
	cleanup      runtime.Cleanup

	latest <-chan struct{} // of the last other context
	streak int             // sleeps in a row under that one
}

type registration struct {
	parker *interruptible
	stop   func() bool
}

// longLived is the streak from which a context is worth watching.
const longLived = 16

// isDue counts a sleep under an unwatched context, unless it is time to start watching it.
func (w *watch) isDue(done <-chan struct{}) bool {
	if done != w.latest {
		w.latest, w.streak = done, 0
	}
	if w.streak == longLived {
		return true
	}
	w.streak++
	return false
}

// start has ctx unpark w.parker when it ends, if that is safe.
func (w *watch) start(ctx context.Context, done <-chan struct{}) {
	w.streak++ // so that a context that cannot be watched is tried only once
	origin := standardOrigin(ctx, done)
	if origin == nil || contend.InBubble() { // only a select knows whether it is durable there
		return
	}
	w.cleanup.Stop()
	withdraw(w.registration)

	r := &registration{parker: &interruptible{parker: undurableParker()}}
	r.stop = context.AfterFunc(origin, func() { r.parker.interrupt() })
	w.done, w.parker, w.registration = done, r.parker, weak.Make(r)
	w.cleanup = runtime.AddCleanup(w, withdraw, w.registration)
}

func withdraw(p weak.Pointer[registration]) {
	if r := p.Value(); r != nil {
		r.stop()
	}
}

// standardOrigin returns the context of package context's own that closes done, or nil.
// Registering with any other could start a goroutine, and withdrawing would run its
// code in a goroutine that has nothing to do with it.
func standardOrigin(ctx context.Context, done <-chan struct{}) context.Context {
	if origin, ok := ctx.Value(originKey()).(context.Context); ok && origin.Done() == done {
		return origin
	}
	return nil
}

// originKey is the key with which package context finds its nearest cancellable context.
// Should a release stop using one, no context is watched, and sleeps are only slower.
var originKey = sync.OnceValue(func() any {
	spy := &keySpy{Context: context.Background(), key: new(int)}
	_ = context.Cause(spy)
	return spy.key
})

// A keySpy is an ended context that notes the key it is asked for.
type keySpy struct {
	context.Context
	key any
}

func (*keySpy) Err() error { return context.Canceled }

func (s *keySpy) Value(key any) any {
	s.key = key
	return nil
}
