package sortedmaps

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

// A job is something to do with a map of some size. Each value is its key's index.
type job[K any] struct {
	name      string
	prepare   func(newTable func() table[K], size, sharers int) measure.Func
	unable    string // a contender that cannot do it
	hopeless  string // one that the small rows show to be behind, and that is slow to fill
	wholeMaps bool   // whether it works in multiples of the size
}

// loads loads random keys, and stores to the given percentage of them instead.
func (kt keyType[K]) loads(stores int) job[K] {
	j := job[K]{name: "mixed"}
	if stores == 0 {
		j = job[K]{name: "loads", hopeless: underMutex}
	}
	j.prepare = func(newTable func() table[K], size, sharers int) measure.Func {
		keys := kt.keys(0, size)
		m := filled(newTable, keys, shuffled(size))
		return share(sharers, func(_, n int) (wrong int) {
			for r := random(rand.Uint64()); n > 0; n-- {
				if i := r.below(size); r.below(100) < stores {
					m.Store(keys[i], int64(i))
				} else if v, ok := m.Load(keys[i]); !ok || v != int64(i) {
					wrong++
				}
			}
			return wrong
		})
	}
	return j
}

// churn inserts and deletes random keys, out of twice as many as the map has. Each
// goroutine has every so-manyth key, and so knows which of its own are present.
func (kt keyType[K]) churn() job[K] {
	return job[K]{name: "churn", hopeless: underRWMutex, prepare: func(newTable func() table[K], size, sharers int) measure.Func {
		keys, each := kt.keys(0, 2*size), 2*size/sharers
		initial := shuffled(each * sharers)[:size]
		m, present := filled(newTable, keys, initial), make([][]bool, sharers)
		for g := range present {
			present[g] = make([]bool, each)
		}
		for _, i := range initial {
			present[i%sharers][i/sharers] = true
		}
		run := share(sharers, func(g, n int) (wrong int) {
			mine := present[g]
			for r := random(rand.Uint64()); n > 0; n-- {
				at := r.below(each)
				if i := at*sharers + g; mine[at] {
					m.Delete(keys[i])
				} else {
					m.Store(keys[i], int64(i))
				}
				mine[at] = !mine[at]
			}
			return 0
		})
		return func(n int) (measure.Sample, error) {
			sample, err := run(n)
			for i := 0; i < min(each*sharers, small) && err == nil; i++ {
				if v, ok := m.Load(keys[i]); ok != present[i%sharers][i/sharers] || ok && v != int64(i) {
					err = fmt.Errorf("wrong entry for key %d", i)
				}
			}
			return sample, err
		}
	}}
}

// scans reads a hundred entries from a random key on.
func (kt keyType[K]) scans() job[K] {
	const length = 100
	return job[K]{name: "scans", unable: skipList, hopeless: underMutex, prepare: func(newTable func() table[K], size, sharers int) measure.Func {
		keys := kt.keys(0, size)
		m := filled(newTable, keys, shuffled(size))
		return share(sharers, func(_, n int) (wrong int) {
			for r := random(rand.Uint64()); n > 0; n-- {
				i := r.below(size - length)
				if sum, _ := m.Sum(keys[i], length); sum != int64(i)*length+triangle(length) {
					wrong++
				}
			}
			return wrong
		})
	}}
}

// fill fills empty maps with rising keys, which the goroutines number from one counter.
func (kt keyType[K]) fill() job[K] {
	return job[K]{name: "fill", hopeless: underRWMutex, wholeMaps: true, prepare: func(newTable func() table[K], size, sharers int) measure.Func {
		keys := kt.keys(0, size)
		return func(n int) (measure.Sample, error) {
			n = measure.RoundUp(n, size)
			maps, next := make([]table[K], n/size), measure.Isolated[atomic.Int64]()
			for i := range maps {
				maps[i] = newTable()
			}
			t := measure.Together(sharers, func(int) {
				for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
					maps[i/size].Append(keys[i%size], int64(i%size))
				}
			})
			return t.PerOp(n), kt.check(maps[len(maps)-1], size, triangle(size))
		}
	}}
}

// window adds the next key, and deletes the oldest that the same goroutine added.
func (kt keyType[K]) window() job[K] {
	return job[K]{name: "window", hopeless: underRWMutex, prepare: func(newTable func() table[K], size, sharers int) measure.Func {
		type added struct {
			key   K
			index int
		}
		m, own, start := newTable(), make([][]added, sharers), size // own is oldest first
		for i, k := range kt.keys(0, size) {
			m.Append(k, int64(i))
			own[i%sharers] = append(own[i%sharers], added{k, i})
		}
		return func(n int) (measure.Sample, error) {
			n = measure.RoundUp(n, sharers)
			keys, next := kt.keys(start, n), measure.Isolated[atomic.Int64]()
			for g := range own {
				own[g] = slices.Grow(own[g], n/sharers)
			}
			sample, err := share(sharers, func(g, n int) (wrong int) {
				mine := own[g]
				for range n {
					i := int(next.Add(1) - 1)
					m.Append(keys[i], int64(start+i))
					m.Delete(mine[0].key)
					mine = append(mine[1:], added{keys[i], start + i})
				}
				own[g] = mine
				return 0
			})(n)
			start += n
			var sum int64
			for _, mine := range own {
				for _, a := range mine {
					sum += int64(a.index)
				}
			}
			return sample, cmp.Or(err, kt.check(m, size, sum))
		}
	}}
}

// share divides the operations among goroutines, each of which counts its wrong results.
func share(sharers int, work func(g, n int) (wrong int)) measure.Func {
	return func(n int) (measure.Sample, error) {
		n = measure.RoundUp(n, sharers)
		var wrong atomic.Int64
		t := measure.Together(sharers, func(g int) { wrong.Add(int64(work(g, n/sharers))) })
		if wrong.Load() > 0 {
			return measure.Sample{}, fmt.Errorf("wrong results from %d calls", wrong.Load())
		}
		return t.PerOp(n), nil
	}
}

// keys returns n keys, from the one with the given index.
func (kt keyType[K]) keys(from, n int) []K {
	keys := make([]K, n)
	for i := range keys {
		keys[i] = kt.key(from + i)
	}
	return keys
}

func (kt keyType[K]) check(m table[K], size int, total int64) error {
	if sum, count := m.Sum(kt.key(0), math.MaxInt); count != size || sum != total {
		return fmt.Errorf("wrong entries: %d that add up to %d, want %d that add up to %d", count, sum, size, total)
	}
	return nil
}

// filled returns a map to which the keys with the given indices were added in turn.
func filled[K any](newTable func() table[K], keys []K, indices []int) table[K] {
	m := newTable()
	for _, i := range indices {
		m.Store(keys[i], int64(i))
	}
	return m
}

func shuffled(n int) []int { return rand.New(rand.NewPCG(1, 2)).Perm(n) }

func inOrder(n int) []int { return slices.Sorted(slices.Values(shuffled(n))) }

// triangle returns the sum of the numbers below n.
func triangle(n int) int64 { return int64(n) * int64(n-1) / 2 }

// A random is the state of Knuth's MMIX generator.
type random uint64

func (r *random) below(n int) int {
	*r = *r*6364136223846793005 + 1442695040888963407
	return int(uint64(*r) >> 32 * uint64(n) >> 32)
}
