package watchdog

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
)

// An outsider is a goroutine that is no thread. Most have nothing to do with the search,
// like those of a parallel test, and get ordinary atomics. The test is refused if one that
// a thread started makes an operation, or if any shares a variable with a thread.

// outsiders is guarded by Watch.mu.
type outsiders struct {
	unrelated map[[8]uintptr]callers.Position // the stacks of those that no thread started
	touched   map[unsafe.Pointer]touch
	any       atomic.Bool // touched is not empty
}

// A touch is an outsider's use of a variable in this run.
type touch struct {
	at     callers.Position
	writes bool
}

// NoteOutsider is for a goroutine that is no thread to call before it uses the variable
// at p, which may be nil. It reports whether the goroutine was started by a thread, in
// which case the search is refused.
func (w *Watch) NoteOutsider(p unsafe.Pointer, writes bool) (refused bool) {
	var stack [8]uintptr
	runtime.Callers(3, stack[:])
	w.mu.Lock()
	defer w.mu.Unlock()
	at, known := w.unrelated[stack]
	if !known {
		all := allGoroutines()
		if at = callers.Here(); w.startedByThread(all[0], all) {
			w.refuseOutsider(at, all[0].creator)
			return true
		}
		if w.unrelated == nil {
			w.unrelated, w.touched = map[[8]uintptr]callers.Position{}, map[unsafe.Pointer]touch{}
		}
		w.unrelated[stack] = at
	}
	if !w.touched[p].writes {
		w.touched[p] = touch{at, writes}
		w.any.Store(true)
	}
	return false
}

// refuseOutsider names the goroutine's go statement too, if that is known and in the program.
func (w *Watch) refuseOutsider(at callers.Position, creator runtime.Frame) {
	started := ""
	if creator.File != "" && !callers.IsMachinery(creator.Function, creator.File) {
		started = fmt.Sprintf(" (it was started at %v)", callers.Position{File: creator.File, Line: creator.Line})
	}
	advice := "Start threads with modelcheck.Go, or with the WaitGroup of " + standIns + ", and not with a go statement or a sync.WaitGroup"
	if w.Rewritten {
		advice = "It was started before the test, or by the standard library"
	}
	w.refuse("the operation at %v comes from a goroutine that the checker did not start%s, so it cannot be explored. %s", at, started, advice)
}

// startedByThread reports whether g descends from a thread, as far as its ancestors are among
// all. It leaves out the runtime's goroutines, which it starts from whichever needs them first.
func (w *Watch) startedByThread(g goroutine, all []goroutine) bool {
	if _, isThread := w.threads[g.id]; isThread || strings.HasPrefix(g.creator.Function, "runtime.") {
		return false
	}
	_, parentIsThread := w.threads[g.parent]
	parent := slices.IndexFunc(all, func(other goroutine) bool { return other.id == g.parent })
	return parentIsThread || g.parent != 0 && parent >= 0 && w.startedByThread(all[parent], all)
}

// EndRun refuses a run that shared a variable with an outsider, unless both only read it.
// use says what the threads did with a variable.
func (w *Watch) EndRun(use func(unsafe.Pointer) (used, written bool)) {
	if w.Stir(); w == nil || !w.any.Load() {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for p, touch := range w.touched {
		if used, written := use(p); written || used && touch.writes {
			w.refuseOutsider(touch.at, runtime.Frame{})
		}
	}
	clear(w.touched)
	w.any.Store(false)
}

// offspring returns the goroutines that threads started and whose state has the given prefix.
func (w *Watch) offspring(all []goroutine, state string) []goroutine {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(all), func(g goroutine) bool {
		return !w.startedByThread(g, all) || !strings.HasPrefix(g.state, state)
	})
}

// awaitOffspring gives the goroutines that threads started a chance to show themselves,
// since a short search can be over before they have begun. It returns where one still is.
func (w *Watch) awaitOffspring() callers.Position {
	alive := w.offspring(allGoroutines(), "")
	for range ticksOfPatience {
		if w.Refused() || !slices.ContainsFunc(alive, goroutine.wantsProcessor) {
			break
		}
		time.Sleep(w.Patience / ticksOfPatience / 4)
		alive = w.offspring(allGoroutines(), "")
	}
	for _, g := range alive {
		if lines := g.program(); len(lines) > 0 {
			return lines[0]
		}
	}
	return callers.Position{}
}
