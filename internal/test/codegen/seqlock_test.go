package codegen

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// The instructions that begin and end a Store's turn lie between Pin and Unpin.
func TestSeqlockWritesWhilePinned(t *testing.T) {
	const p = "(x *seqlock.Value[[4]int], y *seqlock.Value[[500]*int]) { x.Store([4]int{}); y.Store([500]*int{}) }"
	store, stores := regexp.MustCompile(`seqlock\.\(\*Value\[go\.shape.*\)\.Store$`), 0
	for symbol, f := range compileTuned(t, p) {
		if !store.MatchString(symbol) {
			continue
		}
		stores++
		pinned, unpinned := splitByPin(f)
		assert.Len(t, pinned.matching(`^(CMP)?XCHG`), 2, symbol)
		assert.Empty(t, unpinned.matching(`XCHG`), symbol)
		assert.Empty(t, pinned.matching(`^RET|Notify`), symbol)
	}
	require.Equal(t, 2, stores)
}

// splitByPin follows each path through a seqlock's Store up to its first Unpin. It returns the
// instructions that are reached with the goroutine pinned, and those reached before that.
func splitByPin(f function) (pinned, unpinned function) {
	var follow func(from int, isPinned bool)
	follow = func(from int, isPinned bool) {
		for _, i := range f {
			if i.pc < from {
				continue
			}
			reached := &unpinned
			if isPinned {
				reached = &pinned
			}
			if slices.Contains(*reached, i) {
				return
			}
			*reached = append(*reached, i)
			if pc, ok := i.target(); ok {
				follow(pc, isPinned)
			}
			switch {
			case i.op == "JMP" || i.op == "RET" || strings.Contains(i.args, "procUnpin"):
				return
			case strings.Contains(i.args, "procPin") || strings.Contains(i.args, "awaitTurn"):
				isPinned = true
			}
		}
	}
	follow(0, false)
	return pinned, unpinned
}

// Writers pay for the order with sync/atomic, so that readers need no instruction for it.
func TestOnlyWritersPayForSequentialConsistency(t *testing.T) {
	const (
		loads = "(x *seqlock.Value[[4]int], v *rcu.Value[int]) int { w, _ := x.TryLoad(); return w[0] + *v.Load() }"
		store = "(v *rcu.Value[int], p *int) { v.Store(p) }"
	)
	code := compileTuned(t, loads, store)
	assert.Empty(t, code[loads].matching(`LOCK|XCHG|FENCE|CALL.*(fenceline|atomic)`))
	assert.NotEmpty(t, code[store].matching(`XCHG|CALL sync/atomic\.StorePointer`))
}
