package clock

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestClocksAgreeWithArrays(t *testing.T) {
	const threads = 2 * nearby
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var clocks [3]Clock
		var want [3][threads]uint32
		for range 20 {
			a, b := random.IntN(3), random.IntN(3)
			switch thread := random.IntN(threads); random.IntN(4) {
			case 0:
				clocks[a], want[a] = clocks[b], want[b]
			case 1:
				clocks[a].Join(&clocks[b])
				for i, n := range want[b] {
					want[a][i] = max(want[a][i], n)
				}
			default:
				want[a][thread]++
				clocks[a].Set(thread, want[a][thread])
			}
			var got [3][threads]uint32
			includes := true
			for i := range threads {
				got[0][i], got[1][i], got[2][i] = clocks[0].At(i), clocks[1].At(i), clocks[2].At(i)
				includes = includes && want[a][i] >= want[b][i]
			}
			require.Equal(t, want, got)
			require.Equal(t, includes, clocks[a].Includes(&clocks[b]))
		}
	}
}
