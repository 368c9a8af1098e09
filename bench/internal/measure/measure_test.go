package measure

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var runner = Runner{Duration: Rounds * time.Millisecond, Patience: time.Minute}

// costing returns a contender that reports a fixed time per operation, and
// notes each of its runs in log.
func costing(name string, perOp time.Duration, log *strings.Builder) Contender {
	return Contender{Name: name, Run: func(n int) (Sample, error) {
		log.WriteString(name)
		return Sample{Ops: n, Elapsed: time.Duration(n) * perOp, Allocs: uint64(2 * n), Values: []float64{float64(perOp)}}, nil
	}}
}

func workload(contenders ...Contender) Workload {
	return Workload{Name: "job", Contenders: contenders, Metrics: []Metric{{Unit: TimePerOp}}}
}

func TestSamplesFillTheirTime(t *testing.T) {
	var log strings.Builder
	rows, err := runner.Run(t.Context(), []Workload{workload(costing("a", 2, &log), costing("b", 10, &log), costing("c", 1000, &log))})
	require.NoError(t, err)
	require.Equal(t, 5.0, rows[0].Ratio(rows[0].Cells[1]))
	for _, c := range rows[0].Cells {
		require.Equal(t, 2.0, c.Allocs)
		require.Len(t, c.Samples, Rounds)
		require.InEpsilon(t, time.Millisecond, c.Samples[Rounds-1].Elapsed, 0.01)
	}
}

func TestContendersRotateAndRoundsSpanAllWorkloads(t *testing.T) {
	var log strings.Builder
	first, second := workload(costing("a", 1, &log), costing("b", 1, &log), costing("c", 1, &log)), workload(costing("-", 1, &log))
	first.FixedOps, second.FixedOps = 1, 1
	_, err := runner.Run(t.Context(), []Workload{first, second})
	require.NoError(t, err)
	require.Equal(t, strings.Repeat("abc-bca-cab-", 3), log.String())
}

func TestTheSameWorkAgreesWhenTheMachineSlowsDown(t *testing.T) {
	runs := 0
	w := workload(Entry("a", func(n int) (Sample, error) {
		if runs++; runs > 2*Rounds/3 {
			return Sample{Ops: n, Values: []float64{25}}, nil
		}
		return Sample{Ops: n, Values: []float64{10}}, nil
	}))
	w.FixedOps = 1
	rows, err := runner.Run(t.Context(), []Workload{w, w})
	require.NoError(t, err)
	require.Equal(t, rows[0].Cells[0].Median, rows[1].Cells[0].Median)
	require.Positive(t, rows[0].Cells[0].Spread)
}

func TestAnInterruptionOfTheFirstRunSpoilsNoSample(t *testing.T) {
	delay := time.Second
	rows, err := runner.Run(t.Context(), []Workload{workload(Entry("a", func(n int) (Sample, error) {
		defer func() { delay = 0 }()
		return Sample{Ops: n, Elapsed: time.Duration(n) + delay, Values: []float64{1}}, nil
	}))})
	require.NoError(t, err)
	for _, s := range rows[0].Cells[0].Samples {
		require.InEpsilon(t, time.Millisecond, s.Elapsed, 0.5)
	}
}

func TestFixedSizeIsNotCalibratedAndStateIsPreparedOnce(t *testing.T) {
	var log strings.Builder
	w := workload(costing("a", 1, &log), Contender{Name: "b", Prepare: func() Func {
		log.WriteString("prepare ")
		return costing("b", 1, &log).Run
	}})
	w.FixedOps, w.Rounds = 7, 3
	rows, err := runner.Run(t.Context(), []Workload{w})
	require.NoError(t, err)
	require.Equal(t, "prepare ab"+"ba"+"ab", log.String())
	require.Equal(t, 7, rows[0].Cells[1].Samples[2].Ops)
}

func TestProcsAreSetAndRestored(t *testing.T) {
	before, during := runtime.GOMAXPROCS(0), 0
	w := workload(Contender{Name: "a", Run: func(int) (Sample, error) {
		during = runtime.GOMAXPROCS(0)
		return Sample{}, errors.New("wrong sum")
	}})
	w.Procs = before + 1
	_, err := runner.Run(t.Context(), []Workload{w})
	require.EqualError(t, err, "job: a: wrong sum")
	require.Equal(t, before+1, during)
	require.Equal(t, before, runtime.GOMAXPROCS(0))
}

func TestStuckContenderEndsTheRun(t *testing.T) {
	testEnded := t.Context().Done()
	w := workload(Contender{Name: "a", Run: func(int) (Sample, error) {
		<-testEnded
		return Sample{}, nil
	}})
	_, err := Runner{Duration: 1, Patience: time.Millisecond}.Run(t.Context(), []Workload{w})
	require.ErrorContains(t, err, "job: a: stalled")

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = runner.Run(cancelled, []Workload{w})
	require.ErrorIs(t, err, context.Canceled)
}

func TestMedianAndSpreadIgnoreOutliers(t *testing.T) {
	median, spread := medianAndSpread([]float64{1000, 9, 10, 1, 11})
	require.Equal(t, 10.0, median)
	require.Equal(t, 0.1, spread)

	median, _ = medianAndSpread([]float64{4, 1, 2, 3})
	require.Equal(t, 2.5, median)

	_, spread = medianAndSpread([]float64{7})
	require.True(t, math.IsNaN(spread))
}

