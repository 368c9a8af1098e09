package rc11

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

// A site is the hash of a call stack, or 0 for an operation that did not come by Current.
type site uint64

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
	if k == FailedCompareExchange && from.method == "CompareAndSwap" {
		return o // the caller has no say in it
	}
	s := Site{from.Position, k, o}
	if bit := uint16(1) << o; x.ListSites && from.listed[k]&bit == 0 {
		from.listed[k] |= bit
		x.sites.seen[s] = true
	}
	if x.Weaken != nil && x.Weaken.Site == s {
		return x.Weaken.To
	}
	return o
}
