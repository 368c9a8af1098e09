package model

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// A memory hands one thread's accesses to rc11.
type memory struct {
	search *search
	thread *rc11.Thread
}

func (m memory) Idle() bool { return false }

func (m memory) Do(a interp.Access) (old int64, exchanged bool) {
	s := m.search
	if a.Kind == rc11.Fence {
		m.thread.Fence(a.Order)
		return 0, false
	}
	s.relaxedRead = s.relaxedRead || mayBeLate(a) && a.Order == rc11.Relaxed
	var seen rc11.Value
	switch cell, operand := cellOf(&s.final.Cells[a.Cell]), valueOf(a.Operand); a.Kind {
	case rc11.Load:
		seen = m.thread.Load(cell, a.Order)
	case rc11.Store:
		m.thread.Store(cell, operand, a.Order)
	case rc11.CompareExchange:
		seen, exchanged = m.thread.CompareExchange(cell, valueOf(a.Expected), operand, a.Order, a.Failure, a.Weak)
	default:
		seen = m.thread.Update(cell, a.Kind, operand, a.Order)
	}
	old = int64(seen.Lo)
	if value, writes := a.Written(old, exchanged); writes {
		s.writes = append(s.writes, write{a.Cell, value})
	}
	return old, exchanged
}

func cellOf(p *int64) rc11.Cell  { return rc11.Cell{Addr: unsafe.Pointer(p), Size: 8} }
func valueOf(n int64) rc11.Value { return rc11.Value{Lo: uint64(n)} }
