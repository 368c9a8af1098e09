package hardware

import (
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Operations is an implementation of the atomics. It carries out a on cell, which is
// nil for a fence, and has the results of [interp.Memory.Do].
type Operations func(cell *core.Int64, a *interp.Access) (old int64, exchanged bool)

// Core is the Operations of package core. A non-atomic access is made as a relaxed one,
// so that a racy test is not a racy Go program.
func Core(cell *core.Int64, a *interp.Access) (old int64, exchanged bool) {
	order := core.Order(a.Order)
	if a.Order == rc11.NonAtomic {
		order = core.Relaxed
	}
	switch a.Kind {
	case rc11.Fence:
		core.Fence(order)
	case rc11.Load:
		old = cell.LoadExplicit(order)
	case rc11.Store:
		cell.StoreExplicit(a.Operand, order)
	case rc11.Swap:
		old = cell.Exchange(a.Operand, order)
	case rc11.Add:
		old = cell.FetchAdd(a.Operand, order)
	case rc11.And:
		old = cell.FetchAnd(a.Operand, order)
	case rc11.Or:
		old = cell.FetchOr(a.Operand, order)
	case rc11.Xor:
		old = cell.FetchXor(a.Operand, order)
	case rc11.CompareExchange:
		if old = a.Expected; a.Weak {
			exchanged = cell.CompareExchangeWeak(&old, a.Operand, order, core.Order(a.Failure))
		} else {
			exchanged = cell.CompareExchange(&old, a.Operand, order, core.Order(a.Failure))
		}
	}
	return old, exchanged
}
