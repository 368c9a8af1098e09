package trace

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
)

// Names gives the variables of a trace the names that the source has for them where they
// are first used. Addresses would mean nothing, and differ from run to run.
type Names struct {
	receivers func(file string, line int, method string) []string
	variables map[unsafe.Pointer]variable
	uses      map[string]int              // how many variables have each name
	calls     map[callSite][]callers.Hash // in the order in which they first ran
	pointers  map[unsafe.Pointer]int
}

type variable struct {
	name string
	kind string // its type in core
}

type callSite struct {
	callers.Position
	method string
	path   int
}

// NewNames takes a function that returns the operands of the calls of a method on a line, or nil.
func NewNames(receivers func(file string, line int, method string) []string) *Names {
	return &Names{receivers, map[unsafe.Pointer]variable{}, map[string]int{}, map[callSite][]callers.Hash{}, map[unsafe.Pointer]int{}}
}

// Mention notes that a call uses the variable at p. stack tells apart two calls on one line.
func (n *Names) Mention(p unsafe.Pointer, c *callers.Call, stack callers.Hash) {
	site := callSite{c.Position, c.Method, c.Path}
	if !slices.Contains(n.calls[site], stack) {
		n.calls[site] = append(n.calls[site], stack)
	}
	if n.Has(p) {
		return
	}
	name := "variable"
	if n.receivers != nil {
		if receivers := n.receivers(c.File, c.Line, c.Method); len(receivers) > 0 {
			name = receivers[slices.Index(n.calls[site], stack)%len(receivers)]
		}
	}
	n.Declare(p, name, c.Kind)
}

// Declare names a variable, unless it has a name. One expression, such as node.next, may
// stand for many.
func (n *Names) Declare(p unsafe.Pointer, name, kind string) {
	if n.Has(p) {
		return
	}
	if n.uses[name]++; n.uses[name] > 1 {
		name = fmt.Sprintf("%s#%d", name, n.uses[name])
	}
	n.variables[p] = variable{name, kind}
}

// Has reports whether the variable has a name. Like Of, it may be called on nil.
func (n *Names) Has(p unsafe.Pointer) bool { return n != nil && n.variables[p].name != "" }

// Of returns the variable's name.
func (n *Names) Of(p unsafe.Pointer) string {
	if !n.Has(p) {
		return "a variable"
	}
	return n.variables[p].name
}

func (n *Names) value(w *Write) string {
	switch kind := n.variables[w.Variable].kind; {
	case w.IsPointer && w.Pointer == nil:
		return "nil"
	case w.IsPointer:
		if n.pointers[w.Pointer] == 0 {
			n.pointers[w.Pointer] = len(n.pointers) + 1
		}
		return fmt.Sprint("pointer#", n.pointers[w.Pointer])
	case w.Size == 16:
		return fmt.Sprintf("{%#x, %#x}", w.Lo, w.Hi)
	case kind == "Bool" || kind == "Flag":
		return fmt.Sprint(w.Lo != 0)
	case kind == "Float32":
		return fmt.Sprint(math.Float32frombits(uint32(w.Lo)))
	case kind == "Float64":
		return fmt.Sprint(math.Float64frombits(w.Lo))
	case strings.HasPrefix(kind, "Int"):
		unused := 64 - 8*w.Size
		return fmt.Sprint(int64(w.Lo<<unused) >> unused)
	case w.Lo >= 1<<24:
		return fmt.Sprintf("%#x", w.Lo)
	}
	return fmt.Sprint(w.Lo)
}
