package torture

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/stack"
)

func init() {
	register("stack", func(d dice) error { return Stack(new(stack.Stack[*Item]), d.few(), 5000) })
}

type stickyStack struct{ stack.Stack[*Item] }

func (s *stickyStack) Pop() (*Item, bool) { return s.Peek() }

func TestStackTortureCatchesDuplicates(t *testing.T) {
	assert.ErrorContains(t, Stack(new(stickyStack), 1, 10), "came out twice")
}
