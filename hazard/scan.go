package hazard

// A reclaim function may call Retire. If that call scanned whenever it filled a batch, a long
// chain of objects would overflow the stack. If it always left the batch to the scan in
// progress, garbage would pile up behind a scan that is merely slow, on another goroutine.
// Go cannot tell the two cases apart, so the rule only counts: with s scans in progress, s+1
// closed batches may wait, and with none in progress, none may. A call that has closed a
// batch or ended a scan goes on scanning until the rule holds.
//
// That gives the bound of Pending, for R calls in progress and G guards:
//
//   - A call adds at most one batch to the backlog before it applies the rule, and its scan
//     allows for one. While one call fills the open batch there are R-1 others, so the
//     queue holds at most R+1 batches, of 250+G objects each, and the slack of 6.
//   - Each call may be inside a reclaim function, with one object.
//   - A scan keeps at most G survivors, and each scan begins by emptying their pile. So the pile
//     holds at most RG, and a scan at most that many and G of its own.
//
// The sum is below (R+1)(256 + (R+2)G). A call that is alone leaves no backlog, so then there
// are only one batch and one scan's survivors.
//
// It also bounds the stack. A scan inside a reclaim function starts with the oldest objects,
// so to go a level deeper, the backlog itself has to grow by a batch.

import (
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/standin"
)

// batchSize is how many retired objects share the cost of a scan's fence. With one more for
// each guard, reading the guards also costs a constant amount for each object.
func (d *Domain[T]) batchSize() int { return standin.Size(250, 2) + len(d.guards.Slots()) }

// slack is a number of objects too small to matter. With it, a scan whose objects each retire
// two others stays clear of the limit.
func slack() int { return standin.Size(6, 0) }

// isBehind reports whether the backlog is more than the scans in progress allow.
//
// One call closes a batch and then reads the count of scans. Another lowers that count and then
// reads the backlog. All four steps are SeqCst, so at least one call sees what the other did.
func (d *Domain[T]) isBehind() bool {
	allowed := 0
	if scans := d.scans.Load(); scans > 0 {
		allowed = (scans+1)*d.batchSize() + slack()
	}
	return d.retired.backlog() > allowed
}

// batchesPerScan lets scans that run together, and so share their objects, each get enough
// of them to be worth a fence.
const batchesPerScan = 8

// scan reclaims what is unprotected among the survivors of earlier scans, and among the oldest
// objects in the queue. Afterwards every object with a number below end has been claimed.
func (d *Domain[T]) scan() (reclaimed int, end uint64) {
	earlier := d.survivors.takeAll()
	objects, first := d.retired.peek(batchesPerScan * d.batchSize())
	end = first + uint64(len(objects))
	if objects = append(objects, earlier...); len(objects) == 0 {
		return 0, end
	}
	if len(objects) > slack() { // a smaller scan is unlikely to fill a batch, so none waits for it
		d.scans.FetchAdd(1, core.Relaxed)
		defer func() { d.scans.Add(-1) }()
	}

	var survivors []*T
	reclaiming := false
	defer func() {
		if reclaiming { // and that call panicked
			d.countReclaimed()
		}
		d.survivors.add(append(survivors, earlier...))
	}()

	guards := d.protected(objects)
	judge := func(p *T) {
		if len(guards) == 0 || guards[p] == 0 {
			reclaiming = true
			d.reclaim(p)
			reclaiming = false
			d.countReclaimed()
			reclaimed++
			return
		}
		survivors = append(survivors, p)
		if unsafe.Sizeof(*p) == 0 {
			guards[p]-- // or one guard would hold back every object at that address
		}
	}
	for len(earlier) > 0 {
		p := earlier[0]
		earlier = earlier[1:]
		judge(p)
	}
	for n := first; n < end; {
		if d.retired.claim(&n) {
			judge(objects[n-first])
			n++
		}
	}
	if end > first {
		d.retired.trim(end)
	}
	return reclaimed, end
}

func (d *Domain[T]) countReclaimed() {
	d.reclaimed.FetchAdd(1, core.Release) // pairs with the acquire in Pending
}
