package rc11

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unsafe"
)

// names gives the variables of a trace the names that the source has for them where they
// are first used. Addresses would mean nothing, and differ from run to run.
type names struct {
	code      Source
	variables map[unsafe.Pointer]variable
	uses      map[string]int      // how many variables have each name
	calls     map[callSite][]site // in the order in which they first ran
	pointers  map[unsafe.Pointer]int
}

type variable struct {
	name string
	kind string // its type in core
}

type callSite struct {
	Position
	method  string
	callers int
}

func newNames(code Source) names {
	return names{code, map[unsafe.Pointer]variable{}, map[string]int{}, map[callSite][]site{}, map[unsafe.Pointer]int{}}
}

// mention notes that the call at o uses the variable at p.
func (n *names) mention(p unsafe.Pointer, o *origin) {
	call := callSite{o.Position, o.method, o.callers}
	if !slices.Contains(n.calls[call], o.site) {
		n.calls[call] = append(n.calls[call], o.site)
	}
	if _, named := n.variables[p]; named {
		return
	}
	name := "variable"
	if n.code != nil {
		if receivers := n.code.Receivers(o.File, o.Line, o.method); len(receivers) > 0 {
			name = receivers[slices.Index(n.calls[call], o.site)%len(receivers)]
		}
	}
	n.declare(p, name, o.kind)
}

// declare names a variable. One expression, such as node.next, may stand for many.
func (n *names) declare(p unsafe.Pointer, name, kind string) {
	if n.uses[name]++; n.uses[name] > 1 {
		name = fmt.Sprintf("%s#%d", name, n.uses[name])
	}
	n.variables[p] = variable{name, kind}
}

// nameOf may be called on a nil tracer, for a message that a traced run will replace.
func (tr *tracer) nameOf(p unsafe.Pointer) string {
	if tr == nil || tr.variables[p].name == "" {
		return "a variable"
	}
	return tr.variables[p].name
}

func (n *names) value(l *location, v Value) string {
	switch kind := n.variables[l.Addr].kind; {
	case l.Pointer && v.Ptr == nil:
		return "nil"
	case l.Pointer:
		if n.pointers[v.Ptr] == 0 {
			n.pointers[v.Ptr] = len(n.pointers) + 1
		}
		return fmt.Sprint("pointer#", n.pointers[v.Ptr])
	case l.Size == 16:
		return fmt.Sprintf("{%#x, %#x}", v.Lo, v.Hi)
	case kind == "Bool" || kind == "Flag":
		return fmt.Sprint(v.Lo != 0)
	case kind == "Float32":
		return fmt.Sprint(math.Float32frombits(uint32(v.Lo)))
	case kind == "Float64":
		return fmt.Sprint(math.Float64frombits(v.Lo))
	case strings.HasPrefix(kind, "Int"):
		unused := 64 - 8*l.Size
		return fmt.Sprint(int64(v.Lo<<unused) >> unused)
	case v.Lo >= 1<<24:
		return fmt.Sprintf("%#x", v.Lo)
	}
	return fmt.Sprint(v.Lo)
}
