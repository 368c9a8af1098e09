package maps

import (
	"fmt"
	"sync"

	xsync3 "github.com/puzpuzpuz/xsync/v3"
	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/hashmap"
)

// A tableOf is a concurrent map. None of them has a lookup small enough to inline,
// so all are called through this interface.
type tableOf[K comparable, V any] interface {
	Load(K) (V, bool)
	Store(K, V)
	Delete(K)
	Range(func(K, V) bool)
}

// A table has the values that most rows use.
type table[K comparable] = tableOf[K, int64]

// An entrant is a kind of map under the name that the tables give it.
type entrant[K comparable, V any] struct {
	name string
	new  func() tableOf[K, V]
}

func lineup[K comparable, V any]() []entrant[K, V] {
	return []entrant[K, V]{
		{measure.Ours, func() tableOf[K, V] { return measure.Isolated[hashmap.Map[K, V]]() }},
		{"xsync-v4", func() tableOf[K, V] { return xsync4.NewMap[K, V]() }},
		{"xsync-v3", func() tableOf[K, V] { return xsync3.NewMapOf[K, V]() }},
		{"sync.Map", func() tableOf[K, V] { return measure.Isolated[syncMap[K, V]]() }},
		{"RWMutex+map", func() tableOf[K, V] { return newLockedMap[K, V]() }},
	}
}

// A keyType makes a distinct key from each index.
type keyType[K comparable] struct {
	name string
	key  func(index int) K
}

var (
	ints  = keyType[int64]{"int", func(i int) int64 { return int64(i) }}
	texts = keyType[string]{"string", func(i int) string { return fmt.Sprintf("session:%08x", i) }}
)

// keys returns a function that returns the first n keys.
func (kt keyType[K]) keys(n int) func() []K {
	return func() []K {
		keys := make([]K, n)
		for i := range keys {
			keys[i] = kt.key(i)
		}
		return keys
	}
}

type relaxedMap struct{ *xsync4.Map[int64, int64] }

func newRelaxedMap() table[int64] { return relaxedMap{xsync4.NewMap[int64, int64]()} }

func (r relaxedMap) Range(f func(k, v int64) bool) { r.RangeRelaxed(f) }

type syncMap[K comparable, V any] struct{ m sync.Map }

func (s *syncMap[K, V]) Load(k K) (V, bool) {
	boxed, ok := s.m.Load(k)
	v, _ := boxed.(V)
	return v, ok
}

func (s *syncMap[K, V]) Store(k K, v V) { s.m.Store(k, v) }
func (s *syncMap[K, V]) Delete(k K)     { s.m.Delete(k) }

func (s *syncMap[K, V]) Range(f func(K, V) bool) {
	s.m.Range(func(k, v any) bool { return f(k.(K), v.(V)) })
}

type lockedMap[K comparable, V any] struct {
	mu      sync.RWMutex
	entries map[K]V
}

func newLockedMap[K comparable, V any]() *lockedMap[K, V] {
	l := measure.Isolated[lockedMap[K, V]]()
	l.entries = map[K]V{}
	return l
}

func (l *lockedMap[K, V]) Load(k K) (V, bool) {
	l.mu.RLock()
	v, ok := l.entries[k]
	l.mu.RUnlock()
	return v, ok
}

func (l *lockedMap[K, V]) Store(k K, v V) {
	l.mu.Lock()
	l.entries[k] = v
	l.mu.Unlock()
}

func (l *lockedMap[K, V]) Delete(k K) {
	l.mu.Lock()
	delete(l.entries, k)
	l.mu.Unlock()
}

func (l *lockedMap[K, V]) Range(f func(K, V) bool) {
	l.mu.RLock()
	defer l.mu.RUnlock()
	for k, v := range l.entries {
		if !f(k, v) {
			return
		}
	}
}
