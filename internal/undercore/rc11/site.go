package rc11

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"runtime"
	"slices"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
)

// A site is the hash of a call stack, or 0 for an operation that did not come by Current.
type site = callers.Hash

// A Position is a line of the program under test.
type Position = callers.Position

// An origin is what is known of a site.
type origin struct {
	callers.Call
	site   site
	orders [Fence + 1]struct{ written, used Order } // the last of each Kind
	await  *await                                   // nil until the source has been asked
}

// origin looks up the running thread's site, which is slow the first time.
func (t *Thread) origin() *origin { return t.x.originOf(t.site, t) }

// originOf looks up a site, which must be where t is unless it has been looked up before.
func (x *execution) originOf(s site, t *Thread) *origin {
	recent := &x.sites.recent[s>>56]
	if o := *recent; o != nil && o.site == s {
		return o
	}
	o := x.sites.origins[s]
	if o == nil {
		if o = (&origin{site: s}); s != 0 {
			stack := callers.Program()
			o.Call = stack.Call(nil)
			for _, f := range stack.Frames {
				at := Position{File: f.File, Line: f.Line}
				x.report.Code[at] = x.report.Code[at] || t.id != 0
			}
		}
		x.sites.origins[s] = o
	}
	*recent = o
	return o
}

// where returns the position of a site. The run that describes a failure looks up all it meets.
func (x *execution) where(s site) Position {
	if o := x.sites.origins[s]; o != nil {
		return o.Position
	}
	return Position{}
}

// whereAndWhence is where, and in an ordinary test also says how that came to be called.
func (x *execution) whereAndWhence(s site) string {
	if o := x.sites.origins[s]; o != nil {
		return withCaller(o.Call)
	}
	return Position{}.String()
}

func withCaller(c callers.Call) string {
	if installed == nil || c.From == (Position{}) {
		return c.Position.String()
	}
	return fmt.Sprintf("%v (called from %v)", c.Position, c.From)
}

// Where returns the innermost line of the program under test that is not in a helper.
func (t *Thread) Where() Position { return callers.Program().Call(t.x.helpers).Position }

// NoteFunc adds the start of a function that a new thread will run to Report.Code.
func (t *Thread) NoteFunc(f func()) {
	if pc := reflect.ValueOf(f).Pointer(); pc != 0 && !t.x.sites.funcs[pc] {
		t.x.sites.funcs[pc] = true
		file, line := runtime.FuncForPC(pc).FileLine(pc)
		t.x.report.Code[Position{File: file, Line: line}] = true
	}
}

// Helper keeps the function that called into the checker out of the positions of
// failures and log lines, as [testing.T.Helper] does.
func (t *Thread) Helper() {
	if t.Tracing() {
		t.x.helpers[callers.Program().Call(nil).Function] = true
	}
}

// A Site is an order in the source that is stronger than Relaxed. A compare-exchange
// has two: one of Kind CompareExchange, and one of Kind FailedCompareExchange.
type Site struct {
	Position
	Kind  Kind
	Order Order
}

func (s Site) String() string { return fmt.Sprintf("%v: %v %v", s.Position, s.Order, s.Kind) }

// Compare orders sites by file and line.
func (s Site) Compare(other Site) int {
	return cmp.Or(s.Position.Compare(other.Position), cmp.Compare(s.Kind, other.Kind), cmp.Compare(s.Order, other.Order))
}

// Weaker returns the orders that are one step weaker than the site's. A Relaxed fence is none.
func (s Site) Weaker() []Order {
	switch {
	case s.Order == Heavy:
		return []Order{SeqCst, Light}
	case s.Order == AcqRel:
		return []Order{Acquire, Release}
	case s.Order != SeqCst:
		return []Order{Relaxed}
	case s.Kind == Load || s.Kind == FailedCompareExchange:
		return []Order{Acquire}
	case s.Kind == Store:
		return []Order{Release}
	}
	return []Order{AcqRel}
}

// A Weakening gives a Site another order.
type Weakening struct {
	Site Site
	To   Order
}

type siteTable struct {
	origins map[site]*origin
	recent  [256]*origin     // by the top of the hash
	funcs   map[uintptr]bool // those given to NoteFunc
	seen    map[Site]bool
}

func (st *siteTable) list() []Site { return slices.SortedFunc(maps.Keys(st.seen), Site.Compare) }

// order returns the order with which to carry out an operation written with o.
func (t *Thread) order(k Kind, o Order) Order {
	x := t.x
	if o == Relaxed || !x.ListSites && x.Weaken == nil {
		return o
	}
	from := t.origin()
	if k == FailedCompareExchange && from.Method == "CompareAndSwap" {
		return o // the caller has no say in it
	}
	known := &from.orders[k]
	if known.written != o {
		s := Site{from.Position, k, o}
		if known.written, known.used = o, o; x.ListSites {
			x.sites.seen[s] = true
		}
		if i := slices.IndexFunc(x.Weaken, func(w Weakening) bool { return w.Site == s }); i >= 0 {
			known.used = x.Weaken[i].To
		}
	}
	return known.used
}
