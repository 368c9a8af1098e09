package sortedmap

import (
	"encoding/binary"
	"math/bits"

	"github.com/fenceline-go/fenceline/core"
)

// A byteArray is a shared byte for each slot of a leaf, eight to a word.
type byteArray [leafSlots / 8]core.Racy[uint64]

// A byteCopy is one goroutine's private copy of a byteArray.
type byteCopy [leafSlots]uint8

// slot reads a copy of an order. Even a torn copy gives a slot that exists.
func (c *byteCopy) slot(rank int) int { return int(c[uint(rank)%leafSlots] % leafSlots) }

// words is how many words of a byteArray are in use.
func words() int { return leafCapacity()/8 + 1 }

func (a *byteArray) load(c *byteCopy) {
	for i := range words() {
		binary.LittleEndian.PutUint64(c[8*i:], a[i].Get())
	}
}

func (a *byteArray) store(c *byteCopy) {
	for i := range words() {
		a[i].Set(binary.LittleEndian.Uint64(c[8*i:]))
	}
}

func (a *byteArray) get(i int) uint8 { return uint8(a[uint(i)/8].Get() >> (uint(i) % 8 * 8)) }

func (a *byteArray) set(i int, b uint8) {
	word, shift := &a[uint(i)/8], uint(i)%8*8
	word.Set(word.Get()&^(0xff<<shift) | uint64(b)<<shift)
}

// copyInserting makes a a copy of an order, with one more slot at the given rank.
func (a *byteArray) copyInserting(from *byteArray, rank, slot int) {
	at, shift := rank>>3, uint(rank)%8*8
	var carry uint64
	for i := range words() {
		word := from[i].Get()
		if i == at {
			before := word & (1<<shift - 1)
			word, carry = before|uint64(slot)<<shift|(word-before)<<8, word>>56
		} else if i > at {
			word, carry = word<<8|carry, word>>56
		}
		a[i].Set(word)
	}
}

// copyRemoving makes a a copy of an order, without the given rank.
func (a *byteArray) copyRemoving(from *byteArray, rank int) {
	at, before := rank>>3, uint64(1)<<(uint(rank)%8*8)-1
	var carry uint64
	for i := words() - 1; i >= 0; i-- {
		word := from[i].Get()
		if i == at {
			word = word&before | word>>8&^before | carry
		} else if i > at {
			word, carry = word>>8|carry, word<<56
		}
		a[i].Set(word)
	}
}

// copyReplacing makes a a copy of an order, with another slot in the place of one.
func (a *byteArray) copyReplacing(from *byteArray, old, slot int) {
	for i := range words() {
		a[i].Set(from[i].Get())
	}
	a.set(from.rankOf(old), uint8(slot))
}

// rankOf finds a live slot in an order. The live ones come first, and the rest mean nothing.
func (a *byteArray) rankOf(slot int) int {
	return bits.TrailingZeros32(uint32(a.matching(uint8(slot))))
}

// matching returns the places whose byte is b. It may add a few others, after the first.
func (a *byteArray) matching(b uint8) (places slotSet) {
	const (
		lowBits = 0x01_01_01_01_01_01_01_01
		topBits = 0x80 * lowBits
		gather  = 0x00_02_04_08_10_20_40_81 // multiplying by it moves the top bit of byte i to bit 56+i
	)
	pattern := uint64(b) * lowBits
	for i := words() - 1; i >= 0; i-- {
		// A byte that matches becomes zero, the only one to gain a top bit by subtracting 1.
		difference := a[i].Get() ^ pattern
		matches := (difference - lowBits) &^ difference & topBits
		places = places<<8 | slotSet(matches*gather>>56)
	}
	return places
}
