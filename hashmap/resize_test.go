package hashmap

import (
	"maps"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

// longChain is a number of groups that a bucket reaches only if hashing has failed.
const longChain = 7

func TestSizeHint(t *testing.T) {
	for _, hint := range []int{math.MinInt, -1, 0} {
		assert.Equal(t, fewestBuckets == 1, New[int, int](hint).root.table.Load() == nil)
	}
	for _, l := range []layout{new(entriesOf[int, int]).layout(), new(entriesOf[large, large]).layout()} {
		assert.InDelta(t, 0.75*maxHintBytes, float64(l.bucketsForHint(math.MaxInt))*float64(l.bucketSize), 0.25*maxHintBytes)
	}

	for _, hint := range []int{1, 6, 7, 768, 769, 7000} {
		m := New[int, int](hint)
		first := m.root.table.Load()
		for i := range hint {
			m.Store(i, i)
		}
		for i := range hint {
			m.Delete(i)
		}
		assert.Same(t, first, m.root.table.Load(), "resized with a hint of %d", hint)
		m.Clear()
		assert.Equal(t, first.buckets(), m.root.table.Load().buckets())
	}
}

func TestGrowsAndShrinksAPartAtATime(t *testing.T) {
	n := max(testenv.Scale(200_000), 14_000)
	var m Map[int, int]
	m.Store(0, 0)
	unfinished := 0
	write := func(call func()) {
		table := m.root.table.Load()
		before := table.finished.Load()
		call()
		if table.finished.Load() > before+1 {
			t.Fatal("one write moved more than one part")
		}
		if m.root.table.Load().next.Load() != nil {
			unfinished++
		}
	}
	for i := range n {
		write(func() { m.Store(i, i) })
	}
	assert.Less(t, checkStructure(t, &m), longChain)
	assert.InDelta(t, 4.5, float64(n)/float64(m.root.table.Load().buckets()), 1.6)
	assert.Positive(t, unfinished)
	for i := range n {
		write(func() { m.Delete(i) })
	}
	assert.LessOrEqual(t, m.root.table.Load().buckets(), 2*shrinkFloor())
	requireContents(t, nil, &m)
}

func TestKeysThatDifferOnlyInTheirHighBitsSpreadOut(t *testing.T) {
	var m Map[uint64, int]
	for i := range uint64(1 << 12) {
		m.Store(i<<52, 0)
	}
	assert.Less(t, checkStructure(t, &m), longChain)
	assert.EqualValues(t, 1024, m.root.table.Load().buckets())
}

func TestASlidingWindowStaysSmall(t *testing.T) {
	const window = 1000
	m := filled(window)
	table := m.root.table.Load()
	for i := range testenv.Scale(200_000) {
		m.Store(window+i, 0)
		m.Delete(i)
	}
	assert.Same(t, table, m.root.table.Load())
	assert.Less(t, checkStructure(t, m), longChain)
}

func TestEvictingTheFirstKeyOfARangeKeepsBucketsShort(t *testing.T) {
	m := filled(200)
	for i := range testenv.Scale(100_000) {
		for key := range m.All() {
			m.Delete(key)
			break
		}
		m.Store(200+i, 0)
	}
	assert.Less(t, checkStructure(t, m), longChain)
}

// That is what keeps the buckets of the test above short.
func TestARangeStartsAtALongBucketIfOneIsNear(t *testing.T) {
	m := New[int, int](40)
	table := m.root.table.Load()
	for key := 0; m.Size() <= groupSlots; key++ {
		if table.index(hashOf(table, key)) == 5 {
			m.Store(key, 0)
		}
	}
	there := 0
	for range 1000 {
		if table.index(table.startOfWalk()) == 5 {
			there++
		}
	}
	assert.Greater(t, there, 300, "of %d buckets", table.buckets()) // at least half are expected
}

func TestATinyTableWithABusyKeySpreadsOut(t *testing.T) {
	for keys, want := range map[int]uint{1: fewestBuckets, 2: shrinkFloor()} {
		var m Map[int, string]
		for i := range 2*busyVersions + keys {
			m.Store(i%keys, "")
		}
		assert.Equal(t, want, m.root.table.Load().buckets())
	}
}

func TestDeletingInTheOrderOfARangeKeepsBucketsShort(t *testing.T) {
	m := filled(5000)
	m.DeleteMatching(func(int, int) (bool, bool) { return true, m.Size() == 100 })
	assert.Less(t, checkStructure(t, m), longChain)
}

func TestRangeVisitsLastingKeysOnceAcrossResizes(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lasting, passing := rapid.IntRange(1, 20).Draw(t, "lasting"), 0
		m := filled(lasting)
		setPassing := func() {
			want := rapid.SampledFrom([]int{0, 50, testenv.Scale(1000) + 100}).Draw(t, "passing")
			for ; passing < want; passing++ {
				m.Store(lasting+passing, 0)
			}
			for ; passing > want; passing-- {
				m.Delete(lasting + passing - 1)
			}
		}
		setPassing()
		visited, found := map[int]bool{}, 0
		for key := range m.All() {
			require.False(t, visited[key], "key %d came twice", key)
			if visited[key] = true; key < lasting {
				found++
				setPassing()
			}
		}
		require.Equal(t, lasting, found)
	})
}

func TestCallsDuringAnUnfinishedResize(t *testing.T) {
	for _, grow := range []bool{true, false} {
		m := filled(13_000)
		want, table := maps.Collect(m.All()), m.root.table.Load()
		m.root.resize(table, map[bool]uint{true: 2 * table.buckets(), false: table.buckets() / 2}[grow])
		require.Same(t, table, m.root.table.Load())
		requireContents(t, want, m)
		for key := 0; m.root.table.Load() == table; key++ {
			m.Delete(key)
			delete(want, key)
		}
		checkStructure(t, m)
		requireContents(t, want, m)
	}
}

func TestRangeEndsSoonAfterAClear(t *testing.T) {
	m, visits := filled(1000), 0
	for range m.All() {
		visits++
		m.Clear()
		m.Store(-1, 0)
	}
	assert.Less(t, visits, longChain*groupSlots)
}
