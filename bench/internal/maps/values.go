package maps

import (
	"errors"
	"fmt"
	"sync/atomic"
	"unsafe"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

// The rows in this file have values of several words. Ours are in the table, where those
// of xsync and sync.Map are behind a pointer.

// fiveWords is the smallest struct that the compiler copies through memory.
type fiveWords struct{ A, B, C, D, E int64 }

// A wide value is made of int64s.
type wide interface {
	fiveWords | [12]int64 | [128]int64
}

// A narrowed table keeps each int64 in the first word of a wide value.
type narrowed[V wide] struct{ tableOf[int64, V] }

func firstWord[V wide](v *V) *int64 { return (*int64)(unsafe.Pointer(v)) }

func (n narrowed[V]) Load(k int64) (int64, bool) {
	v, ok := n.tableOf.Load(k)
	return *firstWord(&v), ok
}

func (n narrowed[V]) Store(k, first int64) {
	var v V
	*firstWord(&v) = first
	n.tableOf.Store(k, v)
}

func (n narrowed[V]) Range(f func(k, v int64) bool) {
	n.tableOf.Range(func(k int64, v V) bool { return f(k, *firstWord(&v)) })
}

// wideWorkload gives each sample a new map of the given size.
func wideWorkload[V wide](job string, size int, run func(table[int64], []int64) measure.Func) measure.Workload {
	var value V
	w := measure.Timed(section, fmt.Sprintf("map/int/%s/keys=%s/value=%dB", job, abbreviate(size), unsafe.Sizeof(value)))
	for _, e := range lineup[int64, V]() {
		w.Contenders = append(w.Contenders, measure.Entry(e.name, func(n int) (measure.Sample, error) {
			keys := ints.keys(size)()
			return run(filled(func() table[int64] { return narrowed[V]{e.new()} }, keys), keys)(n)
		}))
	}
	return w
}

func wideTraffic[V wide](m mix, size, sharers int) measure.Workload {
	w := wideWorkload[V](m.name, size, func(t table[int64], keys []int64) measure.Func { return callsOn(t, keys, m, sharers) })
	w.Name += measure.Option("g", sharers, goroutines)
	return w
}

// besideHotKey measures n reads of a map of five keys, while another goroutine does
// nothing but store the first.
func besideHotKey[V wide](job string, read func(t table[int64], keys []int64, n int) error) measure.Workload {
	return wideWorkload[V](job+"-beside-stores", 5, func(t table[int64], keys []int64) measure.Func {
		return func(n int) (_ measure.Sample, err error) {
			done := measure.Isolated[atomic.Bool]()
			timing := measure.Together(2, func(g int) {
				if g == 0 {
					err = read(t, keys, n)
					done.Store(true)
				}
				for !done.Load() {
					t.Store(keys[0], 0)
				}
			})
			return timing.PerOp(n), err
		}
	})
}

func loadOthers(t table[int64], keys []int64, n int) error {
	for i := range n {
		other := 1 + i%4
		if v, _ := t.Load(keys[other]); v != int64(other) {
			return errors.New("wrong value: a load missed its key or returned another's value")
		}
	}
	return nil
}

func rangeOverAll(t table[int64], keys []int64, n int) (err error) {
	for i := 0; i < n && err == nil; i++ {
		err = checkFilled(t, len(keys))
	}
	return err
}
