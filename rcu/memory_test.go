package rcu

import (
	"context"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

func skipBacklogIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("the backlog takes too long to build up")
	}
}

func TestRetireDoesNotOutrunTheWorker(t *testing.T) {
	skipBacklogIfShort(t)
	const total = 3_000_000
	for _, goroutines := range []int{8, 1000} {
		var d Domain
		var retired, most core.Int
		ran := 0
		f := func() {
			if ran++; ran%1024 == 0 {
				most.FetchMax(d.Pending(), core.Relaxed) // done stands still meanwhile, so this is exact
			}
		}
		var group sync.WaitGroup
		for range goroutines {
			group.Go(func() {
				for retired.Add(1000) <= total {
					for range 1000 {
						d.Retire(f)
					}
				}
			})
		}
		group.Wait()
		require.NoError(t, d.Barrier(t.Context()))
		assert.Equal(t, total, ran)
		assert.Less(t, most.Load(), 1_000_000, "%d goroutines", goroutines)
	}
}

// In each case the worker cannot run until the caller has finished.
func TestRetireGoesOnWhileTheWorkerIsStuck(t *testing.T) {
	skipBacklogIfShort(t)
	many := int(maxBacklog() + 3*backlogCredit())
	for name, holdUp := range map[string]func(d *Domain, retireMany func()){
		"in a read section": func(d *Domain, retireMany func()) {
			defer d.ReadLock().Unlock()
			retireMany()
		},
		"under a lock that a function needs": func(d *Domain, retireMany func()) {
			var mu sync.Mutex
			mu.Lock()
			defer mu.Unlock()
			d.Retire(func() { mu.Lock() })
			retireMany()
		},
		"in a retired function": func(d *Domain, retireMany func()) {
			d.Retire(retireMany)
			require.NoError(t, d.Barrier(t.Context()))
		},
	} {
		var d Domain
		ran := 0
		holdUp(&d, func() {
			for range many {
				d.Retire(func() { ran++ })
			}
			assert.GreaterOrEqual(t, d.Pending(), many, name)
		})
		require.NoError(t, d.Barrier(t.Context()))
		assert.Equal(t, many, ran, name)
	}
}

func TestRetireAllocatesOnlyByTheBlock(t *testing.T) {
	var d Domain
	defer d.ReadLock().Unlock()
	assert.Zero(t, testing.AllocsPerRun(10_000, func() { d.Retire(func() {}) })) // rounded down
}

func TestAFunctionThatHasRunIsNotKept(t *testing.T) {
	var d Domain
	p := new([64]byte)
	held := weak.Make(p)
	d.Retire(func() { p[0]++ })
	d.Retire(func() {}) // so that the worker has left the first
	require.NoError(t, d.Barrier(t.Context()))
	runtime.GC()
	assert.Nil(t, held.Value())
	runtime.KeepAlive(&d)
}

func TestFunctionsRunAfterOneThatExitsItsGoroutine(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d Domain
		var want, ran []int
		guard := d.ReadLock()
		for i := range 2 * blockSize() {
			want = append(want, i)
			d.Retire(func() {
				if ran = append(ran, i); i%85 == 0 || i == 2*blockSize()-1 { // at both ends of a block
					runtime.Goexit()
				}
			})
		}
		guard.Unlock()
		require.NoError(t, d.Barrier(t.Context()))
		assert.Equal(t, want, ran)
		assert.Zero(t, d.Pending())
	})
}

func TestAPanicInARetiredFunctionEndsTheProgram(t *testing.T) {
	const variable = "FENCELINE_RETIRE_A_PANIC"
	if os.Getenv(variable) != "" {
		var d Domain
		d.Retire(func() { panic("oops") })
		_ = d.Barrier(context.Background())
		os.Exit(0)
	}
	if testing.Short() {
		t.Skip("an emulator cannot start the test again")
	}
	child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), variable+"=1")
	out, err := child.CombinedOutput()
	require.Error(t, err)
	assert.Contains(t, string(out), "panic: oops")
	assert.Contains(t, string(out), t.Name()+".func1", "the trace names the function")
}

func (d *Domain) records() (n int) {
	for range d.readers.Load().all {
		n++
	}
	return n
}

func collectUntil(t *testing.T, done func() bool) {
	t.Helper()
	require.Eventually(t, func() bool { runtime.GC(); return done() }, time.Minute, time.Millisecond)
}

func TestClosedReadersLeaveTheRegistry(t *testing.T) {
	var d Domain
	var open []*Reader
	for i := range 1000 {
		if r := d.NewReader(); i%10 == 0 {
			open = append(open, r)
		} else {
			r.Close()
		}
		require.LessOrEqual(t, d.records(), 2*len(open)+1)
	}
	for _, r := range open {
		r.Close()
	}
	assert.Zero(t, d.records())
}

func TestDroppedReadersAreCollectedUnlessInASection(t *testing.T) {
	var d Domain
	d.NewReader().Lock()
	for range testenv.Scale(100_000) {
		d.NewReader()
	}
	collectUntil(t, func() bool { return d.records() < 100 })

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorContains(t, d.Synchronize(ctx), "held up by 1 reader")
}

func TestAReaderDoesNotKeepItsDomainAlive(t *testing.T) {
	type owner struct {
		domain Domain
		reader *Reader
	}
	o := new(owner)
	o.reader = o.domain.NewReader()
	held := weak.Make(o)
	collectUntil(t, func() bool { return held.Value() == nil })
}

// go vet does not report such a move.
func TestAMovedReaderStaysRegistered(t *testing.T) {
	var d Domain
	moved := *d.NewReader()
	for range 10 { // each round's cleanups and sweeps are a chance to lose it
		d.NewReader()
		d.NewReader()
		collectUntil(t, func() bool {
			d.NewReader().Close()
			return d.records() <= 2
		})
	}
	moved.Lock()
	defer moved.Unlock()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.ErrorContains(t, d.Synchronize(ctx), "held up by 1 reader")
}

// The calls here neither fill a block nor reach the hard limit, so they must not wait. If one
// did, it would find the worker stuck and extend the allowance.
func TestABacklogFirstSlowsOnlyOneCallInEachBlock(t *testing.T) {
	var list retireList
	for number := softBacklog() + 1; number%uint64(blockSize()) != 0; number++ {
		list.limitBacklog(number)
	}
	require.Zero(t, list.allowance.Load())

	for _, number := range []uint64{softBacklog() + uint64(blockSize()), maxBacklog() + 1} {
		list.limitBacklog(number)
		require.Equal(t, number+backlogCredit(), list.allowance.Load())
	}
}

// A wait for a mutex does not let a bubble's clock advance, so Retire must not sleep there.
func TestRetireGoesOnInABubbleWhileTheWorkerWaitsForALock(t *testing.T) {
	skipBacklogIfShort(t)
	synctest.Test(t, func(t *testing.T) {
		var d Domain
		var mu sync.Mutex
		mu.Lock()
		started := make(chan struct{})
		d.Retire(func() {
			close(started)
			mu.Lock()
		})
		<-started
		for range softBacklog() + uint64(blockSize()) {
			d.Retire(func() {})
		}
		mu.Unlock()
		require.NoError(t, d.Barrier(t.Context()))
	})
}
