package rc11

import "slices"

// The search makes events in an order that suits it: a load may be made after a store
// that it comes before in every other sense. A reader expects an interleaving, in which
// each load reads the last store above it. So a trace is sorted into one where it can be,
// and what remains out of order is due to weak memory.

// An interleaving takes the steps of a trace one at a time.
type interleaving struct {
	steps   []traceStep
	waiting [MaxThreads][]int // each thread's steps that are not yet taken
	due     map[*event]int    // for a write, how many of its step and its loads are not yet taken
}

// interleave returns the steps in an order that agrees with program order and reads-from.
func interleave(steps []traceStep) (sorted []traceStep) {
	in := interleaving{steps: steps, due: map[*event]int{}}
	for i, s := range steps {
		in.waiting[s.thread] = append(in.waiting[s.thread], i)
		in.count(s, 1)
	}
	for i := -1; len(sorted) < len(steps); {
		if in.remarkFollows(i) {
			i++
		} else {
			i = in.next()
		}
		s := steps[i]
		in.waiting[s.thread] = in.waiting[s.thread][1:]
		in.count(s, -1)
		sorted = append(sorted, s)
	}
	return sorted
}

func (in *interleaving) count(s traceStep, n int) {
	if s.event != nil && s.event.loc != nil {
		in.due[s.event.write()] += n
	} else if s.rereads != nil {
		in.due[s.rereads] += n
	}
}

// remarkFollows reports whether step i has a sequel that is no event, and so belongs with it.
func (in *interleaving) remarkFollows(i int) bool {
	return i >= 0 && i+1 < len(in.steps) && in.steps[i+1].event == nil && in.steps[i+1].thread == in.steps[i].thread
}

// next returns the earliest step that fits an interleaving, or else the earliest.
func (in *interleaving) next() int {
	var heads []int
	for _, steps := range in.waiting {
		if len(steps) > 0 {
			heads = append(heads, steps[0])
		}
	}
	slices.Sort(heads)
	for _, i := range heads {
		s := in.steps[i]
		isCause := func(j int) bool { return j != i && in.steps[j].index <= s.causes[in.steps[j].thread] }
		if !slices.ContainsFunc(heads, isCause) && !in.overwritesTooSoon(s.event) {
			return i
		}
	}
	return heads[0]
}

func (in *interleaving) overwritesTooSoon(e *event) bool {
	return e != nil && e.writes && in.due[e.loc.writes[e.place-1]] > 0
}
