// Package library tests the models of the standard library, and correct programs that must not fail.
package library

import (
	"context"
	"errors"
	"math/rand"
	randv2 "math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTimers(t *testing.T) {
	start := time.Now()
	timer, ticker := time.NewTimer(time.Hour), time.NewTicker(time.Minute)
	time.Sleep(time.Hour)
	assert.True(t, timer.Reset(time.Second), "its value had not been received")
	assert.Equal(t, time.Minute, (<-ticker.C).Sub(start))
	assert.Equal(t, time.Hour+time.Second, (<-timer.C).Sub(start))
	assert.Equal(t, 61*time.Minute, (<-ticker.C).Sub(start))
	assert.True(t, time.AfterFunc(time.Second, t.Fail).Stop())
	time.AfterFunc(time.Second, t.Fail) // nobody is left to see it
}

func TestTimersAtOneInstant(t *testing.T) { // want assertion failed: .*the second
	a, b := time.After(time.Second), time.After(time.Second)
	select {
	case <-a:
	case <-b:
		t.Error("the second")
	}
}

func TestWaitersAreServedInOrder(t *testing.T) {
	c := make(chan int)
	for i := range 3 {
		go func() { c <- i }()
		time.Sleep(time.Millisecond)
	}
	assert.Equal(t, []int{0, 1, 2}, []int{<-c, <-c, <-c})
}

func TestNothingIsStaleAfterASleep(t *testing.T) {
	var flag atomic.Bool
	go flag.Store(true)
	time.Sleep(time.Second)
	assert.True(t, flag.Load())
}

func TestTimeoutIsNotEarly(t *testing.T) {
	done := make(chan struct{})
	go close(done)
	select {
	case <-done:
	case <-time.After(time.Second):
		t.Error("timed out")
	}
}

type wrapped struct {
	context.Context
	done chan struct{}
}

func (w wrapped) Done() <-chan struct{} { return w.done }
func (w wrapped) Err() error            { return os.ErrClosed }

func TestContexts(t *testing.T) {
	why := errors.New("why")
	parent, cancel := context.WithCancelCause(t.Context())
	child, stop := context.WithTimeout(context.WithValue(parent, why, 1), time.Hour)
	defer stop()
	called := make(chan struct{})
	context.AfterFunc(child, func() { close(called) })
	go cancel(why)
	<-called
	assert.Equal(t, []any{context.Canceled, why, 1}, []any{child.Err(), context.Cause(child), child.Value(why)})
	assert.NoError(t, context.Cause(context.WithoutCancel(child)))

	short, stop := context.WithTimeout(t.Context(), time.Second)
	defer stop()
	<-short.Done()
	assert.Equal(t, context.DeadlineExceeded, short.Err())

	custom := wrapped{t.Context(), make(chan struct{})}
	below, stop := context.WithCancel(custom)
	defer stop()
	close(custom.done)
	<-below.Done()
	assert.Equal(t, os.ErrClosed, below.Err())
}

func TestSyncMap(t *testing.T) {
	var m sync.Map
	data := 0
	go func() { data = 1; m.Store("a", 1) }()
	m.Range(func(key, _ any) bool { return assert.Equal(t, 1, data) })
	synctest.Wait()
	assert.True(t, m.CompareAndSwap("a", 1, 2))
	assert.False(t, m.CompareAndDelete("a", 1))
	old, _ := m.Swap("a", 3)
	assert.Equal(t, 2, old)
	m.Clear()
	_, found := m.LoadAndDelete("a")
	assert.False(t, found)
}

func TestSyncMapRangeMeetsStores(t *testing.T) { // want assertion failed: .*saw only b
	var m sync.Map
	go m.Store("a", 1)
	go m.Store("b", 1)
	seen := ""
	m.Range(func(key, _ any) bool { seen += key.(string); return true })
	if seen == "b" {
		t.Error("saw only b")
	}
}

