package mpmc

import (
	"math/bits"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/backend"
	"github.com/fenceline-go/fenceline/internal/contend"
)

// cursors holds the ring's two positions. A position's bits are, from the top:
//
//	lap | closed | index
//
// so any capacity works without a division, and laps wrap harmlessly. Only tail
// has the closed bit set. It counts as part of the lap, so a closed tail matches
// no stamp, and enqueuing needs no test for it.
type cursors struct {
	_         backend.Pad
	tail      core.Uint64 // where the next item goes
	producers contend.Follower
	_         backend.Pad
	head      core.Uint64 // where the oldest item is
	consumers contend.Follower
	_         backend.Pad

	capacity, indexMask, closedBit, oneLap uint64
}

func (c *cursors) init(capacity int) {
	c.capacity = uint64(capacity)
	c.closedBit = 1 << bits.Len64(c.capacity)
	c.indexMask = c.closedBit - 1
	c.oneLap = c.closedBit << 1
}

// position loads a cursor, in the one order of all claims. With less, a call could
// start from a claim that the order puts after its own refusal.
func position(cursor *core.Uint64) uint64 { return cursor.Load() } // pairs with the claims

func (c *cursors) split(at uint64) (lap, index uint64) {
	index = at & c.indexMask
	return at - index, index
}

// advance returns the position of an index in a lap. The capacity is the next lap's 0.
func (c *cursors) advance(lap, index uint64) uint64 {
	if wrapped := c.oneLap; index == c.capacity { // loaded first, so that this needs no branch
		index = wrapped
	}
	return lap + index
}

// stuckAt reports whether the ring is empty for a consumer at a position, or closed
// or full for a producer. A position that has since moved on fails either test.
func (c *cursors) stuckAt(at, turn uint64) bool {
	if turn == filled {
		return c.tail.Load()&^c.closedBit == at
	}
	return at&c.closedBit != 0 || c.head.Load()+c.oneLap == at
}

func (c *cursors) length() int {
	for {
		head := position(&c.head)
		tail := position(&c.tail) &^ c.closedBit
		if head != c.head.LoadRelaxed() {
			continue
		}
		if (head^tail)&^c.indexMask != 0 { // tail is on the next lap
			tail -= c.oneLap - c.capacity
		}
		return int(tail - head)
	}
}
