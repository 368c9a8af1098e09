package mpmc

import (
	"math/bits"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/queue/internal/misuse"
)

// cursors holds the ring's two positions. A position's bits are, from the top:
//
//	lap | stop | index
//
// so any capacity works without a division, and laps wrap harmlessly. The stop bit counts
// as part of the lap, so a position that has it matches no stamp, and a call needs no test
// for it. Close sets it in tail for good, and ForceEnqueue in head for a moment.
type cursors struct {
	capacity, indexMask, stopBit, oneLap uint64
	evictors                             evictors

	_         core.Pad
	tail      core.Uint64 // where the next item goes
	producers follower
	_         core.Pad
	head      core.Uint64 // where the oldest item is
	consumers follower
	_         core.Pad
}

func (c *cursors) init(capacity int) {
	c.capacity = uint64(capacity)
	c.stopBit = 1 << bits.Len64(c.capacity)
	c.indexMask = c.stopBit - 1
	if capacity > 0 { // otherwise a lap takes no step, and the ring is full while it is empty
		c.oneLap = c.stopBit << 1
	}
	c.producers.init(capacity)
	c.consumers.init(capacity)
}

func (c *cursors) mustBeMade() {
	if c.stopBit == 0 {
		panic(misuse.ZeroValue("mpmc.Queue", "New"))
	}
}

// end returns the end of the ring whose calls wait for the given turn.
func (c *cursors) end(turn uint64) (cursor *core.Uint64, side *follower) {
	if turn == free {
		return &c.tail, &c.producers
	}
	return &c.head, &c.consumers
}

// position loads a cursor, in the one order of all claims. With less, a call could
// start from a claim that the order puts after its own refusal.
func position(cursor *core.Uint64) uint64 { return cursor.Load() } // pairs with the swaps in fill and empty, and their kin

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

// refusesAt reports whether the ring is full or closed for a producer at the given position,
// or empty for a consumer. A position that has moved on since it was read gets false.
func (c *cursors) refusesAt(turn, at uint64) bool {
	if turn == free {
		return at&c.stopBit != 0 || position(&c.head)+c.oneLap == at
	}
	return position(&c.tail)&^c.stopBit == at
}

// openAndEmpty relies on a closed tail being equal to no head of an empty ring.
func (c *cursors) openAndEmpty() bool { return position(&c.head) == position(&c.tail) }