func cell(values ...float64) Cell {
	median, _ := medianAndSpread(values)
	return Cell{Median: median, Values: values}
}

func TestVerdicts(t *testing.T) {
	badRounds := func(bad, all int) Cell {
		return cell(append(slices.Repeat([]float64{90}, bad), slices.Repeat([]float64{10}, all-bad)...)...)
	}
	for name, c := range map[string]struct {
		ours, peer Cell
		want       Verdict
	}{
		"a steady lead":               {cell(10, 10, 10, 10), cell(11, 11, 11, 11), Win},
		"a lead within the margin":    {cell(100, 100, 100, 100), cell(104, 104, 104, 104), Level},
		"two bad rounds in nine":      {badRounds(2, 9), cell(slices.Repeat([]float64{20}, 9)...), Win},
		"three bad rounds in nine":    {badRounds(3, 9), cell(slices.Repeat([]float64{20}, 9)...), Level},
		"17 bad rounds in 45":         {badRounds(17, 45), cell(slices.Repeat([]float64{20}, 45)...), Win},
		"18 bad rounds in 45":         {badRounds(18, 45), cell(slices.Repeat([]float64{20}, 45)...), Level},
		"a single round":              {cell(10), cell(20), Win},
		"a lead on a drifting clock":  {cell(10, 20, 40, 80), cell(12, 24, 48, 96), Win},
		"rounds against the medians":  {cell(10, 20, 30, 40, 50, 60, 70), cell(12, 24, 36, 1, 60, 72, 84), Level},
		"nothing used by either side": {cell(0, 0), cell(0, 0), Level},
	} {
		require.Equal(t, c.want, Row{Cells: []Cell{c.ours}}.against(c.peer), name)
		mirrored := map[Verdict]Verdict{Win: Loss, Level: Level}[c.want]
		require.Equal(t, mirrored, Row{Cells: []Cell{c.peer}}.against(c.ours), name)
	}
}

func TestTwoIdleProcessesAreLevel(t *testing.T) {
	row := Row{Metric: Metric{Unit: CPU}, Cells: []Cell{cell(0.2, 0.2)}}
	require.Equal(t, Level, row.against(cell(0.1, 0.1)))
	require.Equal(t, Win, row.against(cell(100, 100)))
}

func TestBestPeerIsNeitherOursNorAReference(t *testing.T) {
	row := Row{Cells: []Cell{{Median: 2}, {Median: 1, Reference: true}, {Median: 60}, {Median: 40}}}
	best, _ := row.BestPeer()
	require.Equal(t, 40.0, best.Median)

	row.Cells = row.Cells[:2]
	_, ok := row.BestPeer()
	require.False(t, ok)
}

func TestAWinIsAgainstEveryPeer(t *testing.T) {
	var (
		ours, behind, ahead = cell(10, 10, 10, 10), cell(12, 12, 12, 12), cell(8, 8, 8, 8)
		erratic, reference  = cell(9, 9, 20, 20), cell(1, 1, 1, 1)
	)
	reference.Reference = true
	verdict := func(peers ...Cell) Verdict { return Row{Cells: append([]Cell{ours}, peers...)}.Verdict() }
	require.Equal(t, Win, verdict(behind, reference))
	require.Equal(t, Level, verdict(erratic, behind))
	require.Equal(t, Level, verdict(behind, erratic))
	require.Equal(t, Loss, verdict(erratic, ahead, behind))
	require.Empty(t, verdict(reference))
}

func TestMoreRoundsShareTheSameTime(t *testing.T) {
	var log strings.Builder
	thorough := runner
	thorough.Rounds = 2 * Rounds
	rows, err := thorough.Run(t.Context(), []Workload{workload(costing("a", 2, &log))})
	require.NoError(t, err)
	require.Len(t, rows[0].Cells[0].Samples, 2*Rounds)
	require.InEpsilon(t, time.Millisecond/2, rows[0].Cells[0].Samples[Rounds].Elapsed, 0.01)
}

func TestARowWithAControlNeedsItToComeOutLevel(t *testing.T) {
	verdict := func(ours, peer, control Cell) Verdict {
		control.Reference, control.Control = true, true
		return Row{Cells: []Cell{ours, peer, control}}.Verdict()
	}
	require.Equal(t, Win, verdict(cell(10, 10), cell(20, 20), cell(20, 20.5)))
	require.Equal(t, Loss, verdict(cell(40, 40), cell(20, 20), cell(20, 20.5)))
	require.Equal(t, Level, verdict(cell(10, 10), cell(20, 20), cell(9, 31)))
	require.Equal(t, Noisy, verdict(cell(10, 10), cell(20, 20), cell(30, 30)))
	require.Equal(t, Noisy, verdict(cell(40, 40), cell(20, 20), cell(15, 15)))
}

func TestAFewStallsCountAsNone(t *testing.T) {
	stalls := func(ours, peer float64) Row {
		return Row{Metric: Metric{Unit: Stalls}, Cells: []Cell{cell(ours), cell(peer)}}
	}
	require.Equal(t, Level, stalls(0, 0.5).Verdict())
	require.Equal(t, Loss, stalls(10, 0).Verdict())
	require.Equal(t, 0.1, stalls(10, 0).Ratio(cell(0)))
}
