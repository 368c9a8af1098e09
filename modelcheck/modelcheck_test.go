//go:build modelcheck

package modelcheck_test

import (
	"regexp"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	. "github.com/fenceline-go/fenceline/modelcheck"
)

// searches are the three ways to search, each large enough for the tests here.
var searches = map[string][]Option{"exhaustive": nil, "bounded": {Preemptions(3)}, "random": {Random(1000, 1)}}

// passes checks that no search finds a fault, and that the exhaustive one is complete.
func passes(t *testing.T, body func(*T)) {
	t.Helper()
	for name, options := range searches {
		r := record(body, options...)
		assert.Empty(t, r.failure, name)
		assert.Positive(t, r.Executions, name)
		assert.True(t, r.Complete || options != nil, r.log)
	}
}

var replayToken = regexp.MustCompile(`Replay\("(.*)"\)`)

// fails checks that each search finds the fault, and that its token replays the same trace.
func fails(t *testing.T, want string, body func(*T)) {
	t.Helper()
	count := regexp.MustCompile(`explored \d+ executions?`)
	for name, options := range searches {
		r := record(body, options...)
		require.Contains(t, r.failure, "modelcheck: "+want, name)
		assert.False(t, r.Complete)
		again := record(body, append(options, Replay(replayToken.FindStringSubmatch(r.failure)[1]))...)
		assert.Equal(t, count.ReplaceAllString(r.failure, ""), count.ReplaceAllString(again.failure, ""), name)
		assert.Equal(t, 1, again.Executions)
	}
}

// outcomes returns the set of body's results, from a complete search.
func outcomes[R comparable](t *testing.T, body func() R, options ...Option) []R {
	t.Helper()
	seen := map[R]bool{}
	var list []R
	result := Test(t, func(*T) {
		if r := body(); !seen[r] {
			seen[r], list = true, append(list, r)
		}
	}, options...)
	require.True(t, result.Complete)
	return list
}

func together(fs ...func()) {
	var threads []*Thread
	for _, f := range fs {
		threads = append(threads, Go(f))
	}
	for _, th := range threads {
		th.Join()
	}
}

func nothing() {}

func fence(o core.Order) func() { return func() { core.Fence(o) } }

func TestExamples(outer *testing.T) {
	t = outer
	for _, example := range []func(){ExampleTest, ExampleThread, ExampleT, ExampleOption, ExampleResult, ExampleWithCancel} {
		example()
	}
}

func messagePassing(before func(), store, load core.Order, after func()) func(*T) {
	return func(t *T) {
		var data core.Plain[int]
		var ready core.Bool
		Go(func() {
			data.Set(1)
			before()
			ready.StoreExplicit(true, store)
		})
		if ready.LoadExplicit(load) {
			after()
			require.Equal(t, 1, data.Get())
		}
	}
}

func TestMessagePassing(t *testing.T) {
	passes(t, messagePassing(nothing, core.Release, core.Acquire, nothing))
	passes(t, messagePassing(nothing, core.Release, core.Consume, nothing))
	passes(t, messagePassing(fence(core.Release), core.Relaxed, core.Relaxed, fence(core.Acquire)))
	passes(t, messagePassing(core.LightFence, core.Relaxed, core.Relaxed, core.HeavyFence))
	passes(t, messagePassing(core.HeavyFence, core.Relaxed, core.Relaxed, core.LightFence))
	fails(t, "data race", messagePassing(nothing, core.Relaxed, core.Acquire, nothing))
	fails(t, "data race", messagePassing(nothing, core.Release, core.Relaxed, nothing))
	fails(t, "data race", messagePassing(core.LightFence, core.Relaxed, core.Relaxed, core.LightFence))
	fails(t, "data race", messagePassing(core.LightFence, core.Relaxed, core.Acquire, fence(core.SeqCst)))
	fails(t, "data race", messagePassing(fence(core.SeqCst), core.Release, core.Relaxed, core.LightFence))
}

