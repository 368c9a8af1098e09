package broadcast

import (
	"math/bits"

	"github.com/fenceline-go/fenceline/core"
)

// A position's bits are, from the top:
//
//	closed | lap | index
//
// so any capacity works without a division, and later positions are greater. They do not
// wrap: there is room for 2⁶² items, which at one in each nanosecond is 146 years' worth.
//
// Closing the queue sets the top bit of tail, and closing a subscriber that of its cursor.
// Such a position is beyond every limit and matches no stamp, so a fast path needs no test for it.
const closedBit = 1 << 63

func isClosed(at uint64) bool { return at&closedBit != 0 }

// position loads tail or a cursor, in the one order of all their changes.
func position(p *core.Uint64) uint64 { return p.Load() } // pairs with the swaps in fill, fillRun and move, and the ors in Close

// end returns the position after the last item.
func (q *Queue[T]) end() uint64 { return position(&q.tail) &^ closedBit }

// geometry is the arithmetic of positions. A lap is kept in place, as the position of its index 0.
type geometry struct{ capacity, indexMask, oneLap uint64 }

func newGeometry(capacity int) geometry {
	oneLap := uint64(1) << bits.Len(uint(capacity))
	return geometry{capacity: uint64(capacity), indexMask: oneLap - 1, oneLap: oneLap}
}

func (g *geometry) split(at uint64) (lap, index uint64) {
	index = at & g.indexMask
	return at - index, index
}

// advance returns the position of an index in a lap. Indices from the capacity on are in the next.
func (g *geometry) advance(lap, index uint64) uint64 {
	if index >= g.capacity {
		index += g.oneLap - g.capacity
	}
	return lap + index
}

// distance returns the number of items from one position up to a later one.
func (g *geometry) distance(from, to uint64) uint64 { return g.count(to) - g.count(from) }

func (g *geometry) count(at uint64) uint64 {
	return at>>bits.TrailingZeros64(g.oneLap)*g.capacity + at&g.indexMask
}
