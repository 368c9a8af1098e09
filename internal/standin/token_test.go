//go:build !modelcheck

package standin

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// tokens returns those of n goroutines that are all alive at once.
func tokens(n int) []Token {
	all := make([]Token, n)
	var started, ended sync.WaitGroup
	started.Add(n)
	for i := range all {
		ended.Go(func() {
			growStack(i) // or it would grow while waiting, and pass its first stack on
			all[i] = Here()
			started.Done()
			started.Wait()
		})
	}
	ended.Wait()
	return all
}

//go:noinline
func growStack(i int) byte {
	var frame [4096]byte
	frame[i]++
	return frame[i/2]
}

func TestGoroutinesSpreadOverTheSlots(t *testing.T) {
	for _, n := range []int{1, 3, 8} {
		used := map[int]bool{}
		for _, token := range tokens(500) {
			i := token.Index(n)
			require.True(t, 0 <= i && i < n)
			used[i] = true
		}
		assert.Len(t, used, n)
	}
}

// Among these pairs are some that share a salt.
func TestGoroutinesThatCollideMoveApart(t *testing.T) {
	all := tokens(200)
	for i, a := range all {
		for _, b := range all[:i] {
			for moves := 0; a != b && a.Index(4) == b.Index(4); moves++ {
				require.Less(t, moves, 1000, "%#x and %#x stay together", a, b)
				a.Move()
			}
		}
	}
}
