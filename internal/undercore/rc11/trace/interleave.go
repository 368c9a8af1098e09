package trace

import "slices"

// The search makes events in an order that suits it: a load may be made after a store
// that it comes before in every other sense. A reader expects an interleaving, in which
// each load reads the last store above it. So a trace is sorted into one where it can be,
// and what remains out of order is due to weak memory.

// An interleaving takes the steps of a trace one at a time.
type interleaving struct {
	steps   []Step
	waiting [][]int        // each thread's steps that are not yet taken
	due     map[*Write]int // for a write, how many of its step and its loads are not yet taken
}

// interleave returns the steps in an order that agrees with program order and reads-from.
func interleave(steps []Step) (sorted []Step) {
	in := interleaving{steps: steps, due: map[*Write]int{}}
	for i, s := range steps {
		for len(in.waiting) <= s.Thread {
			in.waiting = append(in.waiting, nil)
		}
		in.waiting[s.Thread] = append(in.waiting[s.Thread], i)
		in.count(s, 1)
	}
	for i := -1; len(sorted) < len(steps); {
		if in.remarkFollows(i) {
			i++
		} else {
			i = in.next()
		}
		s := steps[i]
		in.waiting[s.Thread] = in.waiting[s.Thread][1:]
		in.count(s, -1)
		sorted = append(sorted, s)
	}
	return sorted
}

func (in *interleaving) count(s Step, n int) {
	if w := s.write(); w != nil {
		in.due[w] += n
	}
}

// remarkFollows reports whether step i has a sequel that is no event, and so belongs with it.
func (in *interleaving) remarkFollows(i int) bool {
	return i >= 0 && i+1 < len(in.steps) && in.steps[i+1].Remark && in.steps[i+1].Thread == in.steps[i].Thread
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
		isCause := func(j int) bool { return j != i && in.steps[j].Index <= s.Causes.At(in.steps[j].Thread) }
		if !slices.ContainsFunc(heads, isCause) && !in.overwritesTooSoon(s) {
			return i
		}
	}
	return heads[0]
}

func (in *interleaving) overwritesTooSoon(s Step) bool {
	return s.Writes != nil && in.due[s.Writes.Previous] > 0
}
