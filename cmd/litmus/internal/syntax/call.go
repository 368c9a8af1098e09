package syntax

import (
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A function is one of stdatomic.h's. Each but the fence has an _explicit form too.
type function struct {
	kind    rc11.Kind
	implied Expression // the operand, if the caller gives none
	weak    bool
	negated bool // it adds the operand's negative
}

var functions = map[string]function{
	"atomic_load":                    {kind: rc11.Load, implied: Constant(0)},
	"atomic_store":                   {kind: rc11.Store},
	"atomic_exchange":                {kind: rc11.Swap},
	"atomic_fetch_add":               {kind: rc11.Add},
	"atomic_fetch_sub":               {kind: rc11.Add, negated: true},
	"atomic_fetch_and":               {kind: rc11.And},
	"atomic_fetch_or":                {kind: rc11.Or},
	"atomic_fetch_xor":               {kind: rc11.Xor},
	"atomic_compare_exchange_strong": {kind: rc11.CompareExchange},
	"atomic_compare_exchange_weak":   {kind: rc11.CompareExchange, weak: true},
	"atomic_flag_test_and_set":       {kind: rc11.Swap, implied: Constant(1)},
	"atomic_flag_clear":              {kind: rc11.Store, implied: Constant(0)},
}

var orders = map[string]rc11.Order{
	"memory_order_relaxed": rc11.Relaxed,
	"memory_order_consume": rc11.Consume,
	"memory_order_acquire": rc11.Acquire,
	"memory_order_release": rc11.Release,
	"memory_order_acq_rel": rc11.AcqRel,
	"memory_order_seq_cst": rc11.SeqCst,
}

var illegalOrders = map[rc11.Kind][]rc11.Order{
	rc11.Load:                  {rc11.Release, rc11.AcqRel},
	rc11.FailedCompareExchange: {rc11.Release, rc11.AcqRel},
	rc11.Store:                 {rc11.Consume, rc11.Acquire, rc11.AcqRel},
}

func (p *parser) call(name token) (e Expression) {
	p.expect("(")
	switch name.text {
	case "atomic_thread_fence":
		e = &Atomic{Line: name.line, Kind: rc11.Fence, Order: p.order(rc11.Fence)}
	case "atomic_signal_fence": // it orders a thread only with its own signal handlers
		p.order(rc11.Fence)
		e = Constant(0)
	case "kill_dependency": // consume counts as acquire, so there is none to kill
		e = p.expression()
	default:
		e = p.atomicAccess(name)
	}
	p.expect(")")
	return e
}

func (p *parser) atomicAccess(name token) *Atomic {
	base, explicit := strings.CutSuffix(name.text, "_explicit")
	f, ok := functions[base]
	if !ok {
		panic(Errorf(name.line, "unknown function %v", name))
	}
	a := &Atomic{Line: name.line, Kind: f.kind, Weak: f.weak, Order: rc11.SeqCst, Failure: rc11.SeqCst, Operand: f.implied}
	a.Address = p.accessed(p.expression())
	if f.kind == rc11.CompareExchange {
		p.expect(",")
		a.Expected = p.pointee()
	}
	if f.implied == nil {
		p.expect(",")
		a.Operand = p.expression()
	}
	if f.negated {
		a.Operand = &Binary{name.line, "-", Constant(0), a.Operand}
	}
	if explicit {
		p.expect(",")
		a.Order = p.order(f.kind)
	}
	if explicit && f.kind == rc11.CompareExchange {
		p.expect(",")
		a.Failure = p.order(rc11.FailedCompareExchange)
	}
	return a
}

// pointee reads a pointer, and returns the place that it points to. Only here can
// that be a register.
func (p *parser) pointee() Place {
	t := p.next
	if p.accept("&") {
		return target(p.unary(), t)
	}
	return &Dereference{t.line, p.accessed(p.expression())}
}

func (p *parser) order(kind rc11.Kind) rc11.Order {
	order, ok := orders[p.next.text]
	if !ok {
		panic(p.expected("a memory order"))
	}
	if t := p.advance(); slices.Contains(illegalOrders[kind], order) {
		panic(Errorf(t.line, "a %v cannot be %s", kind, t.text))
	}
	return order
}
