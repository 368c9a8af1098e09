package measure

import (
	"math"
	"slices"
)

// A Verdict says how our result in a row compares with the peers'. It is empty
// for a row without a peer.
type Verdict string

// The verdicts.
const (
	Win   Verdict = "win"
	Level Verdict = "level"
	Loss  Verdict = "loss"
	Noisy Verdict = "noisy" // the peer is not level with its control
)

const (
	// margin is the ratio that two copies of the same code can reach merely by
	// where they lie in memory.
	margin = 1.05
	// cpuNoise is how much the CPU use of a sleeping process varies, as a
	// percentage of one core.
	cpuNoise = 0.25
	// stallNoise is the percentage of calls that may stall merely because the scheduler
	// preempted the caller. A lower figure counts as this one.
	stallNoise = 1
)

// BestPeer returns the peer with the lowest median, if the row has a peer.
func (r Row) BestPeer() (best Cell, ok bool) {
	for _, c := range r.Cells[1:] {
		if !c.Reference && (!ok || c.Median < best.Median) {
			best, ok = c, true
		}
	}
	return best, ok
}

// Ratio returns how many times better our median is than peer's.
func (r Row) Ratio(peer Cell) float64 { return r.ratio(r.Cells[0].Median, peer.Median) }

// Verdict judges our result beside all the peers'. Which of two close peers has
// the lower median is chance, so a win must be a win against each of them.
func (r Row) Verdict() (v Verdict) {
	if i := slices.IndexFunc(r.Cells, func(c Cell) bool { return c.Control }); i >= 0 {
		return r.controlled(r.Cells[i])
	}
	for _, peer := range r.Cells[1:] {
		if peer.Reference {
			continue
		}
		switch against := r.against(peer); {
		case against == Loss:
			return Loss
		case v != Level:
			v = against
		}
	}
	return v
}

// controlled is the verdict of a row whose only peer has a control.
func (r Row) controlled(control Cell) Verdict {
	peer, _ := r.BestPeer()
	if apart := r.ratio(control.Median, peer.Median); apart > margin || apart < 1/margin {
		return Noisy
	}
	if v := r.against(peer); v == r.against(control) {
		return v
	}
	return Level
}

// against judges our result beside peer's. A side is ahead only if it leads by
// the margin both in the medians and in a clear majority of the rounds. The
// rounds are compared in pairs, so a change in the machine's speed that slows
// both sides alike does not hide a lead.
func (r Row) against(peer Cell) Verdict {
	var rounds []float64
	for i, ours := range r.Cells[0].Values {
		rounds = append(rounds, r.ratio(ours, peer.Values[i]))
	}
	slices.Sort(rounds)
	outliers := len(rounds) - clearMajority(len(rounds))
	switch {
	case r.Metric.Unit == CPU && math.Abs(r.Cells[0].Median-peer.Median) < cpuNoise:
		return Level
	case min(r.Ratio(peer), rounds[outliers]) > margin:
		return Win
	case max(r.Ratio(peer), rounds[len(rounds)-1-outliers]) < 1/margin:
		return Loss
	}
	return Level
}

// clearMajority returns how many of the rounds a side must lead. This is a sign
// test: a fair coin gets that far, one and a half standard deviations above half,
// about one time in ten. With too few rounds for that, it is all of them.
func clearMajority(rounds int) int {
	n := float64(rounds)
	return min(rounds, int(math.Ceil(n/2+0.75*math.Sqrt(n))))
}

func (r Row) ratio(ours, theirs float64) float64 {
	if r.Metric.Unit == Stalls {
		ours, theirs = max(ours, stallNoise), max(theirs, stallNoise)
	}
	if ours == theirs {
		return 1 // also when both are zero
	}
	return theirs / ours
}
