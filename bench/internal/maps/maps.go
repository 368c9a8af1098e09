// Package maps measures the hash map.
package maps

import (
	"fmt"
	"math"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

const (
	section = "Hash map"
	small   = 1_000
	large   = 1_000_000
	// goroutines is how many share a map in the rows that do not say.
	goroutines = 2
)

// Workloads returns the rows for a machine with the given number of cores.
func Workloads(cores int) []measure.Workload {
	var all []measure.Workload
	for _, size := range []int{small, large} {
		for _, m := range []mix{loads, mixed, stores} {
			all = append(all, ints.traffic(m, size, goroutines), texts.traffic(m, size, goroutines))
		}
	}
	for _, n := range measure.UpTo(cores, 1, 8) {
		if n != goroutines {
			all = append(all, ints.traffic(mixed, small, n))
		}
	}
	return append(all,
		ints.traffic(mixed, 1, goroutines),
		ints.traffic(skewed, 100_000, goroutines),
		types.traffic(loads, small, goroutines),
		boxedLoads("int", func(i int64) int64 { return i }),
		boxedLoads("string", func(i int64) string { return names()[i-firstBoxed] }),
		boxedLoads("struct", func(i int64) point { return point{i, -i} }),
		wideTraffic[fiveWords](loads, small, goroutines),
		wideTraffic[fiveWords](stores, 1, 1),
		wideTraffic[fiveWords](stores, 1, goroutines),
		besideHotKey[[12]int64]("loads", loadOthers),
		besideHotKey[[12]int64]("range", rangeOverAll),
		besideHotKey[[128]int64]("loads", loadOthers),
		besideHotKey[[128]int64]("range", rangeOverAll),
		coldCache(),
		instantLoaders(100_000),
		sweep(100_000),
		iteration(100_000),
		fixed(ints.workload("fill", 100_000, fill), 100_000, measure.TimePerOp, measure.Rounds),
		fixed(ints.workload("fill", large, fill), large, measure.TimePerOp, 3),
		fixed(ints.workload("slowest-store", large, slowestStore), large, measure.Time, 3),
		footprint(),
	)
}

func fixed(w measure.Workload, ops int, unit measure.Unit, rounds int) measure.Workload {
	w.FixedOps, w.Rounds, w.Metrics[0].Unit = ops, rounds, unit
	return w
}

// A trial is a way to measure one kind of map with the given keys.
type trial[K comparable] func(newTable func() table[K], keys func() []K) measure.Contender

func (kt keyType[K]) workload(job string, size int, t trial[K]) measure.Workload {
	w := measure.Timed(section, fmt.Sprintf("map/%s/%s/keys=%s", kt.name, job, abbreviate(size)))
	for _, e := range lineup[K, int64]() {
		c := t(e.new, kt.keys(size))
		c.Name = e.name
		w.Contenders = append(w.Contenders, c)
	}
	return w
}

func abbreviate(n int) string {
	switch {
	case n >= 1e6:
		return fmt.Sprint(n/1e6, "M")
	case n >= 1e3:
		return fmt.Sprint(n/1e3, "k")
	}
	return fmt.Sprint(n)
}

// filled returns a map that has grown to hold keys, each with its index.
func filled[K comparable](newTable func() table[K], keys []K) table[K] {
	m := newTable()
	for i, k := range keys {
		m.Store(k, int64(i))
	}
	return m
}

// checkFilled checks that m holds each index below n just once.
func checkFilled[K comparable](m table[K], n int) error {
	var count, sum int64
	m.Range(func(_ K, v int64) bool {
		count, sum = count+1, sum+v
		return true
	})
	if want := int64(n) * int64(n-1) / 2; count != int64(n) || sum != want {
		return fmt.Errorf("wrong entries: %d that add up to %d, want %d that add up to %d", count, sum, n, want)
	}
	return nil
}

// iteration also shows xsync's RangeRelaxed. That may visit a key twice, which
// the others never do, so it is there for scale and not as a peer.
func iteration(size int) measure.Workload {
	w := ints.workload("range", size, iterate)
	relaxed := iterate(newRelaxedMap, ints.keys(size))
	relaxed.Name, relaxed.Reference = "xsync-v4-relaxed", true
	w.Contenders = append(w.Contenders, relaxed)
	return w
}

// iterate measures Range's time for each entry.
func iterate[K comparable](newTable func() table[K], keys func() []K) measure.Contender {
	return measure.Contender{Prepare: func() measure.Func {
		keys := keys()
		m, size := filled(newTable, keys), len(keys)
		return func(n int) (sample measure.Sample, err error) {
			n = measure.RoundUp(n, size)
			t := measure.Together(1, func(int) {
				for i := 0; i < n && err == nil; i += size {
					err = checkFilled(m, size)
				}
			})
			return t.PerOp(n), err
		}
	}}
}

// fill measures the time for each Store of a new key, from an empty map on.
func fill[K comparable](newTable func() table[K], keys func() []K) measure.Contender {
	return measure.Contender{Run: func(n int) (measure.Sample, error) {
		m, keys := newTable(), keys()[:n]
		t := measure.Together(goroutines, func(g int) {
			for i := g * n / goroutines; i < (g+1)*n/goroutines; i++ {
				m.Store(keys[i], int64(i))
			}
		})
		return t.PerOp(n), checkFilled(m, n)
	}}
}

// slowestStore measures the longest that one Store takes while one goroutine
// fills a map. That includes any work that the collector makes it do.
func slowestStore[K comparable](newTable func() table[K], keys func() []K) measure.Contender {
	return measure.Contender{Run: func(n int) (measure.Sample, error) {
		m, keys := newTable(), keys()[:n]
		var slowest time.Duration
		t := measure.Together(1, func(int) {
			start, before := time.Now(), time.Duration(0)
			for i, k := range keys {
				m.Store(k, int64(i))
				after := time.Since(start)
				slowest, before = max(slowest, after-before), after
			}
		})
		return t.Sample(n, float64(slowest)), checkFilled(m, n)
	}}
}

// footprint measures the live heap for each entry of a growing map. That rises
// and falls with each doubling of the table, so it is averaged over eight sizes
// in each power of ten from a thousand to ten million.
func footprint() measure.Workload {
	w := measure.Timed("Bytes for each item", "memory/map")
	for _, e := range lineup[int64, int64]() {
		w.Contenders = append(w.Contenders, measure.Entry(e.name, func(n int) (measure.Sample, error) {
			var (
				start, before = time.Now(), measure.LiveHeap()
				m             = e.new()
				size          int
				total, sizes  float64
			)
			for ; size < n; sizes++ {
				for next := min(n, int(math.Round(small*math.Pow(10, sizes/8)))); size < next; size++ {
					m.Store(ints.key(size), int64(size))
				}
				total += (measure.LiveHeap() - before) / float64(size)
			}
			return measure.Sample{Ops: n, Elapsed: time.Since(start), Values: []float64{total / sizes}}, checkFilled(m, n)
		}))
	}
	return fixed(withoutSlowPeers(w), 10*large, measure.Bytes, 1)
}
