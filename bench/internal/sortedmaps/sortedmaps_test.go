package sortedmaps

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// A muddled map gives every tenth key the wrong value.
type muddled struct{ table[int64] }

func (m muddled) Append(k, v int64) { m.Store(k, v) }

func (m muddled) Store(k, v int64) {
	if k%10 == 0 {
		v++
	}
	m.table.Store(k, v)
}

func TestABrokenMapFailsEveryJob(t *testing.T) {
	broken := func() table[int64] { return muddled{ints.lineup[0].new()} }
	for _, j := range []job[int64]{ints.loads(0), ints.loads(10), ints.churn(), ints.scans(), ints.fill(), ints.window()} {
		_, err := j.prepare(broken, small, goroutines)(small)
		assert.ErrorContains(t, err, "wrong", j.name)
	}
}
