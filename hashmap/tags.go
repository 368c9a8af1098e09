package hashmap

import (
	"math/bits"

	"github.com/fenceline-go/fenceline/internal/standin"
)

// A tag word has a byte for each of a group's slots. The byte is zero if the slot
// is free. Otherwise its top bit is set, and the rest come from the key's hash.
//
// In a bucket's own group, the eighth byte says which keys may be in overflow groups.
// A key that goes there sets one of its bits, so that most searches for an absent
// key need not follow. Boost's unordered_flat_map has such a byte too.
const overflowed = 0xff << (8 * groupSlots)

func overflowBit(hash uint64) uint64 { return 1 << (8*groupSlots + hash>>54%8) }

// moved is the tag word of a bucket whose entries are in the next table. It matches
// no tag and has every overflow bit, so a lookup can neither hit nor miss on it.
const moved = overflowed | 1

const (
	lowBits = 0x01_01_01_01_01_01_01
	topBits = 0x80 * lowBits
)

func tagOf(hash uint64) uint64 { return hash>>57 | 0x80 }

func tagIn(tags uint64, slot int) uint64 { return tags >> (8 * uint(slot) % 64) & 0xff }

// withTag returns a hash that has the given tag, and is otherwise like hash.
func withTag(hash, tag uint64) uint64 { return hash<<7>>7 | tag<<57 }

// inSlot shifts a tag to the byte of slot i.
func inSlot(i int, tag uint64) uint64 { return tag << (8 * uint(i) % 64) }

// moveTag moves the tag in slot from to the first of some free slots.
func moveTag(tags uint64, from int, to slotSet) uint64 {
	return tags ^ (inSlot(from, 1)|uint64(to&-to)>>7)*tagIn(tags, from)
}

// A slotSet has the top bit set in the byte of each of its slots.
type slotSet uint64

func (s slotSet) first() int    { return bits.TrailingZeros64(uint64(s)) / 8 }
func (s slotSet) rest() slotSet { return s & (s - 1) }

func occupied(tags uint64) slotSet { return slotSet(tags & topBits) }

// usedSlots is how many of a group's slots may be filled.
func usedSlots() int { return standin.Size(groupSlots, 2) }

func free(tags uint64) slotSet {
	return slotSet(^tags & (topBits >> (8 * (groupSlots - usedSlots()))))
}

// matching returns the slots that have the tag of hash. It may add an occupied slot
// with another tag, but never a free one.
func matching(tags, hash uint64) slotSet {
	// A byte that matches becomes 0x80, the only one to lose its top bit by subtracting 1.
	difference := tags ^ hash>>57*lowBits
	return slotSet(difference &^ (difference - lowBits) & topBits)
}
