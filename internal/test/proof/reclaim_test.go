//go:build modelcheck && !purego && !race

package proof

import (
	"context"
	"errors"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hazard"
	"github.com/fenceline-go/fenceline/modelcheck"
	"github.com/fenceline-go/fenceline/rcu"
)

func init() { prove(rcuSubject, hazardSubject) }

var rcuSubject = subject{
	name:    "rcu.Domain",
	sources: []string{"rcu/[^v]*.go", "internal/reclaim/*.go"},
	scenarios: []*scenario{
		onRCU("Synchronize | ReadLock ReadLock"),
		onRCU("Synchronize | ReadLock | ReadLock"),
		onRCU("Synchronize | NewReader Lock Lock Close"),
		onRCU("Synchronize | NewReader Lock Close NewReader Lock"),
		onRCU("Synchronize | NewReader Nested"),
		onRCU("Synchronize | NewReader Lock | NewReader"),
		onRCU("NewReader; Synchronize | NewReader Lock | NewReader Close"),
		onRCU("Synchronize | NewReader Lock Close | NewReader Close").within(2),
		onRCU("Synchronize | TwoReadLocks"),
		onRCU("Synchronize | Synchronize | ReadLock"),
		onRCU("Synchronize | HandOver ReadLock | TakeOver"),
		onRCU("Retire Barrier | ReadLock"),
		onRCU("Retire Retire | ReadLock").within(2), // the second may come during the first's grace period
		onRCU("TrySynchronize | Cancel TwoReadLocks"),
		onRCU("TrySynchronize | ReadLock Cancel"),
		onRCU("Retire Retire Barrier"),
		onRCU("Retire Pending | Retire").within(2),
		onRCU("Retire | Barrier Pending"),
		onRCU("Retire Retire Retire Barrier").within(2),        // a second block
		onRCU("Retire Retire Retire Retire Barrier").within(1), // too long a backlog
	},
	lockFree: []*scenario{
		onRCU("Synchronize | ReadLock NewReader Lock Close"),
		onRCU("ReadLock | ReadLock"),
		onRCU("NewReader Close | NewReader Lock Close"),
		onRCU("Retire | Retire"),
	},
	blocking: []*scenario{onRCU("ReadLock | Synchronize")},
}

var hazardSubject = subject{
	name:    "hazard",
	sources: []string{"hazard/*.go"},
	scenarios: []*scenario{
		onHazard("Retire Reclaim | Acquire Protect Release"),
		onHazard("Retire Reclaim | Acquire Protect Protect Reset"),
		onHazard("Retire Reclaim | Acquire TryProtect TryProtect Release"),
		onHazard("Retire | Acquire TryProtect"), // a failure leaves nothing protected
		onHazard("Retire | Reclaim | Acquire Protect Release"),
		onHazard("Retire; Reclaim | Reclaim").within(2), // two scans share a batch
		onHazard("Retire Reclaim | Retire").within(2),
		onHazard("Retire Reclaim | Retire Reclaim").within(2),
		onHazard("Retire Pending | Reclaim"),
		onHazard("Retire Retire Reclaim | Acquire Protect Release Acquire Protect Release"),
		onHazard("Retire; Retire | Retire Pending"), // both find the batch full
		onHazard("Retire Reclaim | Acquire Protect HandOver Release"),
		onHazard("Retire Reclaim | Acquire Protect Release | Reclaim").within(1),
		onHazard("Retire Reclaim | Retire Reclaim | Acquire Protect HandOver Release").within(1),
		onHazard("Retire; Reclaim | Acquire Protect Retire Reclaim Use Release").within(2), // a batch closes after a survey
		onHazard("RetireParent; Reclaim | Reclaim").within(2),
		onHazard("RetireAncestor Reclaim"),                                 // a scan inside a scan
		onHazard("Retire; Reclaim | Retire Retire").within(2),              // a batch is left to a scan that is about to end
		onHazard("Retire; Retire | Retire Retire Retire Retire").within(1), // a scan stalls while batches come and go
	},
	lockFree: []*scenario{
		onHazard("Acquire Protect Release | Retire Reclaim Acquire Protect Release"),
		onHazard("Retire Reclaim | Retire Acquire Protect Release").within(1),
		onHazard("Retire; Reclaim | Retire Reclaim").within(2),
	},
}

const poison = -1

// A shelf holds the current version, and lists those taken off it.
// A reclaim that comes too early shows as poison or as a race.
type shelf struct {
	current  core.Pointer[core.Plain[int]]
	replaced []*core.Plain[int]
}

func (s *shelf) replace(id int) (old *core.Plain[int]) {
	old = s.current.Exchange(newVersion(id), core.AcqRel)
	s.replaced = append(s.replaced, old)
	return old
}

func (s *shelf) reclaim(p *core.Plain[int]) {
	use(p)
	p.Set(poison)
}

func use(p *core.Plain[int]) { check(p.Get() != poison, "an object was used after it was reclaimed") }

// settled checks a count of pending objects. Zero promises that the given ones are reclaimed.
func settled(pending int, retired []*core.Plain[int]) {
	check(pending >= 0, "Pending returned %d", pending)
	for _, p := range retired {
		check(pending > 0 || p.Get() == poison, "an object has not been reclaimed")
	}
}

// An rcuObject's Lock and ReadLock are whole read sections, and its Synchronize and
// Retire replace the current version and reclaim the old. HandOver opens a section
// that TakeOver closes, in another thread.
type rcuObject struct {
	shelf
	cancellable context.Context
	cancel      context.CancelFunc
	domain      rcu.Domain
	readers     [4]*rcu.Reader        // by thread
	retired     [4][]*core.Plain[int] // likewise
	handed      core.Pointer[rcu.Guard]
}

