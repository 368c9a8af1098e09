package sortedmap

import (
	"math/bits"

	"github.com/fenceline-go/fenceline/internal/standin"
)

// With two ints in each, 32 slots and the rest of a leaf just fill a block of 640 bytes.
const leafSlots = 32

// leafCapacity is how many entries a leaf may have between writes.
func leafCapacity() int { return standin.Size(leafSlots-1, 2) }

// A state has a leaf's live slots in its low half, and its version in the high half. In
// between is the only bit that a branch uses too.
type state uint64

const (
	retired    state = 1 << leafSlots // the node has left the tree
	oneVersion state = retired << 1
)

func (s state) live() slotSet { return slotSet(s) }
func (s state) count() int    { return bits.OnesCount32(uint32(s)) }

// next returns the state that follows s.
func (s state) next(live slotSet) state { return s&^(retired-1) + oneVersion | state(live) }

// ownState returns the state of a node to the holder of its lock. To others it is a hint.
func (n *node[K, V]) ownState() state { return state(n.state.LoadRelaxed()) }

// order returns the copy of the order that goes with s.
func (l *leaf[K, V]) order(s state) *byteArray { return &l.orders[s/oneVersion%2] }

func (l *leaf[K, V]) otherOrder(s state) *byteArray { return l.order(s + oneVersion) }

// keyAt returns a copy of the key with the given rank in state s.
func (l *leaf[K, V]) keyAt(s state, rank int) K {
	return l.slots[l.order(s).get(rank)%leafSlots].key.Get()
}

// A slotSet has a bit for each slot of a leaf.
type slotSet uint32

func (s slotSet) first() int               { return bits.TrailingZeros32(uint32(s)) % leafSlots }
func (s slotSet) rest() slotSet            { return s & (s - 1) }
func (s slotSet) with(slot int) slotSet    { return s | 1<<(uint(slot)%leafSlots) }
func (s slotSet) without(slot int) slotSet { return s &^ (1 << (uint(slot) % leafSlots)) }
