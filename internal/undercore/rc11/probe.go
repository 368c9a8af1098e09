package rc11

import (
	"math"
	"unsafe"
)

// No probe can prove that a loop never ends. But a loop that gives up must count its
// rounds, and nearly always does so in a local variable. So a probe copies the thread's
// stack each time that its length has doubled, and goes on for much longer while some
// word there keeps pace with it.

// The lengths of probes, in steps: operations, pauses or plain reads.
const (
	firstSample = 320
	usualProbe  = firstSample << 7  // 40,960, for a loop that counts somewhere else
	longProbe   = firstSample << 12 // 1,310,720, for one that is seen to count
)

const (
	samples     = 4       // that are compared
	sampleWords = 2 << 10 // of the stack, from the innermost frame
)

// A probe follows one thread through one loop. It starts again when steps is set to 0.
type probe struct {
	steps  int
	due    int  // the step of the next sample
	site   site // that the samples come from, since another has another stack
	taken  []sample
	counts bool
	quick  bool // end at the first samples that show no counter
}

type sample struct {
	step  int
	words []uint32
}

// step counts one, and reports whether to call outlasted.
func (p *probe) step() bool {
	if p.steps == 0 {
		p.due, p.taken = firstSample, nil
	}
	p.steps++
	return p.steps >= p.due
}

// outlasted reports whether the probe has gone on long enough. It samples the stack from top.
//
//go:noinline
func (p *probe) outlasted(t *Thread, top unsafe.Pointer) bool {
	if len(p.taken) == 0 {
		p.site = t.site
	}
	if t.site != p.site {
		if p.steps < 2*p.due {
			return false
		}
		p.site, p.taken = t.site, nil // the thread has moved on to a part of the round
	}
	words := make([]uint32, sampleWords)
	p.taken = append(p.taken, sample{p.steps, words[:copyStack(words, top, t.id)]})
	p.counts = len(p.taken) >= samples && hasCounter(p.taken[len(p.taken)-samples:])
	p.due *= 2
	if p.counts {
		return p.steps >= longProbe
	}
	return len(p.taken) >= samples && (p.quick || p.steps >= usualProbe)
}

func hasCounter(s []sample) bool {
	for i := range s[0].words {
		if keepsPace(s, i) {
			return true
		}
	}
	return false
}

// keepsPace reports whether a word changes at a steady rate. A rate of more than a few for
// each step must be exact, or it could be the address of each round's new allocation.
func keepsPace(s []sample, word int) bool {
	var first float64
	for i := 1; i < len(s); i++ {
		if word >= len(s[i].words) {
			return false
		}
		rate := float64(int32(s[i].words[word]-s[i-1].words[word])) / float64(s[i].step-s[i-1].step)
		if i == 1 {
			first = rate
		}
		if rate == 0 || rate != first && (math.Abs(rate) > 4 || math.Abs(rate/first-1) > 0.3) {
			return false
		}
	}
	return true
}

// A stackMark lies at the bottom of a thread's own stack, where copyStack stops. Only
// Thread.enter makes one, so that no copy is left further up.
type stackMark [2]uint32

const markFirst, markSecond = 0x9e3779b9, 0x7f4a7c00 // the second, plus the thread's id

//go:noinline
func keepOnStack(m *stackMark) { m[0] = 0 }

// copyStack copies words from top as far as the thread's mark, and returns how many. It
// calls nothing, so the stack cannot move under it.
//
//go:noinline
//go:norace
//go:nocheckptr
func copyStack(words []uint32, top unsafe.Pointer, id uint8) int {
	for i := range words {
		words[i] = *(*uint32)(unsafe.Add(top, 4*i))
		if i > 0 && words[i-1] == markFirst && words[i] == markSecond+uint32(id) {
			return i
		}
	}
	return len(words)
}
