package mpmc

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
	"github.com/fenceline-go/fenceline/queue/internal/layout"
)

// A segment is one stretch of an Unbounded. Its two counters may run past its
// length. They and next are SeqCst, so that all claims and all answers of "empty"
// fall in one order, and so that they order parking too.
type segment[T any] struct {
	cells core.Plain[[]cell[T]]
	base  uint64 // the number of cells in all earlier segments
	next  core.Pointer[segment[T]]

	_        core.Pad
	reserved core.Uint64 // tickets given to producers; see seal
	_        core.Pad
	taken    core.Uint64 // tickets given to consumers
	_        core.Pad
}

func newSegment[T any](cells []cell[T]) *segment[T] {
	s := new(segment[T])
	s.cells.Set(cells)
	return s
}

const maxSegmentBytes = 4096

func maxSegmentLength[T any]() int {
	return standin.Size(max(maxSegmentBytes/layout.Size[cell[T]](), 1), 4)
}

func (s *segment[T]) length() uint64 { return uint64(len(s.cells.Get())) }

// hasItem is a hint that the next dequeue from s would succeed.
func (s *segment[T]) hasItem() bool {
	next := s.taken.LoadRelaxed()
	return next < s.length() && s.cells.Get()[next].state.LoadRelaxed() == full
}

// follow makes s, which is not yet shared, the segment after last, with v inside.
func (s *segment[T]) follow(last *segment[T], v T) {
	first := &s.cells.Get()[0]
	first.item.Set(v)
	first.state.StoreRelaxed(full)
	s.base = last.base + last.length()
	s.reserved.StoreRelaxed(1)
}

// reserve takes n tickets and returns the first. Those below length are cells.
func (s *segment[T]) reserve(n uint64) uint64 { return s.reserved.Add(n) - n }

// metRival reports whether a counter has moved on from where the caller left it. The
// caller then gives way. Nobody loses a fetch-and-add, so rivals would otherwise trade its
// cache line for each item.
func metRival(counter *core.Uint64, leftAt uint64) bool {
	return contend.Possible() && counter.LoadRelaxed() != leftAt
}

func giveWay() { contend.Pause(contend.RacePauses) }

// Sealing sets the top bit of reserved, so that no later ticket is a cell, and
// records below it how many cells were given out. Refused producers go on counting
// in the low bits, which have room for 2^52 of them.
const (
	sealed     = 1 << 63
	finalShift = 52
)

func (s *segment[T]) seal() {
	for {
		n := s.reserved.LoadRelaxed()
		if n&sealed != 0 || s.reserved.CompareExchange(&n, sealed|min(n, s.length())<<finalShift, core.Relaxed, core.Relaxed) {
			return
		}
	}
}

// reservedCells returns how many cells producers have taken.
func (s *segment[T]) reservedCells() uint64 {
	n := s.reserved.Load()
	if n&sealed != 0 {
		return n &^ sealed >> finalShift
	}
	return min(n, s.length())
}

// A cell has one producer and one consumer, who race to move it on from vacant.
type cell[T any] struct {
	item  core.Plain[T] // the producer's, and once the cell is full the consumer's
	state core.Uint32
}

const (
	vacant = iota
	full
	abandoned
	spent // both have finished with it
)

func (c *cell[T]) isFull() bool { return c.state.LoadAcquire() == full } // pairs with the release in publish

// publish hands the item over. It reports false if the consumer has abandoned the cell.
func (c *cell[T]) publish() (filled bool) {
	inline.Do(func() {
		if filled = c.state.Exchange(full, core.AcqRel) == vacant; !filled { // pairs with isFull, and the exchange in arrives
			c.spend()
		}
	})
	return filled
}

// arrives gives a running producer a moment to fill the cell, and abandons it otherwise.
func (c *cell[T]) arrives() bool {
	if c.isFull() {
		return true
	}
	const gracePauses = 16
	contend.Pause(gracePauses)
	// The release lets whoever sees the producer's next ticket see ours, so Len counts the item once.
	return c.state.Exchange(abandoned, core.AcqRel) == full // pairs with the exchange in publish
}

// spend is the last use of a cell. It lets the collector have what the item points to.
func (c *cell[T]) spend() {
	c.item.Set(*new(T))
	c.state.StoreRelease(spent) // pairs with the acquire in renew
}
