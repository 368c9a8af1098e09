// Package counter is a sum that many goroutines can add to at once without
// slowing each other down.
//
// # How it works
//
// Processors share memory in small blocks called cache lines, and only one of them at a
// time can write to a block. So those that add to one atomic integer pass its cache line
// back and forth, which costs far more than the addition. A striped counter keeps several
// integers, the stripes, each on a cache line of its own. A goroutine adds to one
// stripe, and a reader sums them all.
//
// As in Doug Lea's LongAdder for Java, the counter starts as a single integer and
// gets its stripes when two additions first collide, and a goroutine that collides
// on a stripe moves to another. A stripe is never copied or dropped, so no addition
// can be lost.
package counter

import (
	"runtime"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// A Counter is an int64 that is cheap to add to from many goroutines, and costlier
// to read. It wraps around on overflow. The zero value is a counter at zero. A
// Counter must not be copied after first use.
//
// Use it for statistics, such as requests served or bytes sent. Do not use it to
// enforce a limit, to count references or to hand out numbers: Add does not return
// the sum, and Value is not a snapshot. Use a [core.Int64] for those.
//
// It is not linearizable, because Value and Take read the stripes one after another. But each
// Add takes effect at one moment before it returns, and each access to a stripe is
// sequentially consistent, as in sync/atomic.
//
// No method waits, spins or retries, so a goroutine or a thread that stalls in one holds up
// nobody. The exception is that an Add which has just collided may ask the runtime for
// GOMAXPROCS and allocate stripes, which can take the runtime's locks.
//
// A Counter takes 24 bytes until two additions collide, and then about 300 bytes
// for each of GOMAXPROCS. If GOMAXPROCS rises, it gets more stripes as it needs them.
type Counter struct {
	base    cell // takes the additions until there are stripes
	stripes core.Pointer[stripeSet]
}

type stripeSet struct {
	stripes []stripe
	older   *stripeSet // the smaller set that this one replaced, which still counts
}

type stripe struct {
	_ core.Pad
	cell
}

// A cell is one part of the sum.
type cell struct {
	sum        core.Int64
	lastUser   core.Uint32 // a hint: the standin.Token of whoever added last
	collisions core.Uint32
}

// Add adds d, which may be negative.
func (c *Counter) Add(d int64) {
	me := standin.Here()
	cell := &c.base
	set := c.stripes.LoadAcquire() // pairs with the swap in widen
	if set != nil {
		cell = &set.stripes[me.Index(len(set.stripes))].cell
	}
	if cell.lastUser.LoadRelaxed() == uint32(me) {
		cell.sum.Add(d)
		return
	}

	// Another goroutine has been here, and may still be. A look at the sum before
	// adding finds that out, but nearly doubles the cost, so it is kept for this case.
	cell.lastUser.StoreRelaxed(uint32(me))
	before := cell.sum.LoadRelaxed()
	if cell.sum.Add(d) != before+d {
		me.Move()
		if cell.collisions.FetchAdd(1, core.Relaxed)%collisionsPerWiden() == 0 {
			c.widen(set)
		}
	}
}

// Inc adds 1.
func (c *Counter) Inc() { c.Add(1) }

// Dec subtracts 1.
func (c *Counter) Dec() { c.Add(-1) }

// collisionsPerWiden is how many collisions on a cell lead to one call of widen, which
// takes a lock in the runtime.
func collisionsPerWiden() uint32 { return uint32(standin.Size(256, 1)) }

// stripesWanted is twice the number of processors, which lets every running goroutine find
// a stripe to itself within a few moves.
func stripesWanted(have int) int { return standin.Size(2*runtime.GOMAXPROCS(0), min(have+1, 2)) }

// widen replaces old with a larger set of stripes, if the processors call for one
// and no other goroutine has done so.
func (c *Counter) widen(old *stripeSet) {
	have := 0
	if old != nil {
		have = len(old.stripes)
	}
	if want := stripesWanted(have); want > have {
		// At least doubling keeps the older sets, together, smaller than the new one.
		c.stripes.CompareAndSwap(old, &stripeSet{make([]stripe, max(want, 2*have)), old}) // pairs with the loads in Add and total
	}
}

// Value returns the sum. It is exact when no other call is under way.
//
// Otherwise it includes every Add that returned before Value was called, and each
// Add that overlaps it either whole or not at all. The stripes are read one after
// another, so Value may include a later Add and miss an earlier one. If all
// additions are positive, the result lies between the sums at the start and at the
// end of the call, and successive results never fall. With additions of both
// signs, it may be a number that the sum never was.
func (c *Counter) Value() int64 {
	return c.total(func(sum *core.Int64) int64 { return sum.Load() })
}

// Take returns the sum and subtracts it from the counter, which leaves zero unless
// an Add overlaps the call. No Add is lost or counted twice: each is either part
// of the result or stays in the counter. Use it to report a count for each interval.
//
// A Value that overlaps a Take may see any part of the sum gone, and two Takes that
// overlap share the sum between them.
func (c *Counter) Take() int64 {
	return c.total(func(sum *core.Int64) int64 { return sum.Swap(0) })
}

// Reset sets the counter to zero. It is [Counter.Take] without the result, so an
// Add that overlaps it is either discarded or kept.
func (c *Counter) Reset() { c.Take() }

// total adds up what read returns for the base and for every stripe.
func (c *Counter) total(read func(*core.Int64) int64) int64 {
	total := read(&c.base.sum)
	for set := c.stripes.Load(); set != nil; set = set.older { // pairs with the swap in widen
		for i := range set.stripes {
			total += read(&set.stripes[i].sum)
		}
	}
	return total
}
