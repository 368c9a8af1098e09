package main

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/bench/internal/catalog"
	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/bench/internal/report"
)

func TestOnlyThisBackEndsFiguresChange(t *testing.T) {
	const (
		times = "| Work | Row | fenceline | Best peer | Ratio | Verdict |\n| A job | `a/b` |"
		ratio = "| Work | Row | Peer | Ratio |\n| A job | `a/b` |"
		stale = "Measured on a laptop.\n" + times + " 9 ns | 9 ns old | 1× | level |\n" + ratio + "\n"
		fresh = "Measured on linux/arm64, 4 cores, GOMAXPROCS=4, with go1.26.\n" +
			times + " 1.00 ns | 3.00 ns peer | 3.00× | 🔵 win |\n" + ratio + " peer | 3.00× |\n"
		text = stale + "<!-- figures: portable -->\n" + stale + "<!-- end -->\n<!-- figures: tuned -->\n*<!-- end -->\n" + stale
	)
	w := measure.Timed("", "a/b", measure.Entry("ours", nil), measure.Entry("peer", nil))
	p := page{strings.Replace(text, "*", stale, 1), "tuned"}

	chosen, err := p.workloads([]measure.Workload{measure.Timed("", "a/c"), w})
	require.NoError(t, err)
	require.Len(t, chosen, 1)
	require.Equal(t, strings.Replace(text, "*", fresh, 1), p.with(report.Report{
		Machine: report.Machine{GOOS: "linux", GOARCH: "arm64", Cores: 4, Procs: 4, Go: "go1.26"},
		Rows:    measure.Summarize(chosen[0], [][]measure.Sample{{{Ops: 1, Values: []float64{1}}}, {{Ops: 1, Values: []float64{3}}}}),
	}))

	_, err = p.workloads(nil)
	require.ErrorContains(t, err, "names the row a/b")
	_, err = page{strings.ReplaceAll(p.text, "Peer", "Rival"), "tuned"}.workloads(chosen)
	require.ErrorContains(t, err, `the column "Rival"`)
}

func TestLitmusCounts(t *testing.T) {
	const table = "<!-- figures: litmus -->\n| Test | Model | Seen | Runs |\n| `sb-x` | allowed | %s |\n<!-- end -->"
	p := page{fmt.Sprintf(table, "1 | 2"), "litmus"}
	require.Equal(t, fmt.Sprintf(table, "30 | 100"), p.withCounts(report.Machine{}, "Observation sb-x Never 0 3\nHardware sb-x Sometimes 30 70\n"))
}

func read(t *testing.T, path, backend string) page {
	text, err := os.ReadFile("../../../" + path)
	require.NoError(t, err)
	return page{string(text), backend}
}

func TestTheReadmeRepeatsLinesOfTheBenchmarks(t *testing.T) {
	lines := rowLine.FindAllString(read(t, "README.md", "tuned").figures(), -1)
	require.NotEmpty(t, lines)
	require.Subset(t, rowLine.FindAllString(read(t, pagePath, "tuned").figures(), -1), lines)
}

func TestThePageShowsEveryHeadlineOnBothBackEnds(t *testing.T) {
	all := catalog.All(2)
	for _, backend := range []string{"tuned", "portable"} {
		p := read(t, pagePath, backend)
		_, err := p.workloads(all)
		require.NoError(t, err)
		for _, w := range all {
			if w.Headline != "" {
				require.Contains(t, p.blocks().FindString(p.text), "| "+w.Headline+" | `"+w.Name+"` |")
			}
		}
	}
}

func TestTheListOfLossesMustFitTheFigures(t *testing.T) {
	block := func(lines ...string) string {
		return "<!-- figures: tuned -->\n" + strings.Join(lines, "\n") + "\n<!-- end -->\n"
	}
	text := block("| A | `a/won` | 🔵 win |", "| B | `a/explained` | 🟠 loss |", "| C | `a/unexplained` | 🟠 loss |") +
		"\n## Where we lose\n" +
		block("| Why | `a/explained` | 🟠 loss |", "| Why | `a/close` | ⚪ level |", "| Why | `a/mended` | 🔵 win |")
	require.Equal(t, []string{
		`a/unexplained is a loss: explain it in "Where we lose"`,
		`a/close is no loss: take it out of "Where we lose"`, `a/mended is no loss: take it out of "Where we lose"`,
	}, page{text, "tuned"}.misfits())
}
