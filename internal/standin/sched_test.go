package standin

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestYieldUntilEndsWhenDone(t *testing.T) {
	calls := 0
	YieldUntil(func() bool { calls++; return calls == 3 }, time.Hour)
	assert.Equal(t, 3, calls)
}

func TestYieldUntilGivesUpEvenIfTheClockStandsStill(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		calls := 0
		YieldUntil(func() bool { calls++; return false }, time.Microsecond)
		assert.Equal(t, 11, calls)
	})
}
