package rc11

import (
	"fmt"
	"math/bits"
	"slices"
)

// This file is a second checker that shares nothing with the first. It tries every
// thread order, write to read and place in modification order, and tests each graph
// against RC11's axioms as the paper writes them, on matrices.

const slots = 32 // an event's number is 8 × its thread + its position

// A relation holds in row a the set of all b that a is related to.
type relation [slots]uint32

func union(rs ...relation) (u relation) {
	for _, r := range rs {
		for a := range u {
			u[a] |= r[a]
		}
	}
	return u
}

func seq(r relation, rest ...relation) relation {
	for _, s := range rest {
		for a, row := range r {
			for r[a] = 0; row != 0; row &= row - 1 {
				r[a] |= s[bits.TrailingZeros32(row)]
			}
		}
	}
	return r
}

func (r relation) and(s relation) relation {
	for a := range r {
		r[a] &= s[a]
	}
	return r
}

func (r relation) minus(s relation) relation {
	for a := range r {
		r[a] &^= s[a]
	}
	return r
}

func (r relation) inverse() (s relation) {
	for a, row := range r {
		for ; row != 0; row &= row - 1 {
			s[bits.TrailingZeros32(row)] |= 1 << a
		}
	}
	return s
}

func (r relation) plus() relation {
	for {
		next := union(r, seq(r, r))
		if next == r {
			return r
		}
		r = next
	}
}

func (r relation) maybe() relation {
	for a := range r {
		r[a] |= 1 << a
	}
	return r
}

func (r relation) irreflexive() bool { return r.and(relation{}.maybe()) == relation{} }

type axiomEvent struct {
	kind     Kind // Load, Store or Fence: a read-modify-write is two events
	order    Order
	variable int
	value    uint64
	from     int  // the write read, or -1 for the initial one
	atomic   bool // a write that belongs with the read before it
}

type axiomGraph struct {
	events [4][]axiomEvent
	mo     [variables][]int
	pc     [4]int
	reads  [4][]uint64
}

func (g *axiomGraph) valueOf(w int) uint64 {
	if w < 0 {
		return 0
	}
	return g.events[w/8][w%8].value
}

func (g *axiomGraph) each(f func(int, axiomEvent)) {
	for t, events := range g.events {
		for i, e := range events {
			f(8*t+i, e)
		}
	}
}

func (g *axiomGraph) where(f func(axiomEvent) bool) (r relation) {
	g.each(func(a int, e axiomEvent) {
		if f(e) {
			r[a] = 1 << a
		}
	})
	return r
}

func (g *axiomGraph) judge() (consistent, racy bool) {
	var sb, rf, mo, rb, rmw, loc relation
	g.each(func(a int, e axiomEvent) {
		g.each(func(b int, f axiomEvent) {
			if a/8 == b/8 && a < b {
				sb[a] |= 1 << b
			}
			if e.kind == Fence || f.kind == Fence || e.variable != f.variable {
				return
			}
			loc[a] |= 1 << b
			order := g.mo[e.variable]
			if e.kind == Store && f.kind == Store && slices.Index(order, a) < slices.Index(order, b) {
				mo[a] |= 1 << b
			}
			if e.kind == Load && f.kind == Store && slices.Index(order, e.from) < slices.Index(order, b) {
				rb[a] |= 1 << b
			}
		})
		if e.kind == Load && e.from >= 0 {
			rf[e.from] |= 1 << a
		}
		if e.atomic {
			rmw[a-1] |= 1 << a
		}
	})
	ordered := func(orders ...Order) relation {
		return g.where(func(e axiomEvent) bool { return slices.Contains(orders, e.order) })
	}
	ofKind := func(k Kind) relation { return g.where(func(e axiomEvent) bool { return e.kind == k }) }
	reads, writes, fences, na, sc := ofKind(Load), ofKind(Store), ofKind(Fence), ordered(NonAtomic), ordered(SeqCst)

	rs := seq(writes.minus(na), seq(rf, rmw).plus().maybe())
	sw := seq(ordered(Release, AcqRel, SeqCst), seq(fences, sb).maybe(), rs, rf,
		reads.minus(na), seq(sb, fences).maybe(), ordered(Acquire, AcqRel, SeqCst))
	hb := union(sb, sw).plus()
	eco := union(rf, mo, rb).plus()
	scb := union(sb, seq(sb.minus(loc), hb, sb.minus(loc)), hb.and(loc), mo, rb)
	scFences := sc.and(fences)
	psc := union(
		seq(union(sc, seq(scFences, hb.maybe())), scb, union(sc, seq(hb.maybe(), scFences))),
		seq(scFences, union(hb, seq(hb, eco, hb)), scFences))

	conflicts := union(seq(writes, loc), seq(loc, writes)).and(union(seq(na, loc), seq(loc, na)))
	return seq(hb, eco.maybe()).irreflexive() && rmw.and(seq(rb, mo)) == relation{} && seq(rmw, eco).irreflexive() && psc.plus().irreflexive(),
		conflicts.minus(union(hb, hb.inverse()).maybe()) != relation{}
}