func onRCU(script string) *scenario {
	return newScenario("", func() object {
		o := new(rcuObject)
		o.cancellable, o.cancel = modelcheck.WithCancel()
		o.current.StoreRelaxed(newVersion(0))
		return o
	}, script)
}

func (o *rcuObject) do(call string, id int) {
	d, ctx, me := &o.domain, context.Background(), threadOf(id)
	switch call {
	case "ReadLock":
		g := d.ReadLock()
		use(o.current.LoadAcquire())
		g.Unlock()
	case "TwoReadLocks":
		outer := d.ReadLock()
		o.do("ReadLock", id)
		outer.Unlock()
	case "HandOver":
		o.handed.StoreRelease(new(d.ReadLock())) // pairs with the wait in TakeOver
		o.handed.NotifyOne()
	case "TakeOver":
		o.handed.Wait(nil, core.Acquire) // pairs with the release in HandOver
		use(o.current.LoadAcquire())
		o.handed.LoadRelaxed().Unlock()
	case "NewReader":
		o.readers[me] = d.NewReader()
	case "Lock":
		o.readers[me].Lock()
		use(o.current.LoadAcquire())
		o.readers[me].Unlock()
	case "Nested":
		o.readers[me].Lock()
		p := o.current.LoadAcquire()
		o.do("Lock", id)
		use(p) // the outer section still protects it
		o.readers[me].Unlock()
	case "Close":
		o.readers[me].Close()
	case "Synchronize":
		old := o.replace(id)
		check(d.Synchronize(ctx) == nil, "Synchronize failed")
		o.reclaim(old)
	case "TrySynchronize":
		old := o.replace(id)
		if err := d.Synchronize(o.cancellable); err != nil {
			check(errors.Is(err, context.Canceled), "Synchronize returned %v", err)
			check(d.Synchronize(ctx) == nil, "Synchronize failed")
		}
		o.reclaim(old)
	case "Cancel":
		o.cancel()
	case "Retire":
		old := o.replace(id)
		d.Retire(func() { o.reclaim(old) })
		o.retired[me] = append(o.retired[me], old)
	case "Barrier":
		check(d.Barrier(ctx) == nil, "Barrier failed")
		settled(0, o.retired[me])
	case "Pending":
		settled(d.Pending(), o.retired[me])
	default:
		unknown(call)
	}
}

func (o *rcuObject) verify() {
	o.do("Barrier", 0)
	settled(0, o.replaced)
}

// A hazardObject's Protect also uses the object, and its Retire replaces the current one.
// HandOver passes the object to a second guard. RetireParent retires an object whose reclaim
// function retires a batch of others, and RetireAncestor one with more than may wait.
type hazardObject struct {
	shelf
	held     [4]*core.Plain[int] // by thread
	parent   *core.Plain[int]
	children int
	domain   *hazard.Domain[core.Plain[int]]
	guards   [4]*hazard.Guard[core.Plain[int]] // by thread
	retired  [4][]*core.Plain[int]             // likewise
}

const hazardBatch = 2 // and one more for each guard

func onHazard(script string) *scenario {
	return newScenario("", func() object {
		o := new(hazardObject)
		o.domain = hazard.NewDomain(func(p *core.Plain[int]) {
			if o.reclaim(p); p == o.parent {
				for range o.children {
					child := newVersion(0)
					o.replaced = append(o.replaced, child)
					o.domain.Retire(child)
					check(o.domain.Pending() <= 3*hazardBatch+1, "the backlog is beyond its bound")
				}
			}
		})
		o.current.StoreRelaxed(newVersion(0))
		return o
	}, script)
}

func (o *hazardObject) do(call string, id int) {
	d, me := o.domain, threadOf(id)
	switch g := o.guards[me]; call {
	case "Acquire":
		o.guards[me] = d.Acquire()
	case "Protect":
		o.held[me] = g.Protect(&o.current)
		use(o.held[me])
	case "Use":
		use(o.held[me])
	case "HandOver":
		second := d.Acquire()
		for _, pair := range [][2]*hazard.Guard[core.Plain[int]]{{second, g}, {g, second}} { // one is against the scan's order
			pair[0].Set(o.held[me])
			pair[1].Reset()
		}
		use(o.held[me])
		second.Release()
	case "RetireParent", "RetireAncestor":
		o.parent, o.children = o.replace(id), hazardBatch*(1+3*count(call == "RetireAncestor"))
		d.Retire(o.parent)
	case "TryProtect":
		if p, ok := g.TryProtect(&o.current); ok {
			use(p)
			g.Reset()
		}
	case "Reset":
		g.Reset()
	case "Release":
		g.Release()
	case "Retire":
		old := o.replace(id)
		d.Retire(old)
		o.retired[me] = append(o.retired[me], old)
	case "Reclaim":
		d.Reclaim()
	case "Pending":
		settled(d.Pending(), o.retired[me])
	default:
		unknown(call)
	}
}

func (o *hazardObject) verify() {
	if o.guards == [4]*hazard.Guard[core.Plain[int]]{} {
		check(o.domain.Pending() < hazardBatch, "a full batch was left to nobody")
	}
	for o.domain.Reclaim() > 0 {
	}
	check(o.domain.Pending() == 0, "objects are still pending")
	settled(0, o.replaced)
}
