package sortedmap

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/fenceline-go/fenceline/core"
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

// ownState returns the state of a node to the holder of its lock.
func (n *node[K, V]) ownState() state { return state(n.state.LoadRelaxed()) }

// order returns the copy of the order that goes with s.
func (l *leaf[K, V]) order(s state) *byteArray { return &l.orders[s/oneVersion%2] }

// A slotSet has a bit for each slot of a leaf.
type slotSet uint32

func (s slotSet) first() int               { return bits.TrailingZeros32(uint32(s)) % leafSlots }
func (s slotSet) rest() slotSet            { return s & (s - 1) }
func (s slotSet) with(slot int) slotSet    { return s | 1<<(uint(slot)%leafSlots) }
func (s slotSet) without(slot int) slotSet { return s &^ (1 << (uint(slot) % leafSlots)) }

// An order is one goroutine's private list of a leaf's live slots, from the least key to
// the greatest. What follows them means nothing.
type order [leafSlots]uint8

func (o *order) slot(rank int) int     { return int(o[uint(rank)%leafSlots] % leafSlots) }
func (o *order) rankOf(slot int) int   { return bytes.IndexByte(o[:], uint8(slot)) }
func (o *order) remove(rank int)       { copy(o[rank:], o[rank+1:]) }
func (o *order) insert(rank, slot int) { copy(o[rank+1:], o[rank:]); o[rank] = uint8(slot) }

// A byteArray is a shared byte for each slot of a leaf, eight to a word.
type byteArray [leafSlots / 8]core.Racy[uint64]

// words returns the part of a that is in use.
func (a *byteArray) words() []core.Racy[uint64] { return a[:leafCapacity()/8+1] }

func (a *byteArray) load(o *order) {
	for i := range a.words() {
		binary.LittleEndian.PutUint64(o[8*i:], a[i].Get())
	}
}

func (a *byteArray) store(o *order) {
	for i := range a.words() {
		a[i].Set(binary.LittleEndian.Uint64(o[8*i:]))
	}
}

func (a *byteArray) get(i int) uint8 { return uint8(a[uint(i)/8].Get() >> (uint(i) % 8 * 8)) }

func (a *byteArray) set(i int, b uint8) {
	word, shift := &a[uint(i)/8], uint(i)%8*8
	word.Set(word.Get()&^(0xff<<shift) | uint64(b)<<shift)
}

// matching returns the slots whose byte is b, and perhaps a few others.
func (a *byteArray) matching(b uint8) (slots slotSet) {
	const (
		lowBits = 0x01_01_01_01_01_01_01_01
		topBits = 0x80 * lowBits
		gather  = 0x00_02_04_08_10_20_40_81 // multiplying by it moves the top bit of byte i to bit 56+i
	)
	for i := range a.words() {
		// A byte that matches becomes zero, the only one to gain a top bit by subtracting 1.
		difference := a[i].Get() ^ uint64(b)*lowBits
		matches := (difference - lowBits) &^ difference & topBits
		slots |= slotSet(matches*gather>>56) << (8 * i)
	}
	return slots
}
