// Package shadow finds data races. For each byte of memory it remembers the accesses of one
// execution that a later access may still race with. The values stay in the program's
// memory: without a race, the last write made is the only one to read.
package shadow

import (
	"slices"
	"sort"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/clock"
)

// An Access is a read or a write by some thread.
type Access struct {
	Site   callers.Hash
	Thread int32
	Index  uint32 // it happens before whatever that event of its thread does
	Kind   Kind

	bytes uint8 // of its word, a bit for each
	next  int32 // the word's next record, or 0
}

// A Kind is a set of flags. An ordinary read has none.
type Kind uint8

const (
	Write Kind = 1 << iota
	Atomic
	Allocation // with Write
	Announced  // by a core.Plain, and not by instrumented code
)

func (a *Access) conflicts(b *Access) bool {
	return (a.Kind|b.Kind)&Write != 0 && a.Kind&b.Kind&Atomic == 0
}

// covers reports whether all that conflicts with the earlier access also does with a.
func (a *Access) covers(earlier *Access) bool {
	return earlier.Kind&^a.Kind&Write == 0 && a.Kind&^earlier.Kind&Atomic == 0
}

// A Memory has the accesses of one execution. It keeps their variables alive, so that no
// address is used twice. The zero value is ready to use.
type Memory struct {
	Shared bool // two threads have used one byte

	words   []word // open addressing, at most half full
	filled  []int32
	records []Access // from 1
	blocks  []block  // by address
}

// A word is eight aligned bytes.
type word struct {
	inside unsafe.Pointer
	first  int32
}

const wordSize = 8

// A block is memory that a thread has allocated. It is copied to a word when that is first used.
type block struct {
	start unsafe.Pointer
	size  uintptr
	by    Access
}

// Allocate notes that a wrote memory that nothing has used before.
func (m *Memory) Allocate(p unsafe.Pointer, size uintptr, a Access) {
	if size < 2*wordSize || uintptr(p)%wordSize != 0 { // it may share a word with another block
		m.Note(p, size, a, new(clock.Clock))
		return
	}
	m.blocks = slices.Insert(m.blocks, m.blocksUpTo(uintptr(p)), block{p, size, a})
}

// blocksUpTo counts the blocks that start at the address or before it.
func (m *Memory) blocksUpTo(address uintptr) int {
	return sort.Search(len(m.blocks), func(i int) bool { return uintptr(m.blocks[i].start) > address })
}

// Note records a, which follows the events in seen. It returns an earlier access that
// races with a, or nil, and whether a's thread has done the same since its last event.
func (m *Memory) Note(p unsafe.Pointer, size uintptr, a Access, seen *clock.Clock) (race *Access, again bool) {
	for done := uintptr(0); done < size && race == nil; {
		at := unsafe.Add(p, done)
		offset := uintptr(at) % wordSize
		n := min(size-done, wordSize-offset)
		a.bytes = uint8((1<<n - 1) << offset)
		race, again = m.note(m.word(at), &a, seen)
		done += n
	}
	return race, again
}

func (m *Memory) note(w *word, a *Access, seen *clock.Clock) (race *Access, again bool) {
	spare := int32(0)
	for link := &w.first; *link != 0; {
		earlier := &m.records[*link]
		if earlier.bytes&a.bytes != 0 {
			ordered := earlier.Thread == a.Thread
			if !ordered {
				m.Shared, ordered = true, seen.At(int(earlier.Thread)) >= earlier.Index
			} else if earlier.Index == a.Index && earlier.Site == a.Site && earlier.Kind == a.Kind {
				again = true
			}
			if !ordered && a.conflicts(earlier) {
				return earlier, false
			}
			if ordered && a.covers(earlier) {
				earlier.bytes &^= a.bytes
			}
		}
		if earlier.bytes == 0 {
			spare, *link = *link, earlier.next
		} else {
			link = &earlier.next
		}
	}
	m.prepend(w, a, spare)
	return nil, again
}

// prepend adds a to the word's records, reusing the spare one unless that is 0.
func (m *Memory) prepend(w *word, a *Access, spare int32) {
	if spare == 0 {
		spare, m.records = int32(len(m.records)), append(m.records, Access{})
	}
	m.records[spare] = *a
	m.records[spare].next, w.first = w.first, spare
}

// word returns the word that p is in, which it adds if need be.
func (m *Memory) word(p unsafe.Pointer) *word {
	if 2*len(m.filled) >= len(m.words) {
		m.grow()
	}
	i := m.slot(p)
	w := &m.words[i]
	if w.inside != nil {
		return w
	}
	w.inside, m.filled = p, append(m.filled, int32(i))
	address := uintptr(p) &^ (wordSize - 1)
	if n := m.blocksUpTo(address); n > 0 {
		if b := &m.blocks[n-1]; address-uintptr(b.start) < b.size {
			b.by.bytes = uint8(1<<min(uintptr(b.start)+b.size-address, wordSize) - 1)
			m.prepend(w, &b.by, 0)
		}
	}
	return w
}

func (m *Memory) slot(p unsafe.Pointer) int {
	number, mask := uintptr(p)/wordSize, len(m.words)-1
	for i := int(uint64(number)*0x9e3779b97f4a7c15>>36) & mask; ; i = (i + 1) & mask {
		if inside := m.words[i].inside; uintptr(inside)/wordSize == number || inside == nil {
			return i
		}
	}
}

func (m *Memory) grow() {
	old := m.words
	if m.words = make([]word, max(2*len(old), 256)); old == nil {
		m.records = make([]Access, 1, 256)
	}
	for n, i := range m.filled {
		slot := m.slot(old[i].inside)
		m.words[slot], m.filled[n] = old[i], int32(slot)
	}
}

// Used reports whether the byte at p has been accessed, and whether it has been written.
func (m *Memory) Used(p unsafe.Pointer) (used, written bool) {
	if m.words == nil {
		return false, false
	}
	for i := m.words[m.slot(p)].first; i != 0; i = m.records[i].next {
		if a := &m.records[i]; a.bytes&(1<<(uintptr(p)%wordSize)) != 0 {
			used, written = true, written || a.Kind&Write != 0
		}
	}
	return used, written
}

// Reset prepares for the next execution.
func (m *Memory) Reset() {
	for _, i := range m.filled {
		m.words[i] = word{}
	}
	clear(m.blocks)
	m.filled, m.records, m.blocks, m.Shared = m.filled[:0], m.records[:min(len(m.records), 1)], m.blocks[:0], false
}
