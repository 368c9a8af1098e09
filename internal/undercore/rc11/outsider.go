package rc11

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unsafe"
)

// An outsider is a goroutine that is no thread. Most have nothing to do with the search,
// like those of a parallel test, and get ordinary atomics. The test is refused if one that
// a thread started makes an operation, or if any shares a variable with a thread.

// outsiders is guarded by watch.mu.
type outsiders struct {
	unrelated map[[8]uintptr]Position // the stacks of those that no thread started
	touched   map[unsafe.Pointer]touch
	any       atomic.Bool // touched is not empty
}

// A touch is an outsider's use of a variable in this run.
type touch struct {
	at     Position
	writes bool
}

// NoteOutsider is for a goroutine that is no thread to call before it uses the variable
// at p, which may be nil. It reports whether the goroutine was started by a thread, in
// which case the search is refused.
func NoteOutsider(p unsafe.Pointer, writes bool) (refused bool) {
	x := active.Load()
	if x == nil || x.watch == nil {
		return false
	}
	w := x.watch
	var stack [8]uintptr
	runtime.Callers(2, stack[:])
	w.mu.Lock()
	defer w.mu.Unlock()
	at, known := w.unrelated[stack]
	if !known {
		all := allGoroutines()
		if at = callerOrigin(nil).Position; w.startedByThread(all[0], all) {
			w.refuseOutsider(at, all[0].creator)
			return true
		}
		if w.unrelated == nil {
			w.unrelated, w.touched = map[[8]uintptr]Position{}, map[unsafe.Pointer]touch{}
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
func (w *watch) refuseOutsider(at Position, creator runtime.Frame) {
	started := ""
	if creator.File != "" && !isMachinery(creator.Function, creator.File) {
		started = fmt.Sprintf(" (it was started at %v)", Position{creator.File, creator.Line})
	}
	w.refuse("the operation at %v comes from a goroutine that the checker did not start%s, so it cannot be explored. "+
		"Start threads with modelcheck.Go, or with the WaitGroup of %s, and not with a go statement or a sync.WaitGroup", at, started, standIns)
}

// startedByThread reports whether g descends from a thread, as far as its ancestors are among
// all. It leaves out the runtime's goroutines, which it starts from whichever needs them first.
func (w *watch) startedByThread(g goroutine, all []goroutine) bool {
	if _, isThread := w.threads[g.id]; isThread || strings.HasPrefix(g.creator.Function, "runtime.") {
		return false
	}
	_, parentIsThread := w.threads[g.parent]
	parent := slices.IndexFunc(all, func(other goroutine) bool { return other.id == g.parent })
	return parentIsThread || g.parent != 0 && parent >= 0 && w.startedByThread(all[parent], all)
}

// endRun refuses a run that shared a variable with an outsider, unless both only read it.
func (w *watch) endRun(x *execution) {
	if w.stir(); w == nil || !w.any.Load() {
		return
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for p, touch := range w.touched {
		l, v := x.locations.find(p), x.plains.find(p)
		if l != nil && (touch.writes || len(l.writes) > 1) || v != nil && (touch.writes || v.write.next > 0) {
			w.refuseOutsider(touch.at, runtime.Frame{})
		}
	}
	clear(w.touched)
	w.any.Store(false)
}

// offspring returns the goroutines that threads started and whose state has the given prefix.
func (w *watch) offspring(all []goroutine, state string) []goroutine {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(all), func(g goroutine) bool {
		return !w.startedByThread(g, all) || !strings.HasPrefix(g.state, state)
	})
}

// awaitOffspring gives the goroutines that threads started a chance to show themselves,
// since a short search can be over before they have begun.
func (w *watch) awaitOffspring(report *Report) {
	alive := w.offspring(allGoroutines(), "")
	for range ticksOfPatience {
		if w.refused() != nil || !slices.ContainsFunc(alive, goroutine.wantsProcessor) {
			break
		}
		time.Sleep(w.patience / ticksOfPatience / 4)
		alive = w.offspring(allGoroutines(), "")
	}
	for _, g := range alive {
		if lines := g.program(); report.Failure == nil && len(lines) > 0 {
			report.Miss("a goroutine that the checker did not start is still at " + lines[0].String() + "; use modelcheck.Go")
			return
		}
	}
}
