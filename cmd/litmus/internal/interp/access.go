package interp

import (
	"slices"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A slot is a Place whose address has been worked out.
type slot struct {
	line     int
	index    int
	inMemory bool // index is a cell, and not a register
}

func (t *Thread) locate(p syntax.Place) slot {
	if d, ok := p.(*syntax.Dereference); ok {
		return slot{d.Line, t.cellAt(d.Line, d.Address), true}
	}
	return slot{index: int(p.(syntax.Register))}
}

func (t *Thread) cellAt(line int, address syntax.Expression) int {
	cell, ok := t.test.CellAt(t.evaluate(address))
	if !ok {
		t.stop(Faulted, syntax.Errorf(line, "access through a pointer that is null, out of range or not an address"))
	}
	return cell
}

func (t *Thread) read(s slot) int64 {
	if !s.inMemory {
		return t.own[s.index]
	}
	value, _ := t.do(s.line, Access{Kind: rc11.Load, Order: rc11.NonAtomic, Cell: s.index})
	return value
}

func (t *Thread) write(s slot, value int64) {
	if !s.inMemory {
		t.own[s.index] = value
		return
	}
	t.do(s.line, Access{Kind: rc11.Store, Order: rc11.NonAtomic, Cell: s.index, Operand: value})
}

func (t *Thread) atomic(call *syntax.Atomic) int64 {
	a := Access{Kind: call.Kind, Order: call.Order, Failure: call.Failure}
	if call.Kind != rc11.Fence {
		a.Cell, a.Operand = t.cellAt(call.Line, call.Address), t.evaluate(call.Operand)
	}
	if call.Kind != rc11.CompareExchange {
		old, _ := t.do(call.Line, a)
		return old
	}
	expected := t.locate(call.Expected)
	a.Expected = t.read(expected)
	a.Weak = call.Weak && !slices.Contains(t.spurious, call)
	seen, exchanged := t.do(call.Line, a)
	if !exchanged && seen == a.Expected {
		t.spurious = append(t.spurious, call)
	}
	if !exchanged {
		t.write(expected, seen)
	}
	return truth(exchanged)
}

// do makes an access, and keeps track of its effect so that loop can tell an idle round.
func (t *Thread) do(line int, a Access) (old int64, exchanged bool) {
	if t.accesses++; t.accesses > maxAccesses {
		t.stop(TooLong, syntax.Errorf(line, "the thread makes more accesses than the limit of %d", maxAccesses))
	}
	old, exchanged = t.memory.Do(a)
	switch value, writes := a.Written(old, exchanged); {
	case !writes:
	case t.test.Cells[a.Cell].Private:
		t.own[len(t.code.Registers)+a.Cell] = value
	case a.Kind == rc11.Store || value != old:
		t.changes++
	}
	return old, exchanged
}

// Written returns what a wrote, if anything, given the results of Memory.Do.
func (a Access) Written(old int64, exchanged bool) (value int64, writes bool) {
	switch a.Kind {
	case rc11.Store, rc11.Swap:
		return a.Operand, true
	case rc11.CompareExchange:
		return a.Operand, exchanged
	case rc11.Add:
		return old + a.Operand, true
	case rc11.And:
		return old & a.Operand, true
	case rc11.Or:
		return old | a.Operand, true
	case rc11.Xor:
		return old ^ a.Operand, true
	}
	return 0, false
}
