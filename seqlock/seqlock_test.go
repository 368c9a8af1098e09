package seqlock_test

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
	"github.com/fenceline-go/fenceline/seqlock"
)

type entry struct {
	Name  string
	Count int
}

func TestMatchesVariable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var x seqlock.Value[entry]
		var model entry
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) {
				require.Equal(t, model, x.Load())
				v, ok := x.TryLoad()
				require.True(t, ok)
				require.Equal(t, model, v)
			},
			"Store": func(t *rapid.T) {
				model = rapid.Make[entry]().Draw(t, "v")
				x.Store(model)
			},
			"Update": func(t *rapid.T) {
				x.Update(func(e *entry) {
					e.Count++
					require.Equal(t, model, x.Load(), "readers carry on, and see no draft")
				})
				model.Count++
			},
			"Update that panics": func(t *rapid.T) {
				require.PanicsWithValue(t, "oops", func() {
					x.Update(func(e *entry) {
						e.Name += "spoiled"
						panic("oops")
					})
				})
			},
		})
	})
}

func TestNeverTornWhileTheCollectorRuns(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	require.NoError(t, torture.Seqlock(new(seqlock.Value[torture.Record]), 3, 2, testenv.Scale(20_000)))
}

func TestAWriterWaitsForADescheduledUpdate(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var x seqlock.Value[int]
	done := make(chan struct{})
	x.Update(func(n *int) {
		go func() {
			x.Update(func(n *int) { *n *= 10 })
			close(done)
		}()
		for range 100 {
			runtime.Gosched()
		}
		*n = 4
	})
	<-done
	require.Equal(t, 40, x.Load())
}

func TestLoadAndStoreDoNotAllocate(t *testing.T) {
	var x seqlock.Value[entry]
	require.Zero(t, testing.AllocsPerRun(100, func() {
		x.Store(entry{"a", x.Load().Count + 1})
		x.TryLoad()
	}))
}

func TestNilUpdatePanics(t *testing.T) {
	require.PanicsWithValue(t, "seqlock: Value.Update: nil function", func() { new(seqlock.Value[int]).Update(nil) })
}

// synctest.Wait returns only if the other writers are parked, and not spinning.
func TestWritersParkBehindAnUpdate(t *testing.T) {
	for _, panics := range []bool{false, true} {
		synctest.Test(t, func(t *testing.T) {
			var x seqlock.Value[int]
			var writers sync.WaitGroup
			func() {
				defer func() { require.Equal(t, panics, recover() != nil) }()
				x.Update(func(n *int) {
					writers.Go(func() { x.Store(10) })
					writers.Go(func() { x.Update(func(n *int) { *n = max(*n, 10) }) })
					synctest.Wait()
					require.Zero(t, x.Load())
					if *n = 1; panics {
						panic("oops")
					}
				})
			}()
			writers.Wait()
			require.Equal(t, 10, x.Load())
		})
	}
}

// A bubble makes the order certain: the waiters are parked when the first Update ends.
func TestParkedWritersGoBeforeTheOneThatKeptThemWaiting(t *testing.T) {
	for _, waiters := range []int{1, 10, 300} { // 255 turns can be reserved
		synctest.Test(t, func(t *testing.T) {
			var x seqlock.Value[int]
			var writers sync.WaitGroup
			x.Update(func(*int) {
				for range waiters {
					writers.Go(func() { x.Update(func(n *int) { *n++ }) })
				}
				synctest.Wait()
			})
			x.Update(func(n *int) { require.Positive(t, *n) })
			writers.Wait()
			require.Equal(t, waiters, x.Load())
		})
	}
}

func TestAnUpdateThatExitsItsGoroutineChangesNothing(t *testing.T) {
	var x seqlock.Value[int]
	var writer sync.WaitGroup
	writer.Go(func() {
		x.Update(func(n *int) {
			*n = 1
			runtime.Goexit()
		})
	})
	writer.Wait()
	x.Update(func(n *int) { *n += 10 })
	require.Equal(t, 10, x.Load())
}

// With one processor a reader runs only while the writers are preempted. So if it ever finds a
// write under way, Go has preempted a writer in the middle of one.
func TestWritersAreNotPreemptedInTheMiddleOfAWrite(t *testing.T) {
	if !contend.CanPin || runtime.GOARCH == "wasm" {
		t.Skip("this build cannot pin, or Go does not preempt here")
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var x seqlock.Value[[4]int]
	defer flood(func() { x.Store([4]int{}) }, func() { x.Update(func(*[4]int) {}) })()
	for range 10 {
		runtime.Gosched()
		_, first := x.TryLoad()
		_, second := x.TryLoad() // in case the reader was preempted
		require.True(t, first || second)
	}
}

// flood calls each function in a loop, on a goroutine of its own, until stop is called.
func flood(calls ...func()) (stop func()) {
	var stopped atomic.Bool
	var group sync.WaitGroup
	for _, call := range calls {
		group.Go(func() {
			for !stopped.Load() {
				call()
			}
		})
	}
	return func() {
		stopped.Store(true)
		group.Wait()
	}
}

func TestWideValuesAreReadWholeBesideWritersThatNeverRest(t *testing.T) {
	if runtime.GOARCH == "wasm" {
		t.Skip("Go does not preempt here")
	}
	type wide struct {
		first *int
		_     [1000]int
		last  any
	}
	var x seqlock.Value[wide]
	write := func() { p := new(int); x.Store(wide{first: p, last: p}) }
	write()
	defer flood(write, write)()
	for range testenv.Scale(100) {
		v := x.Load()
		require.Same(t, v.first, v.last)
	}
}

func TestValuesOfAnySizeWork(t *testing.T) {
	var empty seqlock.Value[struct{}]
	empty.Store(empty.Load())

	huge := new(seqlock.Value[[1 << 18]*int]) // the compiler puts its copies on the heap
	huge.Update(func(v *[1 << 18]*int) { v[1<<17] = new(7) })
	huge.Store(huge.Load())
	require.Equal(t, 7, *huge.Load()[1<<17])
	require.Equal(t, unsafe.Sizeof([4]int64{})+8, unsafe.Sizeof(seqlock.Value[[4]int64]{}))
}

func TestAReplacedValueIsCollected(t *testing.T) {
	var x seqlock.Value[*[64]byte]
	x.Update(func(p **[64]byte) { *p = new([64]byte) })
	replaced := weak.Make(x.Load())
	x.Store(nil)
	runtime.GC()
	require.Nil(t, replaced.Value())
	runtime.KeepAlive(&x)
}
