package report

import (
	"encoding/xml"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

func samples(allocs uint64, values ...float64) []measure.Sample {
	var all []measure.Sample
	for _, v := range values {
		all = append(all, measure.Sample{Ops: 100, Allocs: allocs, Values: []float64{v}})
	}
	return all
}

func example() Report {
	w := measure.Workload{
		Name: "q/try", Section: "Queues",
		Contenders: []measure.Contender{{Name: "ours"}, {Name: "xsync"}, {Name: "channel"}},
		Metrics:    []measure.Metric{{Unit: measure.TimePerOp}}, Headline: "A queue",
	}
	return Report{
		Command: "go run ./bench", Duration: "100ms",
		Machine: Machine{GOOS: "linux", GOARCH: "amd64", Cores: 2, Procs: 2, Go: "go1.26", Backend: "tuned"},
		Rows:    measure.Summarize(w, [][]measure.Sample{samples(0, 8, 10, 12), samples(100, 50, 50, 50), samples(0, 20, 20, 20)}),
	}
}

func written(t *testing.T, write func(io.Writer) error) string {
	var b strings.Builder
	require.NoError(t, write(&b))
	return b.String()
}

func TestTextOpensWithTheHeadlines(t *testing.T) {
	text := written(t, func(w io.Writer) error { return example().WriteText(w, false) })
	require.True(t, strings.HasPrefix(text, `== Should I switch?
work     fenceline  best peer            ratio  verdict
A queue    10.0 ns    20.0 ns  channel   2.00×  win

== Queues
workload  contender     median  spread  allocs   ratio  verdict
q/try     ours         10.0 ns    ±10%       0
          xsync        50.0 ns     ±0%       1   5.00×
          channel      20.0 ns     ±0%       0   2.00×  win
`), text)
	require.Contains(t, text, "Back end: tuned")
}

func TestMarkdown(t *testing.T) {
	text := written(t, example().WriteMarkdown)
	require.Contains(t, text, "| A queue | 10.0 ns | 20.0 ns channel | 2.00× | 🔵 win |\n")
	require.Contains(t, text, "| `q/try` | 10.0 ns ±10% | 50.0 ns ±0%, 1 allocs | 20.0 ns ±0% | 2.00× channel | 🔵 win |\n")
}

func TestBenchstatHasEverySample(t *testing.T) {
	text := written(t, example().WriteBenchstat)
	require.Equal(t, 9, strings.Count(text, "\nBenchmark"))
	require.Contains(t, text, "\nBenchmarkWorkloads/q/try/impl=xsync-2\t100\t50 ns/op\t1 allocs/op\n")
}

func TestColoursFollowTheVerdict(t *testing.T) {
	win, loss := example(), example()
	cells := loss.Rows[0].Cells
	cells[0], cells[1] = cells[1], cells[0]
	const blue, vermilion = "stroke:#0072B2", "stroke:#D55E00"
	require.Contains(t, written(t, win.WriteSVG), blue)
	require.NotContains(t, written(t, win.WriteSVG), vermilion)
	require.Contains(t, written(t, loss.WriteSVG), vermilion)
	require.NotContains(t, written(t, loss.WriteSVG), blue)
	require.Contains(t, written(t, loss.WriteHTML), `class="loss"`)
	require.Contains(t, written(t, func(w io.Writer) error { return loss.WriteText(w, true) }), "\x1b[1;31mloss")
}

func TestPlotWithoutHeadlinesShowsEveryRow(t *testing.T) {
	r := example()
	r.Rows[0].Headline = ""
	require.Contains(t, written(t, r.WriteSVG), "q/try")
	require.ErrorIs(t, Report{}.WriteSVG(io.Discard), ErrNoPeers)
}

func TestEachPlotInThePageHasATable(t *testing.T) {
	page := written(t, example().WriteHTML)
	require.Equal(t, 2, strings.Count(page, "<img"))
	require.Equal(t, 2, strings.Count(page, "<table>"))
	require.Regexp(t, `<td>A queue<.*>10.0 ns<.*>20.0 ns<td>channel<.*>2.00×<`, page)
}

func TestEachLabelIsHeldToItsWidth(t *testing.T) {
	svg := written(t, example().WriteSVG)
	require.Equal(t, strings.Count(svg, "<text "), strings.Count(svg, "<text textLength="))
	require.Regexp(t, `textLength="4\d\.\d"[^>]*>A queue<`, svg)
}

func TestTextStaysText(t *testing.T) {
	const markup = `<script>alert("&")</script>`
	r := example()
	r.Command, r.Machine.Go = markup, markup
	for _, write := range []func(io.Writer) error{r.WriteHTML, r.WriteMarkdown, r.WriteSVG} {
		out := written(t, write)
		require.Contains(t, out, "alert")
		require.NotContains(t, out, "<script>")
	}
	r.Command = "a\n# heading"
	require.NotContains(t, written(t, r.WriteMarkdown), "\n# heading")
	require.NoError(t, xml.Unmarshal([]byte(written(t, r.WriteSVG)), new(struct{})))
}

// A coarse clock can measure a short sample as taking no time.
func TestZerosDoNotBreakThePlots(t *testing.T) {
	for _, zeros := range [][]int{{0}, {1}, {0, 1, 2}} {
		r := example()
		for _, i := range zeros {
			r.Rows[0].Cells[i].Median = 0
		}
		require.Contains(t, written(t, r.WriteHTML), "q/try")
	}
}

func TestFigures(t *testing.T) {
	for want, got := range map[string]string{
		"0.31 ns": quantity(0.309, measure.TimePerOp),
		"1.00 µs": quantity(999.7, measure.Time),
		"2.10 s":  quantity(2.1e9, measure.Time),
		"16.0 B":  quantity(16, measure.Bytes),
		"300 MB":  quantity(3e8, measure.Bytes),
		"0.95×":   times(0.9499),
		"1235×":   times(1234.9),
		"+Inf×":   times(math.Inf(1)),
		"0.016":   allocs(1.0 / 64),
	} {
		require.Equal(t, want, got)
	}
}
