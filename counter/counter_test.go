package counter

import (
	"math"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
)

func TestMain(m *testing.M) {
	testenv.SeedRapid()
	m.Run()
}

func TestBehavesLikeAnInt64(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rapid.Check(t, func(t *rapid.T) {
		var c Counter
		var want int64
		t.Repeat(map[string]func(*rapid.T){
			"Add":   func(t *rapid.T) { d := rapid.Int64().Draw(t, "d"); c.Add(d); want += d },
			"Inc":   func(*rapid.T) { c.Inc(); want++ },
			"Dec":   func(*rapid.T) { c.Dec(); want-- },
			"Reset": func(*rapid.T) { c.Reset(); want = 0 },
			"Take":  func(t *rapid.T) { require.Equal(t, want, c.Take()); want = 0 },
			"widen": func(*rapid.T) { c.widen(c.stripes.Load()) },
			"":      func(t *rapid.T) { require.Equal(t, want, c.Value()) },
		})
	})
}

func TestStartsSmall(t *testing.T) {
	var c Counter
	assert.LessOrEqual(t, unsafe.Sizeof(c), uintptr(24))
	assert.Zero(t, testing.AllocsPerRun(1000, c.Inc))
	var group sync.WaitGroup
	for range 100 { // goroutines that take turns do not collide
		group.Go(c.Inc)
		group.Wait()
	}
	assert.Nil(t, c.stripes.Load())
}

func TestSurvivesAChangeOfGOMAXPROCS(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("GOMAXPROCS is always 1")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var c Counter
	want := int64(math.MaxInt64) // and wraps around
	c.Add(want)
	for _, step := range []struct{ processors, stripes int }{{1, 2}, {3, 6}, {4, 12}, {2, 12}} {
		runtime.GOMAXPROCS(step.processors)
		c.widen(c.stripes.Load()) // as a collision does
		assert.Len(t, c.stripes.Load().stripes, step.stripes)
		var group sync.WaitGroup
		for range 20 {
			group.Go(c.Inc)
			want++
		}
		group.Wait()
		assert.Equal(t, want, c.Value())
	}
}

func TestValueNeverFallsWhileAddsArePositive(t *testing.T) {
	const adders = 4
	adds := testenv.Scale(100_000)
	var c Counter
	for range adders {
		go func() {
			for range adds {
				c.Inc()
			}
		}()
	}
	for last := int64(0); last < int64(adders*adds); runtime.Gosched() {
		now := c.Value()
		require.True(t, last <= now && now <= int64(adders*adds), "%d after %d", now, last)
		last = now
	}
}

func TestTakeLosesNoAdd(t *testing.T) {
	assert.NoError(t, torture.Counter(new(Counter), 4, 2, testenv.Scale(200_000)))
}

func TestWorksInABubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { assert.NoError(t, torture.Counter(new(Counter), 4, 1, 1000)) })
}
