package mpmc

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

func TestAFollowerPausesOnlyWhileTheOtherSideWasLatelyBusy(t *testing.T) {
	contend.CountProcessors()
	var f follower
	f.init(1)
	refuse := func() (paused bool) {
		var p pace
		if paused = p.shouldHangBack(&f); paused {
			p.hangBack(&f)
		}
		assert.False(t, p.shouldHangBack(&f), "a second time in one call")
		f.refused()
		return paused
	}
	assert.False(t, refuse(), "before the other side was ever busy")

	new(pace).awaitPeer(&f)
	for range followerCredit {
		assert.Equal(t, contend.Possible(), refuse())
	}
	assert.False(t, refuse(), "after the credit is spent")
}

func TestAnEvictionGivesWayOnceToAConsumerThatLost(t *testing.T) {
	contend.CountProcessors()
	var e evictors
	e.lostAt(free)
	assert.False(t, e.giveWay(), "to a producer")
	e.lostAt(filled)
	assert.Equal(t, contend.Possible(), e.giveWay())
	assert.False(t, e.giveWay(), "a second time")
}
