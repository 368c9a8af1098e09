package standin

import (
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

const (
	stackShift = 11         // no two goroutines have their stacks in one 2 KiB block
	golden     = 0x9e3779b1 // 2³² divided by the golden ratio
	scramble   = 0x85ebca6b // from MurmurHash3; golden again would nearly undo itself
	saltBits   = 10
)

// salts are mixed into the hashes. Each serves few goroutines, so that one
// goroutine's move does not upset the others.
var salts [1 << saltBits]uint32

// A Token stands for a goroutine. It spreads goroutines over the slots of a table, so that
// those which run at the same time seldom write to the same cache line.
//
// Go tells a goroutine neither its own identity nor its processor's, but each
// goroutine has a stack of its own. So the slot is a hash of a stack address. It
// is only a hint: it changes when the stack moves or the call comes from another
// depth, and two goroutines may get the same one. A goroutine that notices this
// calls [Token.Move], and gets another slot from then on.
type Token uint32

// Here returns the calling goroutine's token.
func Here() Token {
	if backend.Modelled {
		return modelThread()
	}
	var onStack byte
	return Token(uintptr(unsafe.Pointer(&onStack))>>stackShift) * golden
}

// Index returns the goroutine's slot in a table of n slots.
//
// Under the model checker it is the thread's number modulo n, and Move has no effect.
func (t Token) Index(n int) int {
	if backend.Modelled {
		return int(t) % n
	}
	hash := (uint32(t) ^ atomic.LoadUint32(t.salt())) * scramble
	return int(uint64(hash) * uint64(n) >> 32)
}

// Move picks the goroutine's slot afresh, in every table.
func (t Token) Move() { atomic.AddUint32(t.salt(), golden) }

func (t Token) salt() *uint32 { return &salts[t>>(32-saltBits)] }
