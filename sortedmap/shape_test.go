package sortedmap

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

// A shape is what a walk of an idle map found.
type shape struct{ height, leaves, entries int }

// inspect checks every invariant of a map that no call is using. Those about the order of
// keys hold only if compare is consistent.
func inspect[K, V any](t require.TestingT, m *Map[K, V], consistent bool) (found shape) {
	tree := m.tree.Load()
	if tree == nil {
		return found
	}
	expect := func(ok bool, what string) {
		if !ok {
			require.Fail(t, "broken invariant", what)
		}
	}
	before := func(a, b *K) bool { return !consistent || a == nil || b == nil || m.keys.compare(*a, *b) < 0 }

	var walk func(n *node[K, V], lo, hi *K, depth int)
	walk = func(n *node[K, V], lo, hi *K, depth int) {
		expect(n.word.Load() == unlocked, "unlocked")
		expect(n.ownState()&retired == 0, "not retired")
		expect(!n.sparse() && !n.crowded(), "of the right size")
		expect(before(lo, hi), "a range that is not empty")
		if !n.isLeaf {
			table := n.asBranch().table.Load()
			expect(len(table.bounds) == len(table.children)-1, "a bound between each two children")
			expect(len(table.children) > 1 || table.children[0].isLeaf, "no taller than it need be")
			for i, child := range table.children {
				expect(child.parent.Load() == n.asBranch(), "the right parent")
				from, to := lo, hi
				if i > 0 {
					from = &table.bounds[i-1]
				}
				if i < len(table.bounds) {
					to = &table.bounds[i]
				}
				walk(child, from, to, depth+1)
			}
			return
		}

		l, s := n.asLeaf(), n.ownState()
		expect(found.height == 0 || found.height == depth, "all leaves at one depth")
		expect(l.first == (lo == nil) && l.last == (hi == nil), "the ends marked")
		expect(s.count() <= leafCapacity(), "a free slot")
		found = shape{depth, found.leaves + 1, found.entries + s.count()}
		var listed slotSet
		var previous *K
		for rank := range s.count() {
			slot := int(l.order(s).get(rank))
			key := l.slots[slot].key.Get()
			expect(before(previous, &key) && before(&key, hi) && (lo == nil || !consistent || !before(&key, lo)), "keys in order and in range")
			expect(l.tags.get(slot) == m.keys.tagOf(key), "the right tag")
			listed, previous = listed.with(slot), &key
		}
		expect(listed == s.live(), "an order of the live slots")
	}
	walk(&tree.root.node, nil, nil, 1)
	expect(found.entries == m.Size(), "the right Size")
	return found
}

// arrivals gives the i-th of n distinct keys, in each order that is hard on some tree.
var arrivals = map[string]func(i, n int) int{
	"rising":                   func(i, _ int) int { return i },
	"falling":                  func(i, _ int) int { return -i },
	"random":                   func(i, _ int) int { return int(int32(scramble(uint32(i)))) },
	"nearly rising":            func(i, _ int) int { return i ^ 1 },
	"rising in shuffled fours": func(i, _ int) int { return i ^ int(scramble(uint32(i/4))%4) },
	"outwards":                 func(i, _ int) int { return i * (i%2*2 - 1) },
	"inwards":                  func(i, n int) int { return (n - i) * (i%2*2 - 1) },
	"rising in 50 series":      func(i, n int) int { return i%50*n + i },
	"falling in 50 series":     func(i, n int) int { return i%50*n - i },
}

// scramble is a permutation.
func scramble(x uint32) uint32 {
	for range 3 {
		x *= 0x9e3779b1
		x ^= x >> 15
	}
	return x
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.GC() // for what the first left in pools
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

func TestAnyOrderOfKeysTakesLogarithmicTime(t *testing.T) {
	n := testenv.Scale(30_000)
	for name, arrival := range arrivals {
		comparisons, most := 0, 0
		m := NewFunc[int, int](func(a, b int) int { comparisons++; return oneIf(a > b) - oneIf(a < b) })
		for _, write := range []func(int){func(k int) { m.Store(k, k) }, m.Delete} {
			for i := range n {
				comparisons = 0
				write(arrival(i, n))
				most = max(most, comparisons)
			}
			inspect(t, m, true)
		}
		assert.LessOrEqual(t, float64(most), math.Log2(float64(n))+8, name)
	}
}

func TestBytesForTwoInts(t *testing.T) {
	const n = 30_000
	for name, arrival := range arrivals {
		before := liveHeap()
		m := New[int, int]()
		for i := range n {
			m.Store(arrival(i, n), i)
		}
		each := float64(liveHeap()-before) / n
		t.Logf("%s: %.1f bytes", name, each)
		limit := 36.0
		if name == "inwards" { // every key lands in the middle of a leaf, so no cut is a good one
			limit = 40
		}
		assert.LessOrEqual(t, each, limit, name)
		assert.Equal(t, n, inspect(t, m, true).entries, name)
	}
}

func TestBytesForTwoIntsAfterEveryKeyHasBeenReplaced(t *testing.T) {
	const n = 10_000
	before := liveHeap()
	m := New[uint32, [12]byte]() // as large as two ints of 64 bits, on any machine
	for i := range uint32(n + testenv.Scale(10*n)) {
		m.Store(scramble(i), [12]byte{})
		m.Delete(scramble(i - n))
	}
	each := float64(liveHeap()-before) / n
	t.Logf("%.1f bytes", each)
	assert.LessOrEqual(t, each, 36.0)
	assert.Equal(t, n, m.Size())
}

func TestASlidingWindowStaysSmall(t *testing.T) {
	const width = 3000
	for _, direction := range []int{1, -1} {
		m := New[int, int]()
		for i := range width + testenv.Scale(50_000) {
			m.Store(direction*i, i)
			m.Delete(direction * (i - width))
		}
		found := inspect(t, m, true)
		assert.Equal(t, width, found.entries)
		assert.LessOrEqual(t, found.leaves, width/(leafSlots-leafMinimum())+4)
	}
}

func TestTheTreeGrowsTallAndShrinksBack(t *testing.T) {
	const n = 70_000
	m := New[int, int]()
	for i := range n {
		m.Store(i, i)
	}
	require.Equal(t, 4, inspect(t, m, true).height)
	for done, i := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
		m.Delete(i)
		if left := n - done - 1; left == n/10 || left == n/100 {
			assert.LessOrEqual(t, inspect(t, m, true).leaves, left/leafMinimum()+2)
		}
	}
	assert.Equal(t, shape{height: 2, leaves: 1}, inspect(t, m, true))
}

func TestKeysWithLongSharedParts(t *testing.T) {
	padding := strings.Repeat("x", 300)
	m := New[string, int]()
	var keys []string
	for i := range 3000 {
		keys = append(keys, fmt.Sprint(padding[:i%3*150], scramble(uint32(i)), padding))
		m.Store(keys[i], i)
	}
	inspect(t, m, true)
	for i, key := range keys {
		v, _ := m.Load(key)
		require.Equal(t, i, v)
	}
	slices.Sort(keys)
	assert.Equal(t, keys, keysOf(m.All()))
}