var (
	table     = sync.OnceValue(func() map[int]int { return map[int]int{1: 2} })
	semaphore = make(chan struct{}, 1)
	reset     int
	restored  = "usual"
	hits      atomic.Int32
)

func TestHarmlessGlobals(t *testing.T) {
	reset = 0
	old := restored
	restored = "changed"
	t.Cleanup(func() { restored = old })
	var wg sync.WaitGroup
	for range 2 {
		wg.Go(func() {
			hits.Add(1)
			semaphore <- struct{}{}
			reset += table()[1]
			<-semaphore
		})
	}
	wg.Wait()
	assert.Equal(t, []int{4, 2}, []int{reset, int(hits.Load())})
}

var counter int

func TestRaceOnAGlobal(*testing.T) { // want data race: .* of counter at
	go func() { counter++ }()
	counter++
}

func TestNeighbouringFields(*testing.T) {
	var s struct {
		a, b bool
		c    [2]byte
	}
	go func() { s.a, s.c[0] = true, 1 }()
	s.b, s.c[1] = true, 1
}

func TestMapWriteFollowsItsValue(*testing.T) {
	m, c := map[int]int{}, make(chan int)
	go func() { m[0] = 1; c <- 1 }()
	m[1] = <-c
}

func TestPointerKeys(t *testing.T) {
	subscribers := map[chan int]bool{}
	for range 3 {
		c := make(chan int)
		subscribers[c] = true
		go func() { <-c }()
	}
	for c := range subscribers {
		c <- 1
	}
}

func TestRandomNumbers(t *testing.T) { // want complete, with these limits:\s+- random numbers were made repeatable
	var n atomic.Int32
	for range 2 {
		go func() {
			for range rand.Intn(3) + randv2.N(3) {
				n.Add(1)
			}
		}()
	}
}

func TestPollingUnderALock(*testing.T) {
	var mu sync.Mutex
	done := false
	go func() { mu.Lock(); done = true; mu.Unlock() }()
	for seen := false; !seen; {
		mu.Lock()
		seen = done
		mu.Unlock()
	}
}

func TestPollingWithSleep(t *testing.T) {
	var done atomic.Bool
	time.AfterFunc(time.Second, func() { done.Store(true) })
	for !done.Load() {
		time.Sleep(10 * time.Millisecond)
	}
	require.Eventually(t, done.Load, time.Second, time.Millisecond)
}

func TestPollingWithGosched(*testing.T) {
	var done atomic.Bool
	go done.Store(true)
	for !done.Load() {
		runtime.Gosched()
	}
}

func TestPollingAChannel(*testing.T) {
	for timeout := time.After(time.Second); ; {
		select {
		case <-timeout:
			return
		default:
		}
	}
}

func TestPollingWithADeadline(t *testing.T) {
	var done atomic.Bool
	go done.Store(true)
	for deadline := time.Now().Add(time.Second); !done.Load(); runtime.Gosched() {
		if time.Now().After(deadline) {
			t.Fatal("gave up")
		}
	}
}

func TestPollingTheClock(t *testing.T) {
	start := time.Now()
	for time.Since(start) < 50*time.Millisecond {
	}
	assert.Less(t, time.Since(start), 60*time.Millisecond)
}

func TestDeadlineOfAPollPasses(t *testing.T) { // want assertion failed: .*gave up
	for done, deadline := new(atomic.Bool), time.Now().Add(time.Second); !done.Load(); runtime.Gosched() {
		if time.Now().After(deadline) {
			t.Fatal("gave up")
		}
	}
}

func TestSpinThatNeverEnds(*testing.T) { // want livelock
	for done := new(atomic.Bool); !done.Load(); {
		runtime.Gosched()
	}
}

