package reclaim

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAppendStopsWhenFullOrSealed(t *testing.T) {
	for _, seal := range []bool{false, true} {
		var b Batch[func() int]
		b.Init(map[bool]int{false: 2, true: 3}[seal])
		for i := range 2 {
			n, ok := b.Append(func() int { return i })
			require.True(t, ok)
			require.Equal(t, i+1, n)
		}
		if seal {
			assert.Equal(t, 2, b.Seal())
		}
		_, ok := b.Append(func() int { return 2 })
		assert.False(t, ok)
		assert.Equal(t, 0, b.At(0)())
		assert.Equal(t, 1, b.Take(1)())
		assert.Equal(t, []int{2, 2}, []int{b.Len(), b.Seal()})
	}
}

func TestEachAcceptedItemIsBelowTheSeal(t *testing.T) {
	var b Batch[*int]
	b.Init(10_000)
	var accepted [4]map[int]*int
	var group sync.WaitGroup
	for id := range accepted {
		accepted[id] = map[int]*int{}
		group.Go(func() {
			for p := new(id); ; p = new(id) {
				n, ok := b.Append(p)
				if !ok {
					return
				}
				if accepted[id][n-1] = p; n == 5000 {
					b.Seal()
				}
			}
		})
	}
	group.Wait()
	total := 0
	for _, items := range accepted {
		for i, p := range items {
			require.True(t, b.At(i) == p)
			total++
		}
	}
	assert.Equal(t, b.Len(), total)
}
