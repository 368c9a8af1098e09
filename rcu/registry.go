package rcu

import "github.com/fenceline-go/fenceline/core"

// A registry is a lock-free list of the records of a Domain's Readers.
//
// Records join only at the head, and are never reused. So a link only ever skips records
// that are finished, and goroutines that unlink at the same time can at worst leave one in.
//
// It is allocated apart from its Domain because a Reader's cleanup keeps it alive. If that
// kept alive a struct that holds both the Domain and the Reader, the cleanup would never run.
type registry struct {
	newest     core.Pointer[record]
	untilSweep core.Int // how many more records may be dropped before they are unlinked
}

func (d *Domain) registry() *registry {
	seen := d.readers.LoadAcquire() // pairs with the release below
	if seen == nil {
		if made := new(registry); d.readers.CompareExchange(&seen, made, core.Release, core.Acquire) { // pairs with the acquires here and in openSections
			return made
		}
	}
	return seen
}

func (g *registry) add(rec *record) {
	var race core.Backoff
	for ; ; race.Spin() {
		older := g.newest.LoadRelaxed()
		rec.older.StoreRelaxed(older)
		if g.newest.CompareExchangeWeak(&older, rec, core.Release, core.Relaxed) { // pairs with the acquires in all and sweep
			return
		}
	}
}

// all yields every record that is not finished, and perhaps others. g may be nil.
func (g *registry) all(yield func(*record) bool) {
	if g != nil {
		for link := &g.newest; ; {
			rec := link.LoadAcquire() // pairs with the releases in add and sweep
			if rec == nil || !yield(rec) {
				return
			}
			link = &rec.older
		}
	}
}

// drop gives up the record. A sweep comes only after half the list may have gone, so on
// average this takes constant time.
func (rec *record) drop() {
	wasDropped := rec.dropped.Exchange(true, core.Release) // pairs with the acquire in finished
	if g := rec.registry; !wasDropped && g.untilSweep.FetchSub(1, core.Relaxed) <= 0 {
		g.untilSweep.StoreRelaxed(g.sweep() / 2)
	}
}

// finished reports whether the record's last section has ended.
func (rec *record) finished() bool {
	return rec.dropped.LoadAcquire() && // pairs with the release in drop
		rec.mark.LoadAcquire() == idle // pairs with the release in Reader.Unlock
}

// sweep unlinks the finished records, and returns how many it left.
func (g *registry) sweep() (left int) {
	link := &g.newest
	for rec := range g.all {
		older := rec.older.LoadAcquire() // pairs with the release below

		if expected := rec; !rec.finished() || !link.CompareExchange(&expected, older, core.Release, core.Relaxed) { // pairs with the acquires in all and sweep
			link, left = &rec.older, left+1
		}
	}
	return left
}
