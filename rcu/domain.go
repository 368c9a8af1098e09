package rcu

// Each read section has a word to itself, which holds an odd mark while the section is
// open. A reader sets the mark and then loads the data. A writer has replaced the data and
// then reads the marks. With a fence on each side, either the reader sees the new data, or
// the writer sees the mark and waits for it to change. The fences are asymmetric, so the
// writer pays for both.
//
// The writer waits only for the sections that it saw open. Later ones get other marks, so
// they cannot starve it. Writers need no lock, and one that gives up has nothing to undo.

import (
	"context"
	"fmt"
	"slices"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/reclaim"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Domain tells writers when no reader can still be using an old version of some data.
// The zero value is ready to use, and an idle Domain holds no goroutine.
//
// A reader uses the data inside a read section, which it opens with [Domain.ReadLock] or
// [Reader.Lock]. A writer replaces the data, and then lets a grace period pass: a time by
// whose end every section that was open at its start has closed. After that it may release
// the old version. [Domain.Synchronize] waits for a grace period, and [Domain.Retire] runs
// a function after one.
//
// Read sections nest, and may block. Any number may be open at once, and a reader never
// waits for anyone. But a reader that stalls inside its section, whether it blocks or its
// goroutine or thread is preempted, holds up Synchronize, Barrier and all reclamation. Where
// readers may stall for long use package hazard, which bounds the garbage. A retired function
// that stalls holds up Barrier and the functions after it. No other stalled call holds up
// anyone, except that a Retire may be the one that has yet to start the functions' goroutine.
//
// For ReadLock, a Domain keeps a table of 144-byte slots that never shrinks. It has up to about
// four slots for each section that was open at once, or eight for each processor. A Reader
// takes about 350 bytes, and a pending function 8.
type Domain struct {
	guards  reclaim.Pool[struct{}] // a slot's ticket is its section's mark
	readers core.Pointer[registry]
	_       core.Pad
	retired retireList
}

// A Guard is an open read section.
type Guard struct {
	slot   *reclaim.Slot[struct{}]
	ticket uint64
}

// ReadLock opens a read section. Whatever the caller loads inside it stays valid
// until Unlock.
//
// Any goroutine may call it. It is lock-free, and usually takes one compare-exchange on a
// cache line that no other goroutine is using. A [Reader] is faster still.
func (d *Domain) ReadLock() Guard {
	return inline.Call(func() Guard {
		slot, ticket := d.guards.Take()
		core.LightFence() // pairs with the HeavyFence in openSections
		return Guard{slot, ticket}
	})
}

// Unlock closes the section, from any goroutine. It panics if the section is not open.
func (g Guard) Unlock() {
	if g.slot == nil || g.slot.Current() != g.ticket {
		panic("rcu: Guard.Unlock: the read section is not open")
	}
	g.slot.Return(g.ticket) // a release; pairs with the acquires in openSections and section.ended
}

// Synchronize waits for a grace period: until every read section begun before
// the call has ended. Inside a read section it would wait for itself; use Retire there.
//
// If ctx ends first, the error wraps ctx.Err() and says how many readers held it up.
//
// It costs a [core.HeavyFence]. So that Unlock can stay a single store, it polls
// for slow readers: it spins briefly, and then sleeps for intervals that grow to 4 ms.
func (d *Domain) Synchronize(ctx context.Context) error {
	return await(ctx, d.openSections(make([]section, 0, 16)))
}

// A section is a word, and the odd mark that was seen in it.
type section struct {
	word *core.Uint64
	mark uint64
}

func isOpen(mark uint64) bool { return reclaim.Held(mark) }

func (s section) ended() bool {
	return s.word.LoadAcquire() != s.mark // pairs with the releases in Guard.Unlock, Reader.Lock and Reader.Unlock
}

// openSections appends the sections that may have seen what the caller has since replaced.
func (d *Domain) openSections(open []section) []section {
	core.HeavyFence() // pairs with the LightFences in ReadLock and Reader.Lock
	note := func(word *core.Uint64) bool {
		mark := word.LoadAcquire() // pairs with the releases in Guard.Unlock, Reader.Lock and Reader.Unlock
		if isOpen(mark) {
			open = append(open, section{word, mark})
		}
		return isOpen(mark)
	}
	for _, slot := range d.guards.Slots() {
		note(&slot.Ticket)
	}
	for r := range d.readers.LoadAcquire().all { // pairs with the release in Domain.registry
		if note(&r.mark) {
			r.nextMark.FetchAdd(2, core.Relaxed)
		}
	}
	return open
}

// await returns once the sections have ended, or ctx has.
func await(ctx context.Context, open []section) error {
	var poller standin.Poller
	for ; ; poller.Wait(ctx) {
		open = slices.DeleteFunc(open, section.ended)
		if err := ctx.Err(); err != nil {
			return heldUp(len(open), err)
		}
		if len(open) == 0 {
			return nil
		}
	}
}

func heldUp(readers int, cause error) error {
	switch readers {
	case 0:
		return fmt.Errorf("rcu: Synchronize: %w", cause)
	case 1:
		return fmt.Errorf("rcu: Synchronize: held up by 1 reader: %w", cause)
	}
	return fmt.Errorf("rcu: Synchronize: held up by %d readers: %w", readers, cause)
}
