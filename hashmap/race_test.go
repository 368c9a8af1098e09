//go:build race

package hashmap

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

// Two keys share a bucket once in 16 runs, and that hides the race.
func TestARaceBesideWritesOfUnrelatedKeysIsMostlyReported(t *testing.T) {
	const variable, runs = "FENCELINE_RACY_PROGRAM", 20
	if os.Getenv(variable) != "" {
		raceAroundStores()
		return
	}
	reported := 0
	for range runs {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"=1", "GORACE=atexit_sleep_ms=0")
		if out, err := child.CombinedOutput(); err != nil && strings.Contains(string(out), "WARNING: DATA RACE") {
			reported++
		}
	}
	assert.Greater(t, reported, runs/3)
}

func raceAroundStores() {
	m := New[int, int](0)
	var data int
	var firstDone hiddenFlag
	var group sync.WaitGroup
	group.Go(func() { data++; m.Store(1, 1); firstDone.set() })
	group.Go(func() { firstDone.await(); m.Store(2, 2); data++ })
	group.Wait()
}

// A hiddenFlag makes goroutines take turns without the detector's knowing.
type hiddenFlag struct{ done bool }

//go:norace
//go:noinline
func (f *hiddenFlag) set() { f.done = true }

//go:norace
//go:noinline
func (f *hiddenFlag) await() {
	for !f.done {
		runtime.Gosched()
	}
}
