package callers

import (
	"runtime"
	"slices"
)

// The compiler instruments whole packages, and with them the code that they inline or
// instantiate. The linker keeps one copy of each generic function, which may be such a one.
// So an ordinary access may come from the checker itself, and only its stack can tell.

// A Filter tells the ordinary accesses of the program under test from all others. Only one
// goroutine at a time may use it.
type Filter struct {
	// Ignore, if not nil, reports whether the accesses of a file do not count.
	Ignore func(file string) bool

	recent   [1 << 12]judgement
	verdicts map[Hash]verdict
	busy     bool // the accesses are the filter's own
}

type judgement struct {
	of Hash
	verdict
}

type verdict uint8

const (
	unknown verdict = iota
	ignored
	counted
	deeper // the top of the stack does not say
)

const topFrames = 6 // enough to get past the announcers

// Counts reports whether the access that its caller is announcing is the program's.
// base is as for HashStack.
//
//go:noinline
func (f *Filter) Counts(base uintptr) bool {
	if f.busy {
		return false
	}
	var pcs [topFrames]uintptr
	top(&pcs)
	key := Hash(pcs[0])
	for _, pc := range pcs[1:] {
		key = key*0x9e3779b97f4a7c15 + Hash(pc)
	}
	v := f.lookUp(key, pcs[:])
	if v == deeper {
		v = f.lookUp(HashStack(base), nil)
	}
	return v == counted
}

// lookUp returns the verdict on the caller's stack. If the key stands only for some return
// addresses, the frame that decides must be among them.
func (f *Filter) lookUp(key Hash, pcs []uintptr) verdict {
	recent := &f.recent[key*0x9e3779b97f4a7c15>>52]
	if recent.of == key && recent.verdict != unknown {
		return recent.verdict
	}
	v := f.verdicts[key]
	if v == unknown {
		f.busy = true
		var entry uintptr
		v, entry = f.judge()
		if pcs != nil && !slices.ContainsFunc(pcs, func(pc uintptr) bool { return pc != 0 && runtime.FuncForPC(pc-1).Entry() == entry }) {
			v = deeper
		}
		if f.verdicts == nil {
			f.verdicts = map[Hash]verdict{}
		}
		f.verdicts[key], f.busy = v, false
	}
	*recent = judgement{key, v}
	return v
}

var (
	// announcers pass an access on to the checker.
	announcers = []string{
		Module + "internal/undercore/rc11/callers.", Module + "internal/undercore/rc11.Access", Module + "internal/undercore/rc11.Allocated",
		Module + "cmd/modelcheck/internal/model/watched.", "runtime.race",
	}

	// delegates work only on what their callers hand them. The rest of the standard library
	// has state of its own, under locks that the checker cannot see.
	delegates = []string{"slices.", "maps.", "cmp.", "sort."}
)

// judge also returns the start of the function that decides.
func (f *Filter) judge() (verdict, uintptr) {
	var pcs [64]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(1, pcs[:])])
	for {
		frame, more := frames.Next()
		inlined := frame.Func == nil
		if more && (hasAnyPrefix(frame.Function, announcers) || hasAnyPrefix(frame.Function, delegates) || inlined && isStandard(frame.File)) {
			continue
		}
		if IsMachinery(frame.Function, frame.File) || f.Ignore != nil && f.Ignore(frame.File) {
			return ignored, frame.Entry
		}
		return counted, frame.Entry
	}
}
