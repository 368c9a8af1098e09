package rc11

import (
	"math/bits"
	"slices"
	"unsafe"
)

// A Value is the content of a Cell: up to 16 bytes, or a pointer that it keeps alive.
type Value struct {
	Lo, Hi uint64 // of 16 bytes, Lo is the first 8; of fewer, the unused bits are zero
	Ptr    unsafe.Pointer
}

// A Cell is a piece of the program's memory. Before its first operation it holds its
// initial value, and during an execution its latest one.
type Cell struct {
	Addr    unsafe.Pointer
	Size    uint8 // 1, 2, 4, 8 or 16
	Pointer bool
}

// Get reads the memory directly.
func (c Cell) Get() Value {
	switch {
	case c.Pointer:
		return Value{Ptr: *(*unsafe.Pointer)(c.Addr)}
	case c.Size == 1:
		return Value{Lo: uint64(*(*uint8)(c.Addr))}
	case c.Size == 2:
		return Value{Lo: uint64(*(*uint16)(c.Addr))}
	case c.Size == 4:
		return Value{Lo: uint64(*(*uint32)(c.Addr))}
	case c.Size == 8:
		return Value{Lo: *(*uint64)(c.Addr)}
	}
	halves := (*[2]uint64)(c.Addr)
	return Value{Lo: halves[0], Hi: halves[1]}
}

// Set writes the memory directly.
func (c Cell) Set(v Value) {
	switch {
	case c.Pointer:
		*(*unsafe.Pointer)(c.Addr) = v.Ptr
	case c.Size == 1:
		*(*uint8)(c.Addr) = uint8(v.Lo)
	case c.Size == 2:
		*(*uint16)(c.Addr) = uint16(v.Lo)
	case c.Size == 4:
		*(*uint32)(c.Addr) = uint32(v.Lo)
	case c.Size == 8:
		*(*uint64)(c.Addr) = v.Lo
	default:
		*(*[2]uint64)(c.Addr) = [2]uint64{v.Lo, v.Hi}
	}
}

// Combine returns what an operation of kind k writes over old.
func (c Cell) Combine(k Kind, old, v Value) Value {
	switch k {
	case Add:
		lo, carry := bits.Add64(old.Lo, v.Lo, 0)
		if c.Size == 16 {
			return Value{Lo: lo, Hi: old.Hi + v.Hi + carry}
		}
		return Value{Lo: lo & (1<<(8*c.Size) - 1)}
	case And:
		return Value{Lo: old.Lo & v.Lo, Hi: old.Hi & v.Hi}
	case Or:
		return Value{Lo: old.Lo | v.Lo, Hi: old.Hi | v.Hi}
	case Xor:
		return Value{Lo: old.Lo ^ v.Lo, Hi: old.Hi ^ v.Hi}
	}
	return v
}

// A location is a Cell's history in one execution.
type location struct {
	Cell
	initial   event
	writes    []*event // in modification order, from &initial
	accesses  []*event // in the order of their making
	newest    int      // the id of the write made last
	reordered bool     // modification order is not the order of making
	nonAtomic bool     // some access is NonAtomic
}

func (l *location) latest() *event { return l.writes[len(l.writes)-1] }

// floor returns the position of the oldest write that coherence lets a thread see, if
// the events in seen happen before it.
func (l *location) floor(seen *Clock) int {
	floor := 0
	for i := len(l.accesses) - 1; i >= 0 && floor < len(l.writes)-1; i-- {
		if e := l.accesses[i]; e.in(seen) {
			if floor = max(floor, e.write().position); e.writes && !l.reordered {
				break
			}
		}
	}
	return floor
}

// locate returns c's location. A cell that ordinary Go code has overwritten starts afresh.
func (t *Thread) locate(c Cell) *location {
	x := t.x
	l := x.locations.find(c.Addr)
	if l != nil && l.Cell != c {
		t.Abort(Unsupported, "%v accesses one address with two sizes at %v", t, x.where(t.site))
	}
	now := c.Get()
	if l != nil && l.latest().value == now {
		return l
	}
	l = x.locations.add(c.Addr)
	*l = location{Cell: c, writes: append(l.writes[:0], &l.initial), accesses: l.accesses[:0]}
	l.initial.loc, l.initial.value, l.initial.writes = l, now, true
	return l
}

// restoreMemory undoes the execution's writes, so that the next one finds the same
// values in cells that outlive it.
func (x *execution) restoreMemory() {
	used := x.locations.inUse()
	for i := len(used) - 1; i >= 0; i-- {
		if l := used[i]; l.Get() == l.latest().value {
			l.Set(l.initial.value)
		}
	}
	for _, o := range slices.Backward(x.objects.inUse()) {
		if o.cell.Addr != nil && o.cell.Get().Lo == o.State {
			o.cell.Set(o.initial)
		}
	}
}
