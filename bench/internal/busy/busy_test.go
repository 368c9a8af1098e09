package busy

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEveryCallOfASlowContainerStalls(t *testing.T) {
	slow := func() bool {
		time.Sleep(stall + time.Millisecond)
		return true
	}
	sample, err := stalled(func() call { return slow })(1)
	require.NoError(t, err)
	assert.Equal(t, []float64{100}, sample.Values)
}

func TestAWrongResultFailsTheRow(t *testing.T) {
	_, err := stalled(func() call { return func() bool { return false } })(1)
	assert.Equal(t, errWrongResult, err)

	_, err = flooded(func() feed { return stuckFeed{} })(2)
	assert.ErrorContains(t, err, "wrong order")
}

type stuckFeed struct{}

func (stuckFeed) force(int)    {}
func (stuckFeed) receive() int { return 1 }
