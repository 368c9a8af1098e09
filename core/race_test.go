//go:build race && !modelcheck

package core_test

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/core"
)

// Each program has a real race beside its use of core. None of these uses orders
// the two goroutines, so none may hide the race from the detector.
var racyPrograms = map[string]func(){
	"separate atomics":    func() { raceAround(func(int) { new(core.Uint64).Add(1) }) },
	"fences":              func() { raceAround(func(int) { core.Fence(core.SeqCst); core.LightFence(); core.HeavyFence() }) },
	"loads":               func() { x := new(core.Uint32); raceAround(func(int) { x.Load() }) },
	"notify":              func() { x := new(core.Uint32); raceAround(func(int) { x.NotifyAll() }) },
	"neighbouring bytes":  func() { x := new([2]core.Uint8); raceAround(func(side int) { x[side].Add(1) }) },
	"failed byte compare": func() { x := new(core.Uint8); raceAround(func(int) { x.CompareAndSwap(1, 2) }) },
	"first loads of an Atomic": func() {
		new(core.Atomic[uint32]).Load() // the type's first use in the process goes through a sync.Map
		x := new(core.Atomic[uint32])
		raceAround(func(int) { x.Load() })
	},
	"separate wide values": func() {
		x := new([2]core.Atomic[pair])
		x[0].Load()
		raceAround(func(side int) { x[side].Swap(pair{1, 2}) })
	},
	"neighbouring Racy values": func() {
		x := new([2]core.Racy[byte])
		raceAround(func(side int) { x[side].Set(x[side].Get() + 1) })
	},
	"reads of a Racy": func() { x := new(core.Racy[int]); raceAround(func(int) { x.Get() }) },
	"an empty Racy":   func() { x := new(core.Racy[struct{}]); raceAround(func(int) { x.Set(x.Get()) }) },
	"Plain":           func() { p := new(core.Plain[int]); together(2, p.Set) },
}

// raceAround has one goroutine write and call use, and then another call use and
// write. The detector does not see what makes them take turns.
func raceAround(use func(side int)) {
	var data int
	var firstDone hiddenFlag
	var group sync.WaitGroup
	group.Go(func() { data++; use(0); firstDone.set() })
	group.Go(func() { firstDone.await(); use(1); data++ })
	group.Wait()
}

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

func TestDataHandedOverThroughARacyIsNotReported(t *testing.T) {
	var box core.Racy[*int]
	var sent hiddenFlag
	go func() {
		data := 42
		core.Fence(core.Release)
		box.Set(&data)
		sent.set()
	}()
	sent.await()
	data := box.Get()
	core.Fence(core.Acquire)
	assert.Equal(t, 42, *data)
}

func TestRealRacesAreStillReported(t *testing.T) {
	const variable = "FENCELINE_RACY_PROGRAM"
	if name := os.Getenv(variable); name != "" {
		racyPrograms[name]()
		return
	}
	for name := range racyPrograms {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+name, "GORACE=atexit_sleep_ms=0")
		out, err := child.CombinedOutput()
		assert.Error(t, err, name)
		assert.Contains(t, string(out), "WARNING: DATA RACE", name)
	}
}
