//go:build modelcheck

package hazard_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/hazard"
	"github.com/fenceline-go/fenceline/modelcheck"
)

// walkBeside looks for the last node of the list 2, 1, 0 while a writer removes the others.
// Reclaiming writes to a node, so a reader that still has it is a data race.
func walkBeside(remove func(l *list, value int), order ...int) func(*modelcheck.T) {
	return func(t *modelcheck.T) {
		l := &list{domain: hazard.NewDomain(func(n *node) { n.value.Set(-1) })}
		for value := range 3 {
			l.Push(value)
		}
		modelcheck.Go(func() {
			for _, value := range order {
				remove(l, value)
			}
			l.domain.Reclaim()
		})
		if !l.Contains(0) {
			t.Fatalf("the walk missed a node that was never removed")
		}
	}
}

func TestTheExampleWalkIsSafe(t *testing.T) {
	assert.True(t, modelcheck.Test(t, walkBeside((*list).Remove, 2, 1)).Complete)
	assert.True(t, modelcheck.Test(t, walkBeside((*list).Remove, 1, 2)).Complete)
}

func TestAWalkIsUnsafeIfRemovedNodesKeepTheirLinks(t *testing.T) {
	pop := func(l *list, _ int) { l.domain.Retire(l.head.Swap(l.head.Load().next.Load())) }
	assert.Contains(t, modelcheck.MustFail(t, walkBeside(pop, 2, 1)), "data race")
}
