package contend

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestAFollowerPausesOnlyWhileTheOtherSideWasLatelyBusy(t *testing.T) {
	var f Follower
	f.Init(1)
	refuse := func(p Pace) (paused bool) {
		if paused = p.ShouldHangBack(&f); paused {
			p.HangBack(&f)
		}
		assert.False(t, p.ShouldHangBack(&f), "a second time in one call")
		p.Refused(&f)
		return paused
	}
	assert.False(t, refuse(Pace{}), "before the other side was ever busy")

	new(Pace).AwaitPeer(&f)
	assert.False(t, refuse(Urgent))
	for range followerCredit - 1 {
		assert.Equal(t, Possible(), refuse(Pace{}))
	}
	assert.False(t, refuse(Pace{}), "after the credit is spent")
}
