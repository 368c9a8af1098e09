package rc11

import "unsafe"

// A table finds the record of a variable by its address. It does what a map would, but
// every run empties and refills it, which took a map a tenth of a search's time.
type table[T any] struct {
	pool[T]
	slots []tableSlot[T] // open addressing, at most half full
}

type tableSlot[T any] struct {
	address unsafe.Pointer // keeps the variable alive, so that no address is used twice in a run
	record  *T
}

func (t *table[T]) find(p unsafe.Pointer) *T {
	if t.used == 0 {
		return nil
	}
	return t.slot(p).record
}

func (t *table[T]) slot(p unsafe.Pointer) *tableSlot[T] {
	for i := int(uint64(uintptr(p)) * 0x9e3779b97f4a7c15 >> 40); ; i++ {
		if s := &t.slots[i&(len(t.slots)-1)]; s.address == p || s.address == nil {
			return s
		}
	}
}

// add gives p a record from the pool, in place of any that it had.
func (t *table[T]) add(p unsafe.Pointer) *T {
	if 2*t.used >= len(t.slots) {
		old := t.slots
		t.slots = make([]tableSlot[T], max(2*len(old), 16))
		for _, s := range old {
			if s.address != nil {
				*t.slot(s.address) = s
			}
		}
	}
	record := t.next()
	*t.slot(p) = tableSlot[T]{p, record}
	return record
}

func (t *table[T]) reset() {
	clear(t.slots)
	t.used = 0
}

// A pool lends out the same objects in each execution.
type pool[T any] struct {
	all  []*T
	used int
}

func (p *pool[T]) next() *T {
	if p.used == len(p.all) {
		p.all = append(p.all, new(T))
	}
	p.used++
	return p.all[p.used-1]
}

func (p *pool[T]) inUse() []*T { return p.all[:p.used] }
