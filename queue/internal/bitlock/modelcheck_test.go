//go:build modelcheck

package bitlock

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/modelcheck"
)

// In the queues' proofs, taking the lock is one step that waits for its turn. These tests
// show that trying until it succeeds gives the same.

func counting(unlock func(*Word, uint32)) func(*modelcheck.T) {
	return func(t *modelcheck.T) {
		var word Word
		var counted core.Plain[int]
		count := func() {
			word.lockSlowly(0)
			counted.Set(counted.Get() + 1)
			unlock(&word, 0)
		}
		other := modelcheck.Go(count)
		count()
		count()
		other.Join()
		if counted.Get() != 3 {
			t.Fatalf("the lock let two threads in")
		}
	}
}

func TestTheLockExcludes(t *testing.T) {
	assert.True(t, modelcheck.Test(t, counting((*Word).Unlock)).Complete)
	assert.Contains(t, modelcheck.MustFail(t, counting((*Word).StoreRelaxed)), "data race")
}

// One thread raises a flag with the lock and then looks for a change, as a call does
// before it parks. The other does the reverse.
func joining(lock func(*Word, uint32)) func(*modelcheck.T) {
	return func(t *modelcheck.T) {
		const waiting = 1
		var word Word
		var changed core.Bool
		var overlooked bool
		changer := modelcheck.Go(func() {
			changed.Store(true)
			overlooked = word.Load()&waiting == 0
		})
		lock(&word, waiting)
		missed := !changed.Load()
		word.Unlock(waiting)
		if changer.Join(); missed && overlooked {
			t.Fatalf("each thread missed the other's write")
		}
	}
}

func TestAFlagGoesUpBeforeTheHolderLooks(t *testing.T) {
	assert.True(t, modelcheck.Test(t, joining((*Word).lockSlowly)).Complete)
	weakLock := func(w *Word, raise uint32) { w.Exchange(Locked|raise, core.AcqRel) }
	assert.Contains(t, modelcheck.MustFail(t, joining(weakLock)), "each thread missed")
}
