package blocking

import (
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
)

// A lateQueue gets an item and is closed just after the first Take has found it empty. That
// takes more preemptions than the proofs can afford.
type lateQueue struct {
	Queue[int]
	takes int
}

func (q *lateQueue) Ready(Side) bool { return false }
func (q *lateQueue) Closed() bool    { return q.takes > 0 }

func (q *lateQueue) Take(dst *[1]int) Attempt {
	if q.takes++; q.takes != 2 {
		return Unable
	}
	dst[0] = 7
	return Moved
}

func TestAParkedDequeueGetsTheItemThatCameJustBeforeClose(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var ws Waiters[int]
		q := new(lateQueue)
		go func() {
			synctest.Wait()
			ws.Serve(q)
		}()
		v, err := ws.AwaitItem(t.Context(), q)
		assert.NoError(t, err)
		assert.Equal(t, 7, v)
	})
}
