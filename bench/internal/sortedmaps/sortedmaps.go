// Package sortedmaps measures the sorted map.
package sortedmaps

import (
	"slices"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

const (
	section = "Sorted map"
	small   = 1_000
	large   = 1_000_000
	// goroutines is how many share a map in the rows that do not say.
	goroutines = 2
)

// Workloads returns the rows for a machine with the given number of cores.
func Workloads(cores int) []measure.Workload {
	var all []measure.Workload
	for _, size := range []int{small, large} {
		all = slices.Concat(all, ints.rows(size), texts.rows(size), intsByFunc.rows(size), textsByFunc.rows(size))
	}
	for _, n := range measure.UpTo(cores, 1, 8) {
		if n != goroutines {
			for _, j := range []job[int64]{ints.loads(10), ints.churn(), ints.fill(), ints.window()} {
				all = append(all, ints.row(j, small, n))
			}
		}
	}
	return append(all, footprint("random", shuffled), footprint("rising", inOrder))
}

func (kt keyType[K]) rows(size int) (rows []measure.Workload) {
	for _, j := range []job[K]{kt.loads(0), kt.loads(10), kt.churn(), kt.scans(), kt.fill(), kt.window()} {
		rows = append(rows, kt.row(j, size, goroutines))
	}
	return rows
}

func (kt keyType[K]) row(j job[K], size, sharers int) measure.Workload {
	keys := map[int]string{small: "1k", large: "1M"}[size]
	w := measure.Timed(section, "sorted/"+kt.name+"/"+j.name+"/keys="+keys+measure.Option("g", sharers, goroutines))
	for _, e := range kt.lineup {
		if e.name == j.unable || size == large && e.name == j.hopeless {
			continue
		}
		prepare := func() measure.Func { return j.prepare(e.new, size, sharers) }
		c := measure.Contender{Name: e.name, Prepare: prepare}
		if size == small { // cheap to build, so its samples can be spread over the whole run
			c = measure.Entry(e.name, func(n int) (measure.Sample, error) { return prepare()(n) })
		}
		w.Contenders = append(w.Contenders, c)
	}
	if size == large {
		w.Stretch = 2 // each sample starts with cold caches
		if j.wholeMaps {
			w.FixedOps, w.Rounds = size, 3
		}
	}
	return w
}

// footprint measures the live heap for each entry of a map of ints.
func footprint(name string, order func(n int) []int) measure.Workload {
	w := measure.Timed("Bytes for each item", "memory/sorted/"+name)
	w.FixedOps, w.Rounds, w.Metrics[0].Unit = 100_000, 1, measure.Bytes
	for _, e := range ints.lineup {
		if e.name == underRWMutex {
			continue
		}
		w.Contenders = append(w.Contenders, measure.Entry(e.name, func(n int) (measure.Sample, error) {
			var m table[int64]
			before := measure.LiveHeap()
			t := measure.Together(1, func(int) { m = filled(e.new, ints.keys(0, n), order(n)) })
			return t.Sample(n, (measure.LiveHeap()-before)/float64(n)), ints.check(m, n, triangle(n))
		}))
	}
	return w
}