// A verdict is what the axioms say of a program.
type verdict struct {
	results  map[string]int
	racy     bool
	livelock bool
}

func (p program) byAxioms() verdict {
	v := verdict{results: map[string]int{}}
	seen := map[string]bool{}
	var visit func(g axiomGraph)
	visit = func(g axiomGraph) {
		key := g.key()
		if seen[key] {
			return
		}
		seen[key] = true
		consistent, racy := g.judge()
		if !consistent {
			return
		}
		v.racy = v.racy || racy
		var final [variables]uint64
		for i, order := range g.mo {
			if len(order) > 0 {
				final[i] = g.valueOf(order[len(order)-1])
			}
		}
		left, spinning := 0, 0
		for t, code := range p {
			for g.pc[t] < len(code) && code[g.pc[t]].skipped(g.reads[t]) {
				g.pc[t]++
			}
			if g.pc[t] < len(code) {
				in := code[g.pc[t]]
				if left++; in.Spin && final[in.Var] == 0 {
					spinning++
				}
				g.extend(t, in, visit)
			}
		}
		if left == 0 {
			v.results[result(g.reads[:len(p)], final)]++
		}
		v.livelock = v.livelock || left > 0 && left == spinning
	}
	visit(axiomGraph{})
	return v
}

// key identifies the graph: given the program, reads-from and modification order fix the rest.
func (g *axiomGraph) key() string {
	var key []byte
	g.each(func(a int, e axiomEvent) { key = append(key, byte(a), byte(e.from)) })
	return string(fmt.Append(key, g.mo))
}

// extend visits each graph, consistent or not, in which thread t has also run in.
func (g axiomGraph) extend(t int, in instruction, visit func(axiomGraph)) {
	add := func(g axiomGraph, e axiomEvent) axiomGraph {
		g.events[t] = append(slices.Clip(g.events[t]), e)
		return g
	}
	write := func(g axiomGraph, value uint64, atomic bool) {
		for place := range len(g.mo[in.Var]) + 1 {
			h := add(g, axiomEvent{kind: Store, order: in.Order, variable: in.Var, value: value, atomic: atomic})
			h.mo[in.Var] = slices.Insert(slices.Clone(g.mo[in.Var]), place, 8*t+len(g.events[t]))
			visit(h)
		}
	}
	g.pc[t]++
	switch in.Kind {
	case Fence:
		visit(add(g, axiomEvent{kind: Fence, order: in.Order}))
	case Store:
		write(g, in.Value, false)
	default:
		for _, from := range append([]int{-1}, g.mo[in.Var]...) {
			read := axiomEvent{kind: Load, order: in.Order, variable: in.Var, value: g.valueOf(from), from: from}
			fails := in.Kind == CompareExchange && read.value != in.Expected
			if fails {
				read.order = in.Failure
			}
			h := add(g, read)
			h.reads[t] = append(slices.Clip(g.reads[t]), read.value)
			switch {
			case in.Spin && read.value == 0:
			case in.Kind == Load || fails:
				visit(h)
			case in.Kind == Add:
				write(h, read.value+in.Value, true)
			default:
				write(h, in.Value, true)
			}
		}
	}
}
