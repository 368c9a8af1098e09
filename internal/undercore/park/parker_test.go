package park

import (
	"context"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestUnparkMayComeFirst(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p parker
		p.unpark()
		p.park()

		returned := false
		go func() { p.park(); returned = true }()
		synctest.Wait()
		require.False(t, returned, "one unpark ended two parks")
		p.unpark()
		synctest.Wait()
		require.True(t, returned)
	})
}

// headerOf waits for the goroutine that runs the named function to block, and returns the
// first line of its dump.
func headerOf(function string) string {
	dump := make([]byte, 1<<20)
	for ; ; runtime.Gosched() {
		for goroutine := range strings.SplitSeq(string(dump[:runtime.Stack(dump, true)]), "\n\n") {
			header, _, _ := strings.Cut(goroutine, "\n")
			if strings.Contains(goroutine, function) && !strings.Contains(header, "[runn") {
				return header
			}
		}
	}
}

// These check the wait reasons, which the runtime may renumber in any release.
func TestAParkIsDurableAndReadsAsACondWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p parker
		go p.park()
		time.Sleep(time.Hour) // the bubble's clock moves only while the park is durable
		assert.Contains(t, headerOf("(*parker).park("), "[sync.Cond.Wait (durable)")
		p.unpark()
	})
}

func TestASleepIsDurableJustWhenASelectOnItsContextIs(t *testing.T) {
	outside := t.Context()
	var watched signal
	sleepOften(outside, &watched)
	synctest.Test(t, func(t *testing.T) {
		check := func(ctx context.Context, s *signal, want string) {
			for range longLived + 2 {
				s.Prepare(ctx)
				go s.Sleep()
				assert.Regexp(t, want, headerOf("(*signal).Sleep"))
				s.Wake()
				synctest.Wait()
			}
		}
		check(t.Context(), new(signal), `\[select \(durable\)`)
		check(outside, new(signal), `\[select,`)
		check(outside, &watched, `\[(semacquire|chan receive),`)
	})
}

func sleepOften(ctx context.Context, s *signal) {
	for range longLived + 1 {
		s.Prepare(ctx)
		s.Wake()
		s.Sleep()
	}
}

func TestOnlyAStandardContextIsWatched(t *testing.T) {
	var s signal
	sleepOften(context.WithValue(t.Context(), t, nil), &s)
	assert.NotNil(t, s.parker, "package context no longer finds its parents with Value")

	sleepOften(ownDone{t.Context(), make(chan struct{})}, &s)
	assert.Nil(t, s.parker)
}

type ownDone struct {
	context.Context
	done chan struct{}
}

func (c ownDone) Done() <-chan struct{} { return c.done }

func TestAContextForgetsASignalThatIsGarbage(t *testing.T) {
	s := new(signal)
	sleepOften(t.Context(), s)
	registered := s.watch.registration
	runtime.GC()
	require.NotNil(t, registered.Value())
	runtime.KeepAlive(s)
	for registered.Value() != nil { // until the cleanup has run
		runtime.GC()
	}
}

func TestASignalForgetsAContextThatItHasLeftOrThatHasEnded(t *testing.T) {
	var s signal
	sleepOften(t.Context(), &s)
	first := s.watch.registration

	value := new([64]byte)
	held := weak.Make(value)
	ctx, cancel := context.WithCancel(context.WithValue(t.Context(), t, value))
	sleepOften(ctx, &s)
	runtime.GC()
	assert.Nil(t, first.Value())

	cancel()
	assert.False(t, s.Sleep())
	for held.Value() != nil { // until the context's goroutine has ended
		runtime.GC()
	}
	runtime.KeepAlive(&s)
}
