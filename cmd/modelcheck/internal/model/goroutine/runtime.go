package goroutine

import (
	"runtime"
	"weak"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// The exported functions here stand in for those of packages runtime and weak.

func Gosched() {
	if t := rc11.Current(); t != nil {
		t.Pause()
	} else {
		runtime.Gosched()
	}
}

func NumGoroutine() int {
	t := rc11.Current()
	if t == nil {
		return runtime.NumGoroutine()
	}
	t.Miss(t.Where().String() + " calls runtime.NumGoroutine, whose other results were not explored")
	return t.Alive()
}

// Threads are coroutines, which must not be tied to a thread of the system's.

func LockOSThread() {
	if rc11.Current() == nil {
		runtime.LockOSThread()
	}
}

func UnlockOSThread() {
	if rc11.Current() == nil {
		runtime.UnlockOSThread()
	}
}

func Stack(buffer []byte, all bool) int {
	if t := rc11.Current(); t != nil && all {
		Refuse(t, "asks runtime.Stack for all goroutines, which would be the checker's")
	}
	return runtime.Stack(buffer, all)
}

// A finalizer need never run, and in a search none does. Only a test that collects can expect one to.
var finalizers run.State[bool]

// HasFinalizers reports whether the last run has set one.
func HasFinalizers() bool { return *finalizers.Get() }

func noteFinalizer(t *rc11.Thread) {
	*finalizers.Get() = true
	t.Caveat("finalizers and cleanups were not run")
}

func SetFinalizer(object, finalizer any) {
	if t := rc11.Current(); t != nil {
		noteFinalizer(t)
	} else {
		runtime.SetFinalizer(object, finalizer)
	}
}

func AddCleanup[T, S any](p *T, cleanup func(S), arg S) runtime.Cleanup {
	if t := rc11.Current(); t != nil {
		noteFinalizer(t)
		return runtime.Cleanup{}
	}
	return runtime.AddCleanup(p, cleanup, arg)
}

var weakPointers run.State[bool]

func Make[T any](p *T) weak.Pointer[T] {
	if rc11.Current() != nil {
		*weakPointers.Get() = true // the engine keeps alive all that a run has used
	}
	return weak.Make(p)
}

func GC() {
	if t := rc11.Current(); t == nil {
		runtime.GC()
	} else if *finalizers.Get() || *weakPointers.Get() {
		Refuse(t, "calls runtime.GC with a finalizer, a cleanup or a weak pointer in use, and the checker cannot follow the collector")
	}
}
