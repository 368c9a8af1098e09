package blocking

import "github.com/fenceline-go/fenceline/queue/internal/bitlock"

// A Side is a set of the two ends of a queue.
type Side uint32

const (
	Consumers Side = 1 << iota
	Producers
	nobody Side = 0
)

// The flags say which sides are waiting. They share a word with the lock, so a single
// compare-and-swap takes the lock and raises a flag, and a plain store releases the lock and
// lowers it. A sync.Mutex and a flag beside it would make a park slower than a channel's.
//
// The other side reads the flags after each change to the queue, and that read must not be
// reordered before the change. A queue whose changes are SeqCst has that order already,
// and calls Waiting. For one that only makes release stores, see asymmetric.go.
type flags struct {
	word       bitlock.Word
	asymmetric bool
	rendezvous bool // whether the capacity is 0; see rendezvous.go
}

// Waiting is for a caller that has just made a SeqCst change to the queue.
func (f *flags) Waiting(s Side) bool { return f.word.Load()&uint32(s) != 0 } // pairs with the swap in lock

// lock also raises the flags of the given sides.
func (f *flags) lock(raise Side) { f.word.Lock(uint32(raise)) }

// unlock leaves the flags of the sides that are waiting raised, and lowers the other's.
func (ws *Waiters[T]) unlock() {
	word := ws.word.LoadRelaxed() & alertBits
	if ws.consumers.waiting() {
		word |= uint32(Consumers)
	}
	if ws.producers.waiting() {
		word |= uint32(Producers)
	}
	ws.word.Unlock(word)
}
