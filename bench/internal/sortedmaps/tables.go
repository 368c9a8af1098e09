package sortedmaps

import (
	"cmp"
	"fmt"
	"strings"
	"sync"

	"github.com/bytedance/gopkg/collection/skipmap"
	"github.com/tidwall/btree"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/sortedmap"
)

// A table is a concurrent sorted map.
type table[K any] interface {
	Load(K) (int64, bool)
	Store(K, int64)
	Delete(K)
	// Append is Store for a key that is probably the greatest.
	Append(K, int64)
	// Sum adds up the values of the first n entries from lo, and counts those entries.
	Sum(lo K, n int) (sum int64, count int)
}

// An entrant is a kind of map under the name that the tables give it.
type entrant[K any] struct {
	name string
	new  func() table[K]
}

const (
	underRWMutex = "btree+RWMutex"
	underMutex   = "btree+Mutex"
	skipList     = "skipmap"
)

// A keyType makes a key from each index, in the same order, and has the maps for such keys.
type keyType[K any] struct {
	name   string
	key    func(index int) K
	lineup []entrant[K]
}

func intKey(i int) int64     { return int64(i) }
func stringKey(i int) string { return fmt.Sprintf("session:%08x", i) }

// skipmap has no entry for strings, because it keeps them in the order of their hashes.
var (
	ints        = keyType[int64]{"int", intKey, append(natural[int64](), entrant[int64]{skipList, newSkipList})}
	texts       = keyType[string]{"string", stringKey, natural[string]()}
	intsByFunc  = keyType[int64]{"int-func", intKey, byFunc(cmp.Compare[int64])}
	textsByFunc = keyType[string]{"string-func", stringKey, byFunc(strings.Compare)}
)

func natural[K cmp.Ordered]() []entrant[K] {
	return lineup(sortedmap.New[K, int64], func(l locks) table[K] { return &lockedMap[K]{locks: l} })
}

func byFunc[K any](compare func(a, b K) int) []entrant[K] {
	less := func(a, b entry[K]) bool { return compare(a.key, b.key) < 0 }
	return lineup(func() *sortedmap.Map[K, int64] { return sortedmap.NewFunc[K, int64](compare) }, func(l locks) table[K] {
		return &lockedTree[K]{l, btree.NewBTreeGOptions(less, btree.Options{NoLocks: true})}
	})
}

func lineup[K any](newMap func() *sortedmap.Map[K, int64], newTree func(locks) table[K]) []entrant[K] {
	return []entrant[K]{
		{measure.Ours, func() table[K] { return ours[K]{newMap()} }},
		{underRWMutex, func() table[K] { return newTree(locks{rw: measure.Isolated[sync.RWMutex]()}) }},
		{underMutex, func() table[K] { return newTree(locks{mu: measure.Isolated[sync.Mutex]()}) }},
	}
}

type ours[K any] struct{ *sortedmap.Map[K, int64] }

func (m ours[K]) Append(k K, v int64) { m.Store(k, v) }

func (m ours[K]) Sum(lo K, n int) (sum int64, count int) {
	for _, v := range m.From(lo) {
		if sum, count = sum+v, count+1; count == n {
			break
		}
	}
	return sum, count
}

// locks has one kind of lock or the other, which spares each call an interface.
type locks struct {
	rw *sync.RWMutex
	mu *sync.Mutex
}

func (l locks) lock(write bool) {
	switch {
	case l.rw == nil:
		l.mu.Lock()
	case write:
		l.rw.Lock()
	default:
		l.rw.RLock()
	}
}

func (l locks) unlock(write bool) {
	switch {
	case l.rw == nil:
		l.mu.Unlock()
	case write:
		l.rw.Unlock()
	default:
		l.rw.RUnlock()
	}
}

const reading, writing = false, true

// A lockedMap is tidwall's B-tree for keys that have a natural order.
type lockedMap[K cmp.Ordered] struct {
	locks
	tree btree.Map[K, int64]
}

func (m *lockedMap[K]) Load(k K) (int64, bool) {
	m.lock(reading)
	v, ok := m.tree.Get(k)
	m.unlock(reading)
	return v, ok
}

func (m *lockedMap[K]) Store(k K, v int64) {
	m.lock(writing)
	m.tree.Set(k, v)
	m.unlock(writing)
}

func (m *lockedMap[K]) Append(k K, v int64) {
	m.lock(writing)
	m.tree.Load(k, v)
	m.unlock(writing)
}

func (m *lockedMap[K]) Delete(k K) {
	m.lock(writing)
	m.tree.Delete(k)
	m.unlock(writing)
}

func (m *lockedMap[K]) Sum(lo K, n int) (sum int64, count int) {
	m.lock(reading)
	m.tree.Ascend(lo, func(_ K, v int64) bool {
		sum, count = sum+v, count+1
		return count < n
	})
	m.unlock(reading)
	return sum, count
}

// A lockedTree is tidwall's B-tree for keys that are ordered by a function.
type lockedTree[K any] struct {
	locks
	tree *btree.BTreeG[entry[K]]
}

type entry[K any] struct {
	key   K
	value int64
}

func (t *lockedTree[K]) Load(k K) (int64, bool) {
	t.lock(reading)
	e, ok := t.tree.Get(entry[K]{key: k})
	t.unlock(reading)
	return e.value, ok
}

func (t *lockedTree[K]) Store(k K, v int64) {
	t.lock(writing)
	t.tree.Set(entry[K]{k, v})
	t.unlock(writing)
}

func (t *lockedTree[K]) Append(k K, v int64) {
	t.lock(writing)
	t.tree.Load(entry[K]{k, v})
	t.unlock(writing)
}

func (t *lockedTree[K]) Delete(k K) {
	t.lock(writing)
	t.tree.Delete(entry[K]{key: k})
	t.unlock(writing)
}

func (t *lockedTree[K]) Sum(lo K, n int) (sum int64, count int) {
	t.lock(reading)
	t.tree.Ascend(entry[K]{key: lo}, func(e entry[K]) bool {
		sum, count = sum+e.value, count+1
		return count < n
	})
	t.unlock(reading)
	return sum, count
}

type skipListMap struct{ m *skipmap.Int64Map }

func newSkipList() table[int64] { return skipListMap{skipmap.NewInt64()} }

func (s skipListMap) Load(k int64) (int64, bool) {
	boxed, ok := s.m.Load(k)
	v, _ := boxed.(int64)
	return v, ok
}

func (s skipListMap) Store(k, v int64)  { s.m.Store(k, v) }
func (s skipListMap) Append(k, v int64) { s.m.Store(k, v) }
func (s skipListMap) Delete(k int64)    { s.m.Delete(k) }

// Sum has to start from the least key, so it serves only to check results.
func (s skipListMap) Sum(lo int64, n int) (sum int64, count int) {
	s.m.Range(func(k int64, v any) bool {
		if k >= lo {
			sum, count = sum+v.(int64), count+1
		}
		return count < n
	})
	return sum, count
}
