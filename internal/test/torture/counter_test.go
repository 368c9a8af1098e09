package torture

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/counter"
)

func init() {
	register("counter", func(d dice) error { return Counter(new(counter.Counter), d.few(), d.few(), 5000) })
}

type undrainedCounter struct{ counter.Counter }

func (c *undrainedCounter) Take() int64 { return c.Value() }

func TestCounterTortureCatchesDoubleCounting(t *testing.T) {
	assert.ErrorContains(t, Counter(new(undrainedCounter), 1, 1, 10), "10 was added")
}
