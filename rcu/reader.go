package rcu

import (
	"runtime"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Reader is the fastest way into a read section. Lock and Unlock never wait or retry, and
// take only a few loads and stores and a [core.LightFence]. Make one for each long-lived
// goroutine that reads often. One goroutine at a time may use it.
type Reader struct {
	record core.Plain[*record]
	level  int
	token  *token
	_      core.Pad
}

// A token becomes garbage when the user drops the Reader, because the Domain points only to
// the record. The Reader itself would not do, since it may be moved before its first use.
type token struct {
	_ *byte // without a pointer it could share its allocation, and so its fate, with others
}

// A Reader's level says where it is. Each nested section adds one.
const (
	closed = iota // or not from NewReader
	outside
	inside
)

// A record is what writers see of a Reader.
type record struct {
	// A section's mark comes from the writers, and not from counting, so that no
	// store has to wait for the value of the one before it.
	mark     core.Uint64 // idle, or the open section's
	nextMark core.Uint64 // odd; a writer that waits for a section moves it on

	registry *registry
	older    core.Pointer[record]
	dropped  core.Bool // the Reader is closed or unreachable
	_        core.Pad
}

const idle = 0

// NewReader registers a Reader. Close it when it is no longer needed, since each grace period
// looks at every Reader.
//
// The garbage collector closes a Reader that becomes unreachable, unless it is inside a
// read section. That section then stays open for ever.
func (d *Domain) NewReader() *Reader {
	rec := &record{registry: d.registry()}
	rec.nextMark.StoreRelaxed(1)
	rec.registry.add(rec)

	r := &Reader{level: outside, token: new(token)}
	r.record.Set(rec)
	standin.AddCleanup(r.token, (*record).drop, rec)
	return r
}

// Lock opens a read section, or nests inside the open one.
func (r *Reader) Lock() {
	inline.Do(func() {
		if r.level != outside {
			if r.level == closed {
				panic("rcu: Reader.Lock: the reader is closed, or not from NewReader")
			}
			r.level++
			return
		}
		r.level = inside
		rec := r.record.Get()
		// A writer may learn that one section has ended by seeing the next begin.
		rec.mark.StoreRelease(rec.nextMark.LoadRelaxed()) // pairs with the acquires in openSections and section.ended
		core.LightFence()                                 // pairs with the HeavyFence in openSections
		runtime.KeepAlive(r)                              // or the record could leave the registry before it is marked
	})
}

// Unlock undoes one Lock. It panics if there is none to undo.
func (r *Reader) Unlock() {
	if r.level == inside {
		r.level = outside
		r.record.Get().mark.StoreRelease(idle) // pairs with the acquires in openSections, section.ended and finished
		return
	}
	if r.level < inside {
		panic("rcu: Reader.Unlock: no read section is open")
	}
	r.level--
}

// Close unregisters the reader. It panics inside a read section. Closing twice does nothing.
func (r *Reader) Close() {
	if r.level >= inside {
		panic("rcu: Reader.Close: a read section is still open")
	}
	if r.level == outside {
		r.level = closed
		r.record.Get().drop()
		r.record.Set(nil)
	}
}
