package rc11

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func keys(results map[string]int) []string { return slices.Sorted(maps.Keys(results)) }

// naive tries every thread order, with no reduction.
var naive = Config{Bounded: true, Preemptions: 1000}

func agreesWithAxioms(t require.TestingT, p program) {
	want := p.byAxioms()
	got, report := p.explore(Config{})
	require.Nil(t, report.Failure)
	require.True(t, report.Complete())
	require.Equal(t, want.results, got, "each graph once")
	require.Equal(t, want.racy, report.Racy)
}

func TestExhaustiveSearchBuildsEachAllowedGraphOnce(t *testing.T) {
	allSeqCst := func(p program) program {
		for _, code := range p {
			for i := range code {
				code[i].Order, code[i].Failure = SeqCst, SeqCst
			}
		}
		return p
	}
	for name, gen := range map[string]*rapid.Generator[program]{
		"SeqCst":  rapid.Map(programs(7, false, Load, Store, Store, CompareExchange, Add), allSeqCst),
		"any":     programs(7, false, Load, Store, CompareExchange, Fence, Add, Swap),
		"updates": programs(7, false, CompareExchange, Add, Load, Store),
		"fences":  programs(9, false, Fence, Load, Store),
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) { agreesWithAxioms(t, gen.Draw(t, "program")) }))
	}
}

// Random programs seldom have the long cycles on which the SeqCst rules differ, so these
// shapes are tried with drawn orders and fences.
func TestSeqCstShapes(t *testing.T) {
	w := func(v int, value uint64) instruction { return instruction{Kind: Store, Var: v, Value: value} }
	r := func(v int) instruction { return instruction{Kind: Load, Var: v} }
	add := func(v int) instruction { return instruction{Kind: Add, Var: v, Value: 4} }
	for name, shape := range map[string]program{
		"SB":       {{w(0, 1), r(1)}, {w(1, 1), r(0)}},
		"R":        {{w(0, 1), w(1, 1)}, {w(1, 2), r(0)}},
		"2+2W":     {{w(0, 1), w(1, 2)}, {w(1, 1), w(0, 2)}},
		"RWC":      {{w(0, 1)}, {r(0), r(1)}, {w(1, 1), r(0)}},
		"W+RWC":    {{w(0, 1), w(2, 1)}, {r(2), r(1)}, {w(1, 1), r(0)}},
		"Z6.U":     {{w(0, 1), w(1, 1)}, {add(1), r(1)}, {w(1, 3), r(0)}},
		"IRIW":     {{w(0, 1)}, {r(0), r(1)}, {w(1, 1)}, {r(1), r(0)}},
		"WW merge": {{r(0), r(1)}, {w(0, 1), w(0, 2)}, {w(1, 1), r(0)}},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := make(program, len(shape))
			for i, code := range shape {
				for j, in := range code {
					if j > 0 && rapid.IntRange(0, 2).Draw(t, "fence") == 2 {
						p[i] = append(p[i], instruction{Kind: Fence, Order: SeqCst})
					}
					half := map[Kind]Order{Load: Acquire, Store: Release, Add: AcqRel}[in.Kind]
					in.Order = rapid.SampledFrom([]Order{SeqCst, half, SeqCst, Relaxed}).Draw(t, "order")
					p[i] = append(p[i], in)
				}
			}
			agreesWithAxioms(t, p)
		}))
	}
}

func TestSpinsLoseNothingAndLivelocksAreReal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := programs(7, true, Store, Load, Add, CompareExchange).Draw(t, "program")
		want := p.byAxioms()
		got, report := p.explore(Config{})
		require.Equal(t, want.livelock, report.Failure != nil, "%v", report.Failure)
		if !want.livelock {
			require.Equal(t, keys(want.results), keys(got))
		}
	})
}

func TestReductionAgreesWithNaiveSearch(t *testing.T) {
	for name, gen := range map[string]*rapid.Generator[program]{
		"accesses": programs(5, false, Load, Store, CompareExchange, Fence, Add),
		"waits":    programs(6, false, Store, notifyOne, block, notifyAll, Add),
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := gen.Filter(func(p program) bool { return len(p) < 4 }).Draw(t, "program")
			want, slow := p.explore(naive)
			got, fast := p.explore(Config{})
			require.Equal(t, slow.Failure == nil, fast.Failure == nil, "%v\n%v", slow.Failure, fast.Failure)
			if slow.Failure == nil {
				require.True(t, slow.Complete())
				require.Equal(t, keys(want), keys(got))
				sampled, _ := p.explore(Config{Random: 20})
				require.Subset(t, keys(want), keys(sampled))
			}
		}))
	}
}
