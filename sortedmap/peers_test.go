package sortedmap

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

// Each of these is a bug that another concurrent sorted map has shipped.

// The Store is interrupted after it has chosen its leaf, and the deletes merge that away.
func TestAStoreIsNotLostBesideDeletes(t *testing.T) {
	var meanwhile func()
	m := NewFunc[int, int](func(a, b int) int {
		if f := meanwhile; f != nil {
			meanwhile = nil
			f()
		}
		return cmp.Compare(a, b)
	})
	for key := range 100 {
		m.Store(key, key)
	}
	meanwhile = func() {
		for key := range 100 {
			m.Delete(key)
		}
	}
	m.Store(50, -1)
	assert.Equal(t, []int{50}, keysOf(m.All()))
}

func TestAKeyIsPresentThroughoutItsOverwrite(t *testing.T) {
	m := New[int, string]()
	m.Store(0, text(0))
	var done atomic.Bool
	var wg sync.WaitGroup
	defer wg.Wait()
	wg.Go(func() {
		defer done.Store(true)
		for i := range testenv.Scale(50_000) {
			m.Store(0, text(i))
		}
	})
	for last := false; !last; runtime.Gosched() { // wasm preempts nothing
		last = done.Load()
		_, loaded := m.Load(0)
		if _, _, found := m.Min(); !loaded || !found {
			require.Fail(t, "the key was absent")
		}
	}
}

func TestAScanMissesNothingWhileKeysAreRemoved(t *testing.T) {
	const n = 5000
	for _, direction := range []int{rising, falling} {
		m := New[int, int]()
		for key := range n {
			m.Store(key, key)
		}
		scan, seen := m.All(), 0
		if direction == falling {
			scan = m.Backward()
		}
		for key := range scan { // would deadlock if the scan held a lock
			m.Delete(key)
			m.Delete(key + direction)
			seen++
		}
		assert.Equal(t, n/2, seen)
		assert.Zero(t, inspect(t, m, true).entries)
	}
}

func TestAScanMayStartBeyondEitherEnd(t *testing.T) {
	m := New[int, int]()
	assert.Empty(t, keysOf(m.From(0)))
	for key := range 100 {
		m.Store(key, key)
	}
	from := m.From(-5)
	assert.Len(t, keysOf(from), 100)
	assert.Len(t, keysOf(from), 100, "a second time")
	assert.Len(t, keysOf(m.BackwardFrom(500)), 100)
	assert.Len(t, keysOf(m.Between(-5, 500)), 100)
	assert.Empty(t, keysOf(m.From(100)))
	assert.Empty(t, keysOf(m.BackwardFrom(-1)))
	assert.Empty(t, keysOf(m.Between(70, 70)))
	assert.Empty(t, keysOf(m.Between(70, 10)))
}

func TestTheVersionWrapsAround(t *testing.T) {
	m := New[int, int]()
	m.Store(0, 0)
	l := m.tree.Load().firstLeaf()
	l.state.Add(uint64(1<<31-4) * uint64(oneVersion))
	for key := range 8 {
		m.Store(-key, 0)
	}
	assert.Less(t, l.ownState()/oneVersion, state(8))
	assert.Equal(t, 8, inspect(t, m, true).entries)
}
