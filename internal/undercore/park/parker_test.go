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

// These check the wait reason, which the runtime may renumber in any release.
func TestAParkIsDurableAndReadsAsACondWait(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var p parker
		go p.park()
		time.Sleep(time.Hour) // the bubble's clock moves only while the park is durable

		dump := make([]byte, 1<<20)
		var headers []string
		for goroutine := range strings.SplitSeq(string(dump[:runtime.Stack(dump, true)]), "\n\n") {
			if strings.Contains(goroutine, "(*parker).park(") {
				headers = append(headers, strings.Split(goroutine, "\n")[0])
			}
		}
		require.Len(t, headers, 1)
		assert.Contains(t, headers[0], "[sync.Cond.Wait (durable)")
		p.unpark()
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