func TestWorkerThatRecovers(t *testing.T) { // want assertion failed: .*stop here
	var n atomic.Int32
	attempt := func() (ok bool) {
		defer func() { recover() }()
		return n.Add(1) > 0
	}
	go func() {
		for !attempt() {
		}
	}()
	if n.Add(1) == 1 {
		t.Fatal("stop here")
	}
}

func TestTheTestsOwnMethods(t *testing.T) {
	var order []string
	t.Cleanup(func() {
		assert.Equal(t, []string{"returned", "TestTheTestsOwnMethods/a_b#01"}, order)
		assert.Error(t, t.Context().Err())
	})
	t.Run("a b", func(t *testing.T) {
		t.Setenv("MODELCHECK_EXAMPLE", t.TempDir())
		assert.DirExists(t, os.Getenv("MODELCHECK_EXAMPLE"))
		t.Skip()
		t.Fail()
	})
	assert.Empty(t, os.Getenv("MODELCHECK_EXAMPLE"))
	t.Run("a b", func(t *testing.T) {
		t.Parallel()
		order = append(order, t.Name())
	})
	order = append(order, "returned")
}

func TestSkip(t *testing.T) { t.Skip("not today") } // want SKIP.*\s+not today

func TestTestify(t *testing.T) { // want (?s)assertion failed: goroutine 1 at library_test.go:\d+: TestTestify/inner:.*Not equal.*-replay
	t.Run("inner", func(t *testing.T) {
		var n atomic.Int32
		go n.Store(1)
		require.Equal(t, int32(0), n.Load())
	})
}

func TestSynctest(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		done := false
		go func() { done = true }()
		synctest.Wait()
		assert.True(t, done)
	})
}

func TestManyGoroutines(t *testing.T) { // want incomplete: it could not end within its budget.*random schedules
	var mu sync.Mutex
	var wg sync.WaitGroup
	total := 0
	for range 100 {
		wg.Go(func() { mu.Lock(); total++; mu.Unlock() })
	}
	wg.Wait()
	assert.Equal(t, 100, total)
}

func TestBugAmongManyGoroutines(t *testing.T) { // want assertion failed
	var total atomic.Int32
	var wg sync.WaitGroup
	for range 100 {
		wg.Go(func() { total.Store(total.Load() + 1) })
	}
	wg.Wait()
	assert.EqualValues(t, 100, total.Load())
}

func TestManySubtests(t *testing.T) { // want (?s)incomplete.*PASS: TestManySubtests/case#11 [^\n]*\s+explored 6 executions; the search is complete
	for range 12 {
		t.Run("case", func(*testing.T) {
			var n atomic.Int32
			for range 3 {
				go n.Add(1)
			}
		})
	}
}

func TestReflection(t *testing.T) {
	c := make(chan error, 1)
	v := reflect.ValueOf(c)
	assert.True(t, v.TrySend(reflect.ValueOf(os.ErrClosed)))
	assert.Len(t, c, 1)
	chosen, got, ok := reflect.Select([]reflect.SelectCase{{Dir: reflect.SelectDefault}, {Dir: reflect.SelectRecv}, {Dir: reflect.SelectRecv, Chan: v}})
	assert.Equal(t, []any{2, reflect.Interface, os.ErrClosed, true}, []any{chosen, got.Kind(), got.Interface(), ok})
	go v.Close()
	got, ok = v.Recv()
	assert.True(t, got.IsNil() && !ok)
}

func TestTOfNoTest(t *testing.T) {
	for _, mock := range []*testing.T{new(testing.T), {}} {
		assert.False(t, assert.True(mock, false))
		assert.True(t, mock.Failed())
	}
}

func TestRealSleepsAreLong(t *testing.T) { // want complete, with these limits:\s+- each sleep was made to last
	expiry := time.Now().Add(time.Second)
	time.Sleep(time.Second)
	assert.True(t, time.Now().After(expiry))
}

func TestSleepingLeak(*testing.T) {
	result := make(chan int, 1)
	go func() { time.Sleep(time.Hour); result <- 1 }()
}