func storeBuffering(store, load core.Order, left, right func()) func(*T) {
	return func(t *T) {
		var x, y core.Bool
		var sawX, sawY bool
		together(
			func() { x.StoreExplicit(true, store); left(); sawY = y.LoadExplicit(load) },
			func() { y.StoreExplicit(true, store); right(); sawX = x.LoadExplicit(load) },
		)
		if !sawX && !sawY {
			t.Fatalf("neither saw the other")
		}
	}
}

func TestStoreBuffering(t *testing.T) {
	full := fence(core.SeqCst)
	passes(t, storeBuffering(core.SeqCst, core.SeqCst, nothing, nothing))
	passes(t, storeBuffering(core.Relaxed, core.Relaxed, full, full))
	passes(t, storeBuffering(core.Relaxed, core.Relaxed, core.LightFence, core.HeavyFence))
	passes(t, storeBuffering(core.Relaxed, core.Relaxed, core.HeavyFence, full))
	fails(t, "assertion failed", storeBuffering(core.Release, core.SeqCst, nothing, nothing))
	fails(t, "assertion failed", storeBuffering(core.SeqCst, core.Acquire, nothing, nothing))
	fails(t, "assertion failed", storeBuffering(core.Relaxed, core.Relaxed, full, fence(core.AcqRel)))
	fails(t, "assertion failed", storeBuffering(core.Relaxed, core.Relaxed, core.LightFence, core.LightFence))
	fails(t, "assertion failed", storeBuffering(core.Relaxed, core.Relaxed, core.LightFence, full))
}

func TestPanicIsReportedWithItsLine(t *testing.T) {
	body := func(*T) {
		var p core.Pointer[int]
		Go(func() { p.Store(new(int)) })
		*p.Load()++
	}
	fails(t, "panic: thread 0 at modelcheck_test.go:", body)
}

func TestWeakCompareExchangeFailsAsOftenAsAllowed(t *testing.T) {
	failures := func() (n int) {
		var x core.Int32
		for expected := int32(0); !x.CompareExchangeWeak(&expected, 1, core.Relaxed, core.Relaxed); {
			n++
		}
		return n
	}
	assert.ElementsMatch(t, []int{0}, outcomes(t, failures, SpuriousFailures(0)))
	assert.ElementsMatch(t, []int{0, 1}, outcomes(t, failures))
	assert.ElementsMatch(t, []int{0, 1, 2, 3, 4}, outcomes(t, failures, SpuriousFailures(4)))
}

func TestRacyCopiesTearBetweenWords(t *testing.T) {
	type pair struct {
		small int8
		text  string
	}
	type shape struct{ small, length int }
	assert.ElementsMatch(t, []shape{{1, 1}, {1, 2}, {2, 1}, {2, 2}}, outcomes(t, func() shape {
		shared := pair{1, "a"}
		Go(func() { backend.StoreRacy(&shared, pair{2, "bb"}) })
		got := backend.LoadRacy(&shared)
		return shape{int(got.small), len(got.text)}
	}))
}

func TestObjectsMadeDuringARunSurviveCollection(t *testing.T) {
	assert.ElementsMatch(t, []int{0, 1, 2}, outcomes(t, func() int {
		var p core.Pointer[int]
		p.StoreRelaxed(new(0))
		Go(func() {
			p.StoreRelease(new(1))
			p.StoreRelease(new(2))
			runtime.GC()
		})
		return *p.LoadAcquire()
	}))
}

func TestAtomicsThatOutliveARunAreRestored(t *testing.T) {
	var n core.Int32
	n.Store(5)
	assert.Equal(t, []int32{7}, outcomes(t, func() int32 {
		together(func() { n.Add(1) }, func() { n.Add(1) })
		return n.Load()
	}))
	assert.Equal(t, int32(5), n.Load())
}

