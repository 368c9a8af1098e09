package measure

import (
	"math"
	"path"
	"slices"
)

// A Row holds every contender's result for one metric of one workload.
type Row struct {
	Workload string
	Section  string
	Headline string
	Metric   Metric
	Cells    []Cell // ours comes first
}

// A Cell is one contender's result.
type Cell struct {
	Name      string
	Reference bool
	Control   bool
	Median    float64
	Spread    float64 // half the interquartile range over the median; NaN for a single sample
	Allocs    float64 // per operation: the median of the samples
	Values    []float64
	Samples   []Sample
}

// Summarize makes w's rows from each of its contenders' samples.
func Summarize(w Workload, samples [][]Sample) []Row {
	rows := make([]Row, len(w.Metrics))
	for m, metric := range w.Metrics {
		rows[m] = Row{Workload: w.Name, Section: w.Section, Headline: w.Headline, Metric: metric}
		for i, c := range w.Contenders {
			cell := Cell{Name: c.Name, Reference: c.Reference, Control: c.Control, Samples: samples[i]}
			var allocs []float64
			for _, s := range samples[i] {
				cell.Values = append(cell.Values, s.Values[m])
				allocs = append(allocs, s.AllocsPerOp())
			}
			cell.Median, cell.Spread = medianAndSpread(cell.Values)
			if metric.Unit == Stalls && math.IsInf(cell.Spread, 0) { // most samples had none
				cell.Spread = 1
			}
			cell.Allocs, _ = medianAndSpread(allocs)
			rows[m].Cells = append(rows[m].Cells, cell)
		}
	}
	return rows
}

func medianAndSpread(values []float64) (median, spread float64) {
	sorted := slices.Sorted(slices.Values(values))
	median = Quantile(sorted, 0.5)
	width := Quantile(sorted, 0.75) - Quantile(sorted, 0.25)
	switch {
	case len(sorted) == 1:
		return median, math.NaN()
	case width == 0:
		return median, 0
	}
	return median, width / 2 / median
}

// Quantile returns the q-quantile of sorted, interpolating between neighbours.
func Quantile(sorted []float64, q float64) float64 {
	whole, part := math.Modf(q * float64(len(sorted)-1))
	low := int(whole)
	high := min(low+1, len(sorted)-1)
	return sorted[low] + part*(sorted[high]-sorted[low])
}

// Name returns the workload's name extended by the metric's.
func (r Row) Name() string { return path.Join(r.Workload, r.Metric.Name) }

// Title returns the row's name and its note, if it has one.
func (r Row) Title() string {
	if note := r.Cells[0].Samples[0].Note; note != "" {
		return r.Name() + " (" + note + ")"
	}
	return r.Name()
}
