package reclaim

import (
	"runtime"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Pool lends out slots that a scanner can always find. The zero value is ready to use.
//
// A goroutine's home slot is a hash of its stack address, so goroutines that run at the
// same time seldom share a cache line. Taking a slot is one compare-exchange. Giving it
// back is one store, from any goroutine.
//
// The table doubles when it is nearly full, and when goroutines collide in a table that is
// small for the machine. It never shrinks. So it has up to about four slots for each that
// was held at once, or eight for each processor.
type Pool[T any] struct {
	table core.Pointer[table[T]] // replaced, and never changed
}

// Without an instance here, importers could not inline what Take calls (go.dev/issue/59070).
var _ Pool[struct{}]

type table[T any] = core.Plain[[]*Slot[T]]

// A Slot keeps its Value from one holder to the next.
type Slot[T any] struct {
	Ticket core.Uint64 // counts up, and is odd while the slot is held
	// free is the Ticket before the current lease. The holder reads this copy, because on Intel's
	// processors a load of the word that a locked instruction has just written takes 5 ns.
	free  core.Plain[uint64]
	Value T
	_     core.Pad
}

// Held reports whether a ticket is that of a held slot.
func Held(ticket uint64) bool { return ticket&1 != 0 }

// Take returns a slot that nobody else holds, and its ticket. It is lock-free.
func (p *Pool[T]) Take() (*Slot[T], uint64) {
	return inline.Call2(func() (*Slot[T], uint64) {
		me := standin.Here()
		if t := p.table.LoadAcquire(); t != nil { // pairs with the release in grow
			slots := t.Get()
			home := slots[me.Index(len(slots))]
			if ticket := home.Ticket.LoadRelaxed() + 1; Held(ticket) {
				if home.claim(ticket) {
					return home, ticket
				}
			}
		}
		return p.search(me)
	})
}

// claim begins the lease with the given ticket, unless another goroutine has.
func (s *Slot[T]) claim(ticket uint64) bool {
	return s.Ticket.CompareAndSwap(ticket-1, ticket) // pairs with the release in Return
}

// Current returns the ticket of the lease in progress, or else of the next one.
func (s *Slot[T]) Current() uint64 { return s.free.Get() + 1 }

// Return ends the lease that has the given ticket.
func (s *Slot[T]) Return(ticket uint64) {
	s.free.Set(ticket + 1)
	s.Ticket.StoreRelease(ticket + 1) // pairs with the swap in claim, and the acquires in rcu's openSections and section.ended
}

// Slots returns every slot, held or not.
func (p *Pool[T]) Slots() []*Slot[T] {
	if t := p.table.LoadAcquire(); t != nil { // pairs with the release in grow
		return t.Get()
	}
	return nil
}

const (
	nearProbes = 4  // a goroutine that needs more is in a crowded part of the table
	maxProbes  = 32 // a table in which this many are held is nearly full
)

// collisionsPerMove is how often a goroutine finds its home held before it picks another.
func collisionsPerMove() int { return standin.Size(32, 1) }

// slotsToSpread is how many slots give every running goroutine a good chance of its own.
func slotsToSpread() int { return standin.Size(4*runtime.NumCPU(), 4) }

// search takes another slot when the caller's home is held.
func (p *Pool[T]) search(me standin.Token) (*Slot[T], uint64) {
	for {
		slots := p.Slots()
		home := me.Index(max(len(slots), 1))
		// An odd stride visits each slot of a power-of-two table once. It differs from home
		// to home, so that held slots form no clusters.
		stride := int(uint32(home)*0xc2b2ae35>>8) | 1
		for probe := range min(len(slots), maxProbes) {
			s := slots[(home+probe*stride)&(len(slots)-1)]
			ticket := s.Ticket.LoadRelaxed() + 1
			if !Held(ticket) || !s.claim(ticket) {
				continue
			}
			// A move writes to shared memory, and does not help a goroutine that
			// collides with its own outer lease. So only some collisions lead to one.
			if probe > nearProbes || probe > 0 && ticket/2%uint64(collisionsPerMove()) == 0 {
				if me.Move(); len(slots) < slotsToSpread() {
					p.grow(len(slots))
				}
			}
			return s, ticket
		}
		p.grow(len(slots))
	}
}

// firstSlots is the size of the first table. It is a power of two.
func firstSlots() int { return standin.Size(4, 1) }

// grow doubles the table, unless another goroutine has changed it from the given size.
func (p *Pool[T]) grow(size int) {
	old := p.table.LoadAcquire() // pairs with the release below
	var slots []*Slot[T]
	if old != nil {
		slots = old.Get()
	}
	if len(slots) != size {
		return
	}
	// Old and new slots alternate, so that no part of the table is more crowded than another.
	added := make([]Slot[T], max(size, firstSlots()))
	all := make([]*Slot[T], 0, size+len(added))
	for i := range added {
		if i < size {
			all = append(all, slots[i])
		}
		all = append(all, &added[i])
	}
	grown := new(table[T])
	grown.Set(all)
	p.table.CompareExchange(&old, grown, core.Release, core.Relaxed) // pairs with the acquires in Take, Slots and grow
}
