package torture

import (
	"flag"
	"math/rand/v2"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/containers"
)

var (
	soak = flag.Duration("soak", 0, "repeat the tortures for this long")
	only = flag.String("torture", "", "soak only the tortures whose names match this regular expression")
)

type torture struct {
	name string
	run  func(dice) error
}

var tortures []torture

// register adds a torture to the soak. Its name is that of the container's package, with any
// details after a slash.
func register(name string, run func(dice) error) { tortures = append(tortures, torture{name, run}) }

// dice pick the sizes for one run of a torture.
type dice struct{ *rand.Rand }

// few returns a number of goroutines.
func (d dice) few() int { return 1 + d.IntN(6) }

// capacity returns up to 1,024, and often 1 or 2.
func (d dice) capacity() int { return 1 + d.IntN(1<<d.IntN(11)) }

func TestEachContainerHasATorture(t *testing.T) {
	assert.Empty(t, containers.Lacking(func(c containers.Container) bool {
		return slices.ContainsFunc(tortures, func(t torture) bool { return strings.HasPrefix(t.name+"/", c.Name()+"/") })
	}), "no torture is registered for these")
}

// TestSoak runs every torture, at random sizes, while the collector runs flat out
// and GOMAXPROCS keeps changing. Without -soak it runs each once.
func TestSoak(t *testing.T) {
	pattern, err := regexp.Compile(*only)
	require.NoError(t, err)
	chosen := slices.DeleteFunc(slices.Clone(tortures), func(t torture) bool { return !pattern.MatchString(t.name) })
	require.NotEmpty(t, chosen, "no torture matches -torture %s", *only)

	defer disturb()()
	d := dice{rand.New(rand.NewPCG(1, 1))}
	rounds := 0
	for start := time.Now(); rounds == 0 || time.Since(start) < *soak; rounds++ {
		for _, torture := range chosen {
			require.NoError(t, torture.run(d), "%s, round %d", torture.name, rounds)
		}
	}
	t.Logf("%d rounds of %d tortures", rounds, len(chosen))
}

// disturb collects garbage and changes GOMAXPROCS until stop is called.
func disturb() (stop func()) {
	original := runtime.GOMAXPROCS(0)
	done := make(chan struct{})
	var group sync.WaitGroup
	group.Go(func() {
		for {
			select {
			case <-done:
				return
			default:
				runtime.GC()
				runtime.GOMAXPROCS(1 + rand.IntN(2*runtime.NumCPU()+1))
			}
		}
	})
	return func() {
		close(done)
		group.Wait()
		runtime.GOMAXPROCS(original)
	}
}
