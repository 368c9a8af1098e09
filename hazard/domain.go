package hazard

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/reclaim"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// A Domain ties guards to the retired objects that they protect. It starts no
// goroutine: reclaim functions run inside Retire and Reclaim, concurrently if
// those are called concurrently.
//
// No call waits for a reader or for another call. The algorithm is lock-free, but
// the allocator and a scan's [core.HeavyFence] may take a lock.
//
// A Domain takes about 3 KiB, and keeps every guard that it has made, at 170 bytes each. It
// makes up to about four for each that was held at once, or eight for each processor.
type Domain[T any] struct {
	reclaim func(*T)
	guards  reclaim.Pool[Guard[T]]
	surveys core.Pointer[surveyList[T]] // nil unless a scan is reading the guards
	_       core.Pad

	retired   core.Pointer[retirees[T]]
	survivors pile[T]     // a scan found them protected
	postponed pile[T]     // a reclaim function retired them, and left them to the scan that called it
	scans     core.Int    // how many are in progress
	reclaimed core.Uint64 // how many objects have been, ever
}

// retirees are the objects retired since the last scan began.
type retirees[T any] struct {
	objects reclaim.Batch[*T]
	before  core.Plain[uint64] // how many objects were retired before these
}

// NewDomain returns a domain that passes retired objects to reclaim. That function
// may itself retire objects, and a chain of any length takes no more stack than one link. If
// it panics, the panic reaches the caller of Retire or Reclaim; its object counts as
// reclaimed, and the others stay pending.
func NewDomain[T any](reclaim func(*T)) *Domain[T] {
	if reclaim == nil {
		panic("hazard: NewDomain: nil reclaim function")
	}
	d := &Domain[T]{reclaim: reclaim}
	d.retired.StoreRelaxed(d.newRetirees(0))
	return d
}

// minBatch is how many retired objects, at least, share the cost of a scan's fence.
func minBatch() int { return standin.Size(256, 2) }

// newRetirees makes room for an object for each guard, beyond the minimum. So reading the
// guards costs a scan a constant amount for each object.
func (d *Domain[T]) newRetirees(before uint64) *retirees[T] {
	r := new(retirees[T])
	r.before.Set(before)
	r.objects.Init(minBatch() - 1 + len(d.guards.Slots())) // the last object needs no room
	return r
}

// Retire hands over p, which the caller has removed from every source that guards
// read. reclaim(p) runs once, when no guard protects p. Retire it only once.
//
// Most calls only add p to a batch. One in a few hundred finds the batch full, and scans it:
// it reads the guards, and reclaims the objects that none of them protects.
func (d *Domain[T]) Retire(p *T) {
	switch {
	case d.reclaim == nil:
		panic("hazard: Domain.Retire: the domain is not from NewDomain")
	case p == nil:
		panic("hazard: Domain.Retire: nil pointer")
	}
	for {
		r := d.retired.LoadAcquire() // pairs with the swap in take
		if _, ok := r.objects.Append(p); ok {
			return
		}
		if objects := d.take(r, p); objects != nil {
			d.scanOrPostpone(objects)
			return
		}
	}
}

// take replaces r with an empty batch. It returns the objects in r and the extra ones,
// or nil if another goroutine has taken r first.
func (d *Domain[T]) take(r *retirees[T], extra ...*T) []*T {
	n := r.objects.Seal()
	next := d.newRetirees(r.before.Get() + uint64(n+len(extra)))
	if expected := r; !d.retired.CompareExchange(&expected, next, core.Release, core.Relaxed) { // pairs with the acquires of retired
		return nil
	}
	objects := make([]*T, n, n+len(extra))
	for i := range objects {
		objects[i] = r.objects.At(i)
	}
	return append(objects, extra...)
}

// Reclaim reclaims every retired object that no guard protects now, and returns
// how many. It leaves those that a concurrent scan has taken to that scan. Objects that its
// own reclaim calls retire wait for a later scan, unless they fill a batch.
func (d *Domain[T]) Reclaim() int {
	var objects []*T
	if r := d.retired.LoadAcquire(); r != nil && r.objects.Len() > 0 { // pairs with the swap in take
		objects = d.take(r)
	}
	return d.scan(objects)
}

// Pending returns how many objects are retired and not yet reclaimed.
//
// However long readers stall, it is at most 256 + 2G while one call at a time
// retires, where G is the number of guards made. With up to R calls of Retire and
// Reclaim in progress, it is at most (R+1)(256 + (R+2)G). Objects that reclaim functions
// retire come on top of that, until the call that ran those functions returns.
//
// The bound also holds for objects of size zero, which may all have one address: a guard
// that protects the address holds back one of them.
func (d *Domain[T]) Pending() int {
	for d.reclaim != nil {
		reclaimed := d.reclaimed.LoadAcquire() // pairs with the release in countReclaimed
		r := d.retired.LoadAcquire()           // pairs with the swap in take
		retired := r.before.Get() + uint64(r.objects.Len())
		if d.reclaimed.LoadRelaxed() == reclaimed { // or the two counts are from different moments
			return int(retired - reclaimed)
		}
	}
	return 0
}
