// Package leftover refuses a test that reads what an earlier run of it has left behind.
//
// A search takes each run to start from the same state. The engine restores atomics, and
// the models start afresh, but an ordinary package-level variable keeps what was written
// to it. That does no harm if the test writes it before reading it, or puts it back.
package leftover

import (
	"reflect"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/goroutine"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/names"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Almost all that a run writes on the heap is its own, and is recorded in vain. So the
// heap is recorded only in the first runs, and package-level variables in all.
const (
	heapRuns  = 64
	mostWords = 1 << 16
	mostBytes = 1 << 10 // of one write
)

// A Guard is a [watched.Observer] for one test.
type Guard struct {
	words map[unsafe.Pointer]*word // it keeps them alive, so no address is used twice
	maps  map[unsafe.Pointer]*table
}

// New returns a Guard that has seen nothing.
func New() *Guard { return &Guard{map[unsafe.Pointer]*word{}, map[unsafe.Pointer]*table{}} }

const wordSize = 8

// A word is aligned memory that some run has written. Its masks have a bit for each byte.
type word struct {
	original [wordSize]byte
	ever     uint8 // where a value that was written starts
	now      uint8 // the same, in the run numbered
	run      uint64
}

var anchor byte

// global reports whether p is in the program's data, which lies far from the heap.
func global(p unsafe.Pointer) bool {
	const largestProgram = 1 << 30
	return uintptr(p)-uintptr(unsafe.Pointer(&anchor))+largestProgram < 2*largestProgram
}

func (g *Guard) records(p unsafe.Pointer) bool {
	return global(p) || run.Number() <= heapRuns && len(g.words)+len(g.maps) < mostWords
}

// Memory implements [watched.Observer].
func (g *Guard) Memory(p unsafe.Pointer, size uintptr, write bool) {
	if run.Number() > 2*heapRuns && !global(p) {
		return
	}
	for size = min(size, mostBytes); ; {
		offset := uintptr(p) % wordSize
		n := min(size, wordSize-offset)
		if start, mask := unsafe.Add(p, -int(offset)), uint8((1<<n-1)<<offset); write {
			g.write(start, mask)
		} else if w := g.words[start]; w != nil && w.differs(start, mask) {
			refuse()
		}
		if size -= n; size == 0 {
			return
		}
		p = unsafe.Add(p, n)
	}
}

func (g *Guard) write(start unsafe.Pointer, mask uint8) {
	w := g.words[start]
	if w == nil {
		if !g.records(start) {
			return
		}
		w = &word{original: *(*[wordSize]byte)(start)}
		g.words[start] = w
	}
	if w.run != run.Number() {
		w.run, w.now = run.Number(), 0
	}
	w.ever, w.now = w.ever|mask, w.now|mask
}

// differs reports whether a value that starts at a byte in mask has been changed by an earlier run only.
func (w *word) differs(start unsafe.Pointer, mask uint8) bool {
	if mask &= w.ever; w.run == run.Number() {
		mask &^= w.now
	}
	current := (*[wordSize]byte)(start)
	for i, inside := 0, false; i < wordSize; i++ {
		if w.ever&(1<<i) != 0 { // a value reaches up to the next
			inside = mask&(1<<i) != 0
		}
		if inside && current[i] != w.original[i] {
			return true
		}
	}
	return false
}

// A table is a map that some run has used.
type table struct {
	length   int           // at its first use
	original reflect.Value // a copy, from its first write
	run      uint64        // of its last use
}

// Map implements [watched.Observer].
func (g *Guard) Map(m any, p unsafe.Pointer, write bool) {
	t, current := g.maps[p], reflect.ValueOf(m)
	if t == nil {
		if !g.records(p) {
			return
		}
		t = &table{length: current.Len(), run: run.Number()}
		g.maps[p] = t
	}
	if t.run != run.Number() && t.original.IsValid() && (current.Len() != t.length || !reflect.DeepEqual(t.original.Interface(), m)) {
		refuse()
	}
	if t.run = run.Number(); write && !t.original.IsValid() {
		t.original = reflect.MakeMap(current.Type())
		for key, value := range current.Seq2() {
			t.original.SetMapIndex(key, value)
		}
	}
}

func refuse() {
	t := rc11.Current()
	at := t.Where()
	what := "memory that a package-level variable leads to"
	if name := names.Global(at.File, at.Line); name != "" {
		what = "the package-level variable " + name
	} else if name := names.Variable(at.File, at.Line, false); name != "" {
		what = name + ", in " + what
	}
	goroutine.Refuse(t, "reads "+what+", which differs from run to run: an earlier run of the test has changed it. "+
		"Create that state inside the test, or reset it at the test's start")
}
