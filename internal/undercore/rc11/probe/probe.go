// Package probe judges whether a loop that repeats itself will ever end.
//
// No probe can prove that it never does. But a loop that gives up must count its rounds,
// and nearly always does so in a local variable. So a probe copies the thread's stack each
// time that its length has doubled, and goes on for much longer while some word there
// keeps pace with it.
package probe

import (
	"math"
	"time"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
)

// The lengths of probes, in steps: operations, pauses or plain reads.
const (
	firstSample = 320
	usual       = firstSample << 7  // 40,960, for a loop that counts somewhere else
	Longest     = firstSample << 12 // 1,310,720, for one that is seen to count
)

const (
	samples     = 4       // that are compared
	sampleWords = 2 << 10 // of the stack, from the innermost frame
)

// A Finding is what a probe saw of a loop that outlasted it.
type Finding uint8

const (
	Endless Finding = iota
	Counts          // its rounds, so it may only be very long
	Slow            // it sleeps, say, so that only a few rounds could be tried
)

// A Probe follows one thread through one loop. The zero value is ready to use.
type Probe struct {
	Finding Finding
	Quick   bool // end at the first samples that show no counter

	steps int
	due   int          // the step of the next sample
	site  callers.Hash // that the samples come from, since another has another stack
	taken []sample
	pace  *pace
}

type sample struct {
	step  int
	words []uint32
}

// Restart forgets the steps so far.
func (p *Probe) Restart() { p.steps = 0 }

// Step counts one, and reports whether to call Outlasted.
func (p *Probe) Step() bool {
	if p.steps++; p.steps == 1 {
		p.due, p.taken, p.Finding, p.pace = firstSample, nil, Endless, nil
		return false
	}
	if p.pace == nil {
		p.pace = &pace{last: time.Now()}
	} else if p.pace.tooSlow(p.steps) {
		p.Finding = Slow
	}
	return p.steps >= p.due || p.Finding == Slow
}

// A pace is the time that the slow steps of a probe have taken.
type pace struct {
	last  time.Time
	slow  int
	spent time.Duration
}

// tooSlow times each step for as long as a fair share of them is slow. No one step counts
// for much, since the process may have been suspended.
func (p *pace) tooSlow(steps int) bool {
	const slowStep, mostForAStep, limit, share = 20 * time.Microsecond, 200 * time.Millisecond, 600 * time.Millisecond, 16
	if steps > share*(p.slow+1) {
		return false
	}
	now := time.Now()
	if took := now.Sub(p.last); took > slowStep {
		p.slow, p.spent = p.slow+1, p.spent+min(took, mostForAStep)
	}
	p.last = now
	return p.spent >= limit
}

// Outlasted reports whether the probe has gone on long enough. It samples the stack of the
// given thread, which is at site, from top.
//
//go:noinline
func (p *Probe) Outlasted(thread int, site callers.Hash, top unsafe.Pointer) bool {
	if p.Finding == Slow {
		return true
	}
	if len(p.taken) == 0 {
		p.site = site
	}
	if site != p.site {
		if p.steps < 2*p.due {
			return false
		}
		p.site, p.taken = site, nil // the thread has moved on to a part of the round
	}
	words := make([]uint32, sampleWords)
	p.taken = append(p.taken, sample{p.steps, words[:copyStack(words, top, thread)]})
	p.due *= 2
	if len(p.taken) >= samples && hasCounter(p.taken[len(p.taken)-samples:]) {
		p.Finding = Counts
		return p.steps >= Longest
	}
	p.Finding = Endless
	return len(p.taken) >= samples && (p.Quick || p.steps >= usual)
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

// A Mark lies at the bottom of a thread's own stack, where a sample ends.
type Mark [2]uint32

const markFirst, markSecond = 0x9e3779b9, 0x7f4a7c00 // the second, plus the thread's id

// Set fills in the mark where it lies, so that no copy is left further up.
//
//go:noinline
func (m *Mark) Set(thread int) { m[0], m[1] = markFirst, markSecond+uint32(thread) }

// Erase also keeps the mark on the stack until it is called.
//
//go:noinline
func (m *Mark) Erase() { m[0] = 0 }

// copyStack copies words from top as far as the thread's mark, and returns how many. It
// calls nothing, so the stack cannot move under it.
//
//go:noinline
//go:norace
//go:nocheckptr
func copyStack(words []uint32, top unsafe.Pointer, id int) int {
	for i := range words {
		words[i] = *(*uint32)(unsafe.Add(top, 4*i))
		if i > 0 && words[i-1] == markFirst && words[i] == markSecond+uint32(id) {
			return i
		}
	}
	return len(words)
}