func TestOverwrittenAtomicStartsAfresh(t *testing.T) {
	passes(t, func(t *T) {
		var n core.Int32
		n.Store(1)
		n = core.Int32{}
		assert.Zero(t, n.Load())
	})
}

func TestReportSaysWhyASearchIsIncomplete(t *testing.T) {
	body := storeBuffering(core.SeqCst, core.SeqCst, nothing, nothing)
	assert.Equal(t, "modelcheck: explored 3 executions; the search is complete, with these limits:\n"+
		"- it did not look at ordinary variables, only at core.Plain (go tool modelcheck looks at both)", record(body).log)
	assert.True(t, record(body, Preemptions(50)).Complete)
	for want, option := range map[string]Option{
		"preemption bound of 0": Preemptions(0), "from seed 7": Random(5, 7), "limit of 2 runs": MaxRuns(2), "replayed": Replay("v1"),
	} {
		r := record(body, option)
		assert.Contains(t, r.log, want)
		assert.False(t, r.Complete)
	}
}

func TestACompleteSearchStatesItsLimits(t *testing.T) {
	for want, body := range map[string]func(*T){
		`the body started no thread`:                         func(*T) {},
		`the threads shared nothing`:                         func(*T) { Go(nothing).Join() },
		`spinning .* never to give up \(at spin_test.go:\d+`: spinLock(core.Release, core.Pause),
		`weak compare-exchanges fail spuriously up to a limit of 1 `: func(*T) {
			var x core.Int
			for old := 0; !x.CompareExchangeWeak(&old, 1, core.Relaxed, core.Relaxed); {
			}
		},
		`load buffering is not modelled, .* the load at modelcheck_test.go:\d+`: loadBuffering(core.Relaxed, core.Relaxed),
	} {
		r := record(body)
		assert.Regexp(t, "(?s)the search is complete, with these limits:.*\n- "+want, r.log)
		assert.True(t, r.Complete)
	}
	assert.NotContains(t, record(loadBuffering(core.Acquire, core.Release)).log, "load buffering")
}

func loadBuffering(load, store core.Order) func(*T) {
	return func(*T) {
		var x, y core.Bool
		together(
			func() { x.LoadExplicit(load); y.StoreExplicit(true, store) },
			func() { y.LoadExplicit(load); x.StoreExplicit(true, store) },
		)
	}
}

func TestMisuseIsNamed(t *testing.T) {
	assert.PanicsWithValue(t, "modelcheck.Go: not called from a Test's body or from a thread started by Go", func() { Go(nothing) })
	assert.PanicsWithValue(t, "modelcheck.Random: 0 is less than 1", func() { Random(0, 1) })
	assert.Panics(t, func() { record(func(*T) {}, Random(1, 1), Preemptions(1)) })
	assert.Contains(t, record(func(*T) {}, Replay("nonsense")).failure, "not a replay token")
	assert.Contains(t, record(func(*T) {}, Replay("v1-9.3")).failure, "does not fit")
	assert.Contains(t, record(func(*T) { record(func(*T) {}) }).failure, "cannot start inside another")
	assert.PanicsWithValue(t, "modelcheck.MaxOperations: 200001 is more than 200000", func() { MaxOperations(200_001) })

	runs := 0
	assert.Contains(t, record(func(*T) {
		var x core.Int32
		if runs++; runs > 1 {
			x.Store(2)
		}
		Go(func() { x.Store(1) })
		x.Load()
	}).failure, "did something else when run again")
}

func TestGoexitInAThreadLeavesTheCheckerUsable(t *testing.T) {
	var wg sync.WaitGroup
	wg.Go(func() {
		record(func(*T) { Go(runtime.Goexit).Join() }) // as FailNow on the outer testing.T does
		t.Error("Goexit did not reach the test's goroutine")
	})
	wg.Wait()
	passes(t, func(*T) { Go(nothing).Join() })
}
