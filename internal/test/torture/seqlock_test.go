package torture

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/seqlock"
)

func init() {
	register("seqlock", func(d dice) error { return Seqlock(new(seqlock.Value[Record]), d.few(), d.few(), 1000) })
}

type tearingRegister struct{ seqlock.Value[Record] }

func (x *tearingRegister) Load() Record {
	r := x.Value.Load()
	r.Words[5]++
	return r
}

func TestSeqlockTortureCatchesTearing(t *testing.T) {
	assert.ErrorContains(t, Seqlock(new(tearingRegister), 1, 1, 10), "torn record")
}
