package catalog

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

func byName(t *testing.T, cores int) map[string]measure.Workload {
	all := map[string]measure.Workload{}
	for _, w := range All(cores) {
		require.NotContains(t, all, w.Name)
		require.NotContains(t, w.Name, " ")
		all[w.Name] = w
	}
	return all
}

func TestEveryNamedRowExists(t *testing.T) {
	for _, cores := range []int{2, 12, 128} {
		all := byName(t, cores)
		for name := range headlines {
			require.Equal(t, measure.Ours, all[name].Contenders[0].Name, name)
			require.Greater(t, len(all[name].Contenders), 1, name)
		}
		for _, name := range alsoByDefault {
			if !strings.HasPrefix(name, "cpu/") { // only Unix has these
				require.Contains(t, all, name)
			}
		}
	}
}

func TestTheMatrixFollowsTheMachine(t *testing.T) {
	require.NotContains(t, byName(t, 1), "floor/cache-line-round-trip")
	large := byName(t, 24)
	for _, name := range []string{"mpmc/try/8to8", "mpmc/blocking/12to12", "stack/try/pairs/g=24"} {
		require.Contains(t, large, name)
	}
}

// TestWorkloadsRun runs each contender briefly, through its own checks.
func TestWorkloadsRun(t *testing.T) {
	for _, w := range All(2) {
		// These take seconds to set up. Package checker runs a shorter duel, and the
		// rows with fewer keys run the same code.
		slow := strings.Contains(w.Name, "/porcupine/") || strings.HasSuffix(w.Name, "keys=1M")
		if slow || testing.Short() && !w.Default {
			continue
		}
		t.Run(w.Name, func(t *testing.T) {
			defer w.SetProcs()()
			ops := 100
			if strings.HasPrefix(w.Name, "cpu/") || w.Metrics[0].Unit == measure.Stalls || strings.Contains(w.Name, "synchronize") {
				ops = 3 // of up to a millisecond each
			}
			for _, c := range w.Contenders {
				sample, err := c.Ready()(ops)
				require.NoError(t, err, c.Name)
				require.Positive(t, sample.Ops, c.Name)
				require.Len(t, sample.Values, len(w.Metrics), c.Name)
				for _, v := range sample.Values {
					require.False(t, math.IsNaN(v) || math.IsInf(v, 0), "%s: %v", c.Name, v)
				}
			}
		})
	}
}
