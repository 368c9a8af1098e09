package contend

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/internal/backend"
)

func TestAFollowerPausesOnlyWhileTheOtherSideWasLatelyBusy(t *testing.T) {
	var f Follower
	f.SawIdle()
	assert.False(t, f.HangBack(1), "before the other side was ever busy")

	f.SawBusy()
	for range followerCredit {
		assert.Equal(t, backend.CanSpin(), f.HangBack(1))
		f.SawIdle()
	}
	assert.False(t, f.HangBack(1), "after the credit is spent")
}
