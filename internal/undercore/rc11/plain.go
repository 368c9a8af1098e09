package rc11

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/choice"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/shadow"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/watchdog"
)

// These are set while packages are initialized.
var (
	watching  bool // the program announces its ordinary accesses
	filter    callers.Filter
	installed *Runtime
)

// Watch says that the program calls Access. ignore, unless it is nil, reports whether the
// accesses in a file do not count. It must be called before the first search.
func Watch(ignore func(file string) bool) {
	if watching = true; ignore != nil {
		filter.Ignore = ignore
	}
}

// Watching reports whether searches see ordinary variables.
func Watching() bool { return watching }

// A Runtime models the channels, locks, clock and go statements of a rewritten program.
type Runtime struct {
	BeforeRun func(main *Thread) // unless nil, is called by thread 0 before the body
	AfterRun  func()             // unless nil, is called by no thread after each run, even a dropped one
	Machinery []string           // prefixes of its functions, which a report never names
	Advice    string             // for a test that does not repeat itself

	// Variable, unless it is nil, names what a line reads or writes, or returns "".
	Variable func(file string, line int, write bool) string
}

// Install puts r under every search, and calls Watch. It must be called before the first search.
func Install(r Runtime) {
	Watch(nil)
	installed, callers.Machinery = &r, append(callers.Machinery, r.Machinery...)
}

// Installed reports whether Install has been called.
func Installed() bool { return installed != nil }

type plainState struct {
	accessedAt uint32 // the Index of its last access that is not atomic
	accesses   int    // the ordinary ones since its last operation
	looked     uint64 // a hash of the small values that it has read under a lock, since its last step
	effect     bool   // it has written or chosen since its last step
}

// Access announces an ordinary read or write, before it is made, of memory that is on no
// stack. Any goroutine may call it. It reports whether the access is one that a thread makes
// for the program under test, and fails the execution if that is a data race.
//
//go:noinline
func Access(p unsafe.Pointer, size uintptr, write bool) bool {
	const unmapped = 4096 // the access is about to panic
	t := accessor()
	if t == nil || size == 0 || uintptr(p) < unmapped || !filter.Counts(threadBase.Load()) {
		return false
	}
	if t.accesses++; t.accesses >= longWithoutOperation && t.accesses&(t.accesses-1) == 0 {
		t.standBack()
	}
	kind := shadow.Kind(0)
	if write {
		kind, t.effect = shadow.Write, true
		t.idle.Restart()
	} else if t.holds > 0 && size <= 8 && size&(size-1) == 0 && uintptr(p)%size == 0 {
		t.looked = t.looked*31 + min(Cell{Addr: p, Size: uint8(size)}.Get().Lo, 15)
	}
	t.accessedAt = t.nextIndex()
	t.note(p, size, t.accessedAt, t.accessSite(), kind)
	return true
}

// Allocated is Access for new memory, whose zeroing is a write.
//
//go:noinline
func Allocated(p unsafe.Pointer, size uintptr) bool {
	t := accessor()
	if t == nil || size == 0 || !filter.Counts(threadBase.Load()) {
		return false
	}
	t.accessedAt = t.nextIndex()
	t.x.memory.Allocate(p, size, shadow.Access{
		Site: t.accessSite(), Thread: int32(t.id), Index: t.nextIndex(), Kind: shadow.Write | shadow.Allocation,
	})
	return true
}

// accessor is Current for a run that is underway. It leaves the thread's site as it is.
func accessor() *Thread {
	x := active.Load()
	switch {
	case x == nil:
		return nil
	case callers.Fast || watchdog.Strays.Load():
		if x.runningKey.Load() != callers.GoroutineKey() {
			return nil
		}
	case callers.HashStack(threadBase.Load()) == 0:
		return nil
	}
	if x.outcome != underway || x.alone {
		return nil
	}
	return x.running
}

// accessSite looks at the stack only when the result will be shown.
func (t *Thread) accessSite() site {
	if t.x.tracer == nil {
		return 0
	}
	return t.x.originOf(callers.HashStack(threadBase.Load()), t).site
}

// longWithoutOperation is how many ordinary accesses make a thread stand back.
const longWithoutOperation = 1 << 14

// standBack lets the other threads run, in case this one is spinning on an ordinary
// variable. If it is, the write that it waits for will be a race.
func (t *Thread) standBack() {
	t.checkInterrupted()
	t.op, t.state = operation{kind: block}, standingBack
	t.x.standingBack = append(t.x.standingBack, t)
	t.awaitTurn()
}

// seal gives a blocked thread an event after its last accesses, so that others can follow them.
func (t *Thread) seal() {
	pending := t.op
	t.op = operation{kind: idle}
	t.adopt(t.link(choice.Option{}))
	t.op = pending
}

// NoteRead fails the execution if a read of the core.Plain at p is a data race.
func (t *Thread) NoteRead(p unsafe.Pointer) {
	if t.notePlain(p, 0) {
		t.idleStep()
		t.notePlain(p, 0)
	}
}

// NoteWrite fails the execution if a write to the core.Plain at p is a data race.
func (t *Thread) NoteWrite(p unsafe.Pointer) {
	t.notePlain(p, shadow.Write)
	t.effect = true
	t.idle.Restart()
}

func (t *Thread) notePlain(p unsafe.Pointer, kind shadow.Kind) (again bool) {
	t.checkUnderway()
	if t.x.tracer != nil {
		t.tracePlain(p, kind)
	}
	t.accessedAt = t.nextIndex()
	return t.note(p, 1, t.accessedAt, t.site, kind|shadow.Announced)
}

// note reports whether the thread has made the same access since its last event.
func (t *Thread) note(p unsafe.Pointer, size uintptr, index uint32, s site, kind shadow.Kind) (again bool) {
	a := shadow.Access{Site: s, Thread: int32(t.id), Index: index, Kind: kind}
	earlier, again := t.x.memory.Note(p, size, a, &t.hb)
	if earlier != nil {
		t.race(p, *earlier, a)
	}
	return again
}

func (t *Thread) race(p unsafe.Pointer, earlier, a shadow.Access) {
	x, name := t.x, "a variable"
	if x.tracer != nil {
		name = x.traceRace(p, earlier, a)
	}
	t.Abort(DataRace, "%v's %s of %s at %v does not happen before %v's %s at %v",
		x.threads[earlier.Thread], verb(earlier.Kind), name, x.whereAndWhence(earlier.Site), t, verb(a.Kind), x.whereAndWhence(a.Site))
}

func verb(k shadow.Kind) string {
	switch k &^ shadow.Announced {
	case shadow.Write:
		return "write"
	case shadow.Write | shadow.Allocation:
		return "allocation"
	case shadow.Write | shadow.Atomic:
		return "atomic write"
	case shadow.Atomic:
		return "atomic read"
	}
	return "read"
}
