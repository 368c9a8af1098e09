package standin

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestSleepUntilEndsWhenDone(t *testing.T) {
	calls := 0
	SleepUntil(func() bool { calls++; return calls == 3 }, time.Hour)
	assert.Equal(t, 3, calls)
}

func TestSleepUntilGivesUpAtTheLimit(t *testing.T) {
	calls, start := 0, time.Now()
	SleepUntil(func() bool { calls++; return false }, 2*time.Millisecond)
	assert.GreaterOrEqual(t, time.Since(start), 2*time.Millisecond)
	assert.LessOrEqual(t, calls, 4, "it sleeps between the calls")
}

func TestAPollerSoonSleeps(t *testing.T) {
	synctest.Test(t, func(t *testing.T) { // only sleeping moves this clock
		var p Poller
		start := time.Now()
		for range 10 {
			p.Wait(t.Context())
		}
		assert.Positive(t, time.Since(start))
		for range 10 {
			p.Wait(t.Context())
		}
		start = time.Now()
		p.Wait(t.Context())
		assert.Equal(t, longestSleep, time.Since(start))
	})
}

func TestSleepUntilGivesUpEvenIfTheClockStandsStill(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		calls := 0
		SleepUntil(func() bool { calls++; return false }, time.Microsecond)
		assert.Equal(t, 11, calls)
	})
}
