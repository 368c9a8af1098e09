package hazard

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/reclaim"
)

// A Domain ties guards to the retired objects that they protect. It starts no
// goroutine: reclaim functions run inside Retire and Reclaim, concurrently if
// those are called concurrently.
//
// No call waits for a reader or for another call, whether its goroutine or its thread has
// stalled. Such a call holds back only a few objects; see [Domain.Pending]. The algorithm is
// lock-free, but the allocator and a scan's [core.HeavyFence] may take a lock.
//
// A Domain takes about 2.3 KiB, and keeps every guard that it has made, at 180 bytes each. It
// makes up to about four for each that was held at once, or eight for each processor.
type Domain[T any] struct {
	reclaim func(*T)
	guards  reclaim.Pool[Guard[T]]
	surveys core.Pointer[surveyList[T]] // nil unless a scan is reading the guards
	_       core.Pad

	retired   queue[T]
	survivors pile[T]     // a scan found them protected
	scans     core.Int    // how many are in progress
	reclaimed core.Uint64 // how many objects have been, ever
}

// NewDomain returns a domain that passes retired objects to reclaim. If that function panics,
// the panic reaches the caller of Retire or Reclaim; its object counts as reclaimed, and
// the others stay pending.
//
// The function may itself retire objects, into this domain or another. A chain of any length,
// in which each object retires the next, takes no more stack than one link. But where objects
// retire many others, Retire keeps to the bound of [Domain.Pending] by calling reclaim from
// inside reclaim, about one level deep for each 250 objects that are pending. So the function
// must not call Retire while it holds a lock that it would take again.
func NewDomain[T any](reclaim func(*T)) *Domain[T] {
	if reclaim == nil {
		panic("hazard: NewDomain: nil reclaim function")
	}
	d := &Domain[T]{reclaim: reclaim}
	d.retired.init(d.batchSize())
	return d
}

// Retire hands over p, which the caller has removed from every source that guards
// read. reclaim(p) runs once, when no guard protects p. Retire it only once.
//
// Most calls only add p to a batch. One in a few hundred fills the batch, and scans it:
// it reads the guards, and reclaims the objects that none of them protects. If a scan is
// already in progress, it may leave the batch to that one.
func (d *Domain[T]) Retire(p *T) {
	switch {
	case d.reclaim == nil:
		panic("hazard: Domain.Retire: the domain is not from NewDomain")
	case p == nil:
		panic("hazard: Domain.Retire: nil pointer")
	}
	for added := false; !added; {
		b := d.retired.open()
		var length int
		if length, added = b.objects.Append(p); added && length < b.objects.Cap() {
			return
		}
		d.retired.close(b, d.batchSize())
	}
	for d.isBehind() {
		d.scan()
	}
}

// Reclaim reclaims every retired object that no guard protects now, and returns
// how many. It leaves those that another scan has taken to that scan. Objects that its
// own reclaim calls retire wait for a later scan, unless they fill a batch.
func (d *Domain[T]) Reclaim() (reclaimed int) {
	if d.reclaim == nil {
		return 0
	}
	b := d.retired.open()
	retired := b.end()
	if retired > b.first.Get() {
		d.retired.close(b, d.batchSize())
	}
	for {
		n, claimed := d.scan()
		if reclaimed += n; claimed >= retired && !d.isBehind() {
			return reclaimed
		}
	}
}

// Pending returns how many objects are retired and not yet reclaimed.
//
// However long readers and reclaim functions stall, it is bounded. Let G be the number of guards
// made. While one call at a time retires or reclaims, it is at most 256 + 2G: a batch of up to
// 256 + G objects, and one object that each guard protected at the last scan. With up to R
// calls of Retire and Reclaim in progress, it is at most (R+1)(256 + (R+2)G): a batch for
// each call and one more, and what the calls' scans found protected. R counts the calls on
// this Domain, whoever makes them, and so also those that reclaim functions make.
//
// The bound also holds for objects of size zero, which may all have one address: a guard
// that protects the address holds back one of them.
func (d *Domain[T]) Pending() int {
	for d.reclaim != nil {
		reclaimed := d.reclaimed.LoadAcquire() // pairs with the release in countReclaimed
		retired := d.retired.open().end()
		if d.reclaimed.LoadRelaxed() == reclaimed { // or the two counts are from different moments
			return int(retired - reclaimed)
		}
	}
	return 0
}
