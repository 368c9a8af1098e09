package mpmc

import (
	"math/bits"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

// cursors holds the ring's two positions. A position's bits are, from the top:
//
//	lap | stop | index
//
// so any capacity works without a division, and laps wrap harmlessly. The stop bit counts
// as part of the lap, so a position that has it matches no stamp, and a call needs no test
// for it. Close sets it in tail for good, and ForceEnqueue in head for a moment.
type cursors struct {
	_         core.Pad
	tail      core.Uint64 // where the next item goes
	producers contend.Follower
	_         core.Pad
	head      core.Uint64 // where the oldest item is
	consumers contend.Follower
	_         core.Pad

	capacity, indexMask, stopBit, oneLap uint64
}

func (c *cursors) init(capacity int) {
	c.capacity = uint64(capacity)
	c.stopBit = 1 << bits.Len64(c.capacity)
	c.indexMask = c.stopBit - 1
	c.oneLap = c.stopBit << 1
	c.producers.Init(capacity)
	c.consumers.Init(capacity)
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

// A position that has moved on since it was read fails both of these tests.

func (c *cursors) emptyAt(head uint64) bool { return position(&c.tail)&^c.stopBit == head }

func (c *cursors) fullOrClosedAt(tail uint64) bool {
	return tail&c.stopBit != 0 || position(&c.head)+c.oneLap == tail
}

// openAndEmpty relies on a closed tail being equal to no head of an empty ring.
func (c *cursors) openAndEmpty() bool { return position(&c.head) == position(&c.tail) }
