package maps

import (
	"fmt"
	"maps"
	"sync"
	"time"

	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/hashmap"
)

// The rows in this file do what a cache does: load what is missing, and sweep out what is old.

const (
	loaders  = 64
	loadTime = 2 * time.Millisecond
)

// A cache returns the value for key, which it gets from load if it has to.
type cache func(key int64, load func() (value int64, cancel bool)) (value int64, loaded bool)

// coldCache measures how long an empty cache takes to serve goroutines that each ask for a
// key of their own, when a load sleeps as if for I/O.
func coldCache() measure.Workload {
	return fixed(cacheWorkload(fmt.Sprint("map/int/cold-cache/g=", loaders), warmUp), loaders, measure.Time, measure.Rounds)
}

func cacheWorkload(name string, trial func(newCache func() cache) measure.Func) measure.Workload {
	return measure.Timed(section, name,
		measure.Entry(measure.Ours, trial(func() cache { return new(hashmap.Map[int64, int64]).LoadOrCompute })),
		measure.Entry("xsync-v4", trial(func() cache { return xsync4.NewMap[int64, int64]().LoadOrCompute })),
		measure.Entry("sync.Map+Once", trial(newOnceCache)),
	)
}

func newOnceCache() cache {
	var m sync.Map
	return func(key int64, load func() (int64, bool)) (int64, bool) {
		once, loaded := m.LoadOrStore(key, sync.OnceValues(load))
		value, _ := once.(func() (int64, bool))()
		return value, loaded
	}
}

func warmUp(newCache func() cache) measure.Func {
	return func(n int) (measure.Sample, error) {
		get, got := newCache(), make([]int64, n)
		timing := measure.Together(n, func(g int) {
			got[g], _ = get(int64(g), func() (int64, bool) {
				time.Sleep(loadTime)
				return int64(g), false
			})
		})
		for key, value := range got {
			if value != int64(key) {
				return measure.Sample{}, fmt.Errorf("wrong value: %d for the key %d", value, key)
			}
		}
		sample := timing.Sample(n, 0)
		sample.Values[0] = float64(sample.Elapsed)
		return sample, nil
	}
}

// instantLoaders measures the time for each miss when a load takes no time at all.
func instantLoaders(size int) measure.Workload {
	misses := func(newCache func() cache) measure.Func {
		return func(n int) (_ measure.Sample, err error) {
			get := newCache()
			timing := measure.Together(1, func(int) {
				var key int64
				load := func() (int64, bool) { return key, false }
				for ; key < int64(n); key++ {
					if value, loaded := get(key, load); loaded || value != key {
						err = fmt.Errorf("wrong value: %d for the key %d", value, key)
					}
				}
			})
			return timing.PerOp(n), err
		}
	}
	return fixed(cacheWorkload("map/int/instant-loaders/keys="+abbreviate(size), misses), size, measure.TimePerOp, measure.Rounds)
}

type sweeper interface {
	DeleteMatching(func(k, v int64) (delete, stop bool)) int
}

// DeleteMatching ignores a request to stop, which the benchmark never makes.
func (l *lockedMap[K, V]) DeleteMatching(f func(K, V) (delete, stop bool)) int {
	l.mu.Lock()
	defer l.mu.Unlock()
	before := len(l.entries)
	maps.DeleteFunc(l.entries, func(k K, v V) bool { matches, _ := f(k, v); return matches })
	return before - len(l.entries)
}

// sweep measures the time for each entry of a DeleteMatching that deletes none, on the
// maps that have such a method.
func sweep(size int) measure.Workload {
	w := measure.Timed(section, "map/int/sweep/keys="+abbreviate(size))
	for _, e := range lineup[int64, int64]() {
		if _, ok := e.new().(sweeper); ok {
			c := iterate(func() table[int64] { return sweeping{e.new()} }, ints.keys(size))
			c.Name = e.name
			w.Contenders = append(w.Contenders, c)
		}
	}
	return w
}

// A sweeping table makes its Range out of DeleteMatching.
type sweeping struct{ table[int64] }

func (s sweeping) Range(f func(k, v int64) bool) {
	s.table.(sweeper).DeleteMatching(func(k, v int64) (bool, bool) { return false, !f(k, v) })
}
