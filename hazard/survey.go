package hazard

import (
	"slices"

	"github.com/fenceline-go/fenceline/core"
)

// A survey is a scan's reading of the guards, during which Guard.Set may move the
// protection of an object from one guard to another.
//
// The survey is listed before the scan's fence, and Set looks for it after its own. So either
// the scan sees the object in its new guard, or Set marks it here. Set does so before the
// old guard moves on, and a scan that sees that guard move acquires the mark with it.
type survey[T any] struct {
	objects    []*T
	handedOver []core.Bool // for each object
}

// protected counts the guards that protect each address. If a reader may still use one of
// the objects, which are retired, its count is positive.
func (d *Domain[T]) protected(objects []*T) map[*T]int {
	// A guard that moves during a survey may be counted for two objects. The bound of
	// Pending allows it only one.
	for {
		if guards, made := d.survey(objects); len(guards) <= made {
			return guards
		}
	}
}

// survey is one attempt at protected. It also returns how many guards it read.
func (d *Domain[T]) survey(objects []*T) (map[*T]int, int) {
	s := &survey[T]{objects: objects, handedOver: make([]core.Bool, len(objects))}
	d.changeSurveys(func(all []*survey[T]) []*survey[T] { return append(all, s) })

	core.HeavyFence() // pairs with the LightFence in Guard.announce
	guards, slots := map[*T]int{}, d.guards.Slots()
	for _, slot := range slots {
		if p := slot.Value.hazard.LoadAcquire(); p != nil { // pairs with the releases in Guard.announce and Guard.Reset
			guards[p]++
		}
	}

	d.changeSurveys(func(all []*survey[T]) []*survey[T] {
		return slices.DeleteFunc(all, func(other *survey[T]) bool { return other == s })
	})
	for i, p := range objects {
		if s.handedOver[i].LoadRelaxed() {
			guards[p] = max(guards[p], 1)
		}
	}
	return guards, len(slots)
}

type surveyList[T any] = core.Plain[[]*survey[T]] // replaced, and never changed

func (s *survey[T]) handOver(p *T) {
	if i := slices.Index(s.objects, p); i >= 0 {
		s.handedOver[i].StoreRelaxed(true)
	}
}

// changeSurveys replaces the list with an edited copy.
func (d *Domain[T]) changeSurveys(edit func([]*survey[T]) []*survey[T]) {
	for {
		old := d.surveys.LoadAcquire() // pairs with the release below
		var all []*survey[T]
		if old != nil {
			all = slices.Clone(old.Get())
		}
		var edited *surveyList[T]
		if all = edit(all); len(all) > 0 {
			edited = new(surveyList[T])
			edited.Set(all)
		}
		if d.surveys.CompareExchange(&old, edited, core.Release, core.Relaxed) { // pairs with the acquires above and in Guard.Set
			return
		}
	}
}
