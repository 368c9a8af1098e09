// Package blocking builds a queue's waiting calls and its select channels out of its
// Try calls.
//
// A call that cannot go on takes a lock, raises its side's flag, joins a list, and looks
// at the queue once more before it parks. A call that changes the queue then looks at the
// other side's flag. Each writes and then reads, so if both pairs are ordered at least one
// sees the other, and no wake-up is lost.
//
// Whoever finds a flag raised serves the parked calls, as on a channel: it moves each
// one's item for it, oldest first, and only then wakes it. So a woken call has nothing
// left to compete for, and the slot that it needed can be used again at once.
//
// Go does not preempt the holder of the lock, so nothing may wait while it is held. All
// waking comes after it is released.
package blocking

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/internal/undercore/park"
)

// A Queue is what this package needs of one. Each call is given it afresh, because a
// stored pointer would go stale if the queue were moved before its first use.
type Queue[T any] interface {
	TryEnqueue(v T) bool
	TryDequeue() (T, bool)
	Closed() bool
	// Put and Take make one attempt to move an item. They are called under the lock,
	// so unlike the Try calls they serve nobody, and wait for nobody.
	Put(src *[1]T) Attempt
	Take(dst *[1]T) Attempt
	// Settle is called without the lock after an attempt was Hindered. It returns once
	// another attempt for that side is worth making.
	Settle(Side)
	// Ready reports whether the queue is closed, or may have what a side waits for.
	// It reads the positions with SeqCst loads.
	Ready(Side) bool
}

// An Attempt is how a Put or a Take went.
type Attempt uint8

const (
	Unable   Attempt = iota // the queue is full or closed, or is empty
	Moved                   // the item has moved
	Hindered                // another call is in the way
)

// MovedIf is for a queue in which no call hinders another.
func MovedIf(ok bool) Attempt {
	if ok {
		return Moved
	}
	return Unable
}

// Waiters is everyone who waits on one queue. Only its end is read by calls that need not
// wait, so it needs no padding in front.
type Waiters[T any] struct {
	consumers, producers side[T]
	audience             interface{ Notify() } // usually nil; see audience.go

	flags
}

// A side is the waiting consumers, or the waiting producers.
type side[T any] struct {
	// Guarded by the lock.
	parked   park.List[call[T]]
	selected chan struct{} // handed out to selects, and not yet closed
	idle     idleWaiters[T]
	turn     selectsTurn

	// These need no lock.
	pauses  uint8 // before a call's last try; 0 if it parks at once
	spinner contend.Spinner
	ready   core.Pointer[<-chan struct{}] // a closed channel
}

func (s *side[T]) waiting() bool { return !s.parked.Empty() || s.selected != nil }

func (ws *Waiters[T]) side(which Side) *side[T] {
	if which == Producers {
		return &ws.producers
	}
	return &ws.consumers
}

func (s Side) opposite() Side { return s ^ (Consumers | Producers) }

type waiter[T any] = park.Waiter[call[T]]

// A call is a parked Enqueue or Dequeue. Until it is woken, the lock guards it.
type call[T any] struct {
	item    [1]T
	outcome outcome
}

type outcome uint8

const (
	pending outcome = iota
	moved
	refused // the queue is closed
)

// oldest returns the oldest parked call whose context has not ended, or nil.
func (s *side[T]) oldest() *waiter[T] {
	for {
		w := s.parked.First()
		if w == nil || !w.Cancelled() {
			return w
		}
		s.parked.Remove(w) // its context wakes it
	}
}

// complete takes w off the list. The caller must wake it once the lock is free.
func (ws *Waiters[T]) complete(s *side[T], w *waiter[T], how outcome) {
	s.parked.Remove(w)
	w.Value.outcome = how
	if s.selected != nil && !ws.asymmetric { // with one goroutine at that end, the select is over
		s.turn.passOver()
	}
}
