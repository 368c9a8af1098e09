package torture

import (
	"cmp"
	"fmt"
	"iter"
	"math/rand/v2"
	"runtime"
	"strconv"
	"strings"
	"sync/atomic"
)

// A SortedTable is the part of a sorted map that SortedMap exercises.
type SortedTable[K, V any] interface {
	Load(K) (V, bool)
	Swap(K, V) (V, bool)
	LoadAndDelete(K) (V, bool)
	Between(lo, hi K) iter.Seq2[K, V]
	BackwardFrom(hi K) iter.Seq2[K, V]
	PopMin() (K, V, bool)
	Size() int
}

// SortedStrings sort as their numbers do, and vary in length.
var SortedStrings = Encoding[string]{
	func(n int) string { return fmt.Sprintf("%08d", n) + strings.Repeat("-", n%23) },
	func(s string) int {
		n, err := strconv.Atoi(strings.TrimRight(s, "-"))
		if err != nil || len(s) != 8+n%23 {
			return -1
		}
		return n
	},
}

// Compare orders keys by their numbers. It panics on a torn one.
func (e Encoding[T]) Compare(a, b T) int {
	x, y := e.Decode(a), e.Decode(b)
	if x < 0 || y < 0 {
		panic("compare was given a torn key")
	}
	return cmp.Compare(x, y)
}

// landmarks is the distance between the keys that stay in the map throughout. It is far
// enough for the leaves between them to merge.
const landmarks = 41

// sortedTorture numbers its values so that each tells its key, and a later one is larger.
// The writers' keys interleave, so that they share every leaf.
type sortedTorture[K, V any] struct {
	Churn
	table  SortedTable[K, V]
	keys   Encoding[K]
	values Encoding[V]
	span   int // the number of keys
}

// SortedMap makes an empty map grow and shrink around a few keys that stay, and then drains
// it. It checks that no key or value is torn, lost, stale, out of order or popped twice.
func SortedMap[K, V any](m SortedTable[K, V], keys Encoding[K], values Encoding[V], churn Churn) error {
	t := sortedTorture[K, V]{churn, m, keys, values, churn.Writers * churn.Keys}
	for key := 0; key < t.span; key += landmarks {
		m.Swap(keys.Encode(key), values.Encode(key))
	}
	var stop atomic.Bool
	var reading, writing crew
	reading.start(churn.Readers, func(int) (err error) {
		latest := make([]int, t.span)
		for last := false; !last && err == nil; runtime.Gosched() {
			last = stop.Load()
			err = t.read(latest)
		}
		return err
	})
	writing.start(churn.Writers, t.write)
	writeErr := writing.wait()
	stop.Store(true)
	if err := cmp.Or(reading.wait(), writeErr); err != nil {
		return err
	}
	return t.drain()
}

// write is the only writer of its keys, so it knows what each must hold. It adds them all
// in each round, in one of three orders, and leaves them there after the last.
func (t sortedTorture[K, V]) write(id int) error {
	for round := 1; round <= t.Rounds+1; round++ {
		order := rand.Perm(t.Keys)
		for i := range order {
			order[i] = [...]int{order[i], i, t.Keys - 1 - i}[round%3]*t.Writers + id
		}
		for _, key := range order {
			if _, loaded := t.table.Swap(t.keys.Encode(key), t.values.Encode(round*t.span+key)); loaded != (key%landmarks == 0) {
				return fmt.Errorf("key %d came back, or went away", key)
			}
		}
		for _, key := range order {
			if key%landmarks == 0 || round > t.Rounds {
				continue
			}
			if v, ok := t.table.LoadAndDelete(t.keys.Encode(key)); !ok || t.values.Decode(v) != round*t.span+key {
				return fmt.Errorf("the store to key %d was lost", key)
			}
		}
	}
	return nil
}

// read loads some keys, and scans a stretch both ways. latest has the last value seen for each key.
func (t sortedTorture[K, V]) read(latest []int) error {
	see := func(key int, v V) error {
		n := t.values.Decode(v)
		if n < 0 || n%t.span != key || n < latest[key] {
			return fmt.Errorf("key %d has the torn, foreign or stale value %d", key, n)
		}
		latest[key] = n
		return nil
	}
	lo := rand.N(t.span)
	hi := min(lo+4*landmarks, t.span)
	for key := lo; key < hi; key++ {
		if v, ok := t.table.Load(t.keys.Encode(key)); !ok && key%landmarks == 0 {
			return fmt.Errorf("a load missed key %d", key)
		} else if ok {
			if err := see(key, v); err != nil {
				return err
			}
		}
	}
	return cmp.Or(
		t.follow(t.table.Between(t.keys.Encode(lo), t.keys.Encode(hi)), lo, hi, 1, see),
		t.follow(t.table.BackwardFrom(t.keys.Encode(hi-1)), hi-1, lo-1, -1, see),
	)
}

// follow checks a scan that should go from next up to, or down to, but not including end.
func (t sortedTorture[K, V]) follow(scan iter.Seq2[K, V], next, end, step int, see func(int, V) error) error {
	skipTo := func(key int) error {
		for ; (key-next)*step > 0; next += step {
			if next%landmarks == 0 {
				return fmt.Errorf("a scan missed key %d", next)
			}
		}
		return nil
	}
	for k, v := range scan {
		key := t.keys.Decode(k)
		if key < 0 || (key-next)*step < 0 || step > 0 && key >= end {
			return fmt.Errorf("a scan yielded key %d out of turn", key)
		}
		if (end-key)*step <= 0 {
			break
		}
		if err := cmp.Or(skipTo(key), see(key, v)); err != nil {
			return err
		}
		next += step
	}
	return skipTo(end)
}

// drain pops every key, from all the writers at once.
func (t sortedTorture[K, V]) drain() error {
	if size := t.table.Size(); size != t.span {
		return fmt.Errorf("size %d with %d keys", size, t.span)
	}
	popped := make([][]*Item, t.Writers)
	var popping crew
	popping.start(t.Writers, func(id int) error {
		for previous := -1; ; {
			k, _, ok := t.table.PopMin()
			if !ok {
				return nil
			}
			key := t.keys.Decode(k)
			if key <= previous {
				return fmt.Errorf("key %d was popped after %d", key, previous)
			}
			previous, popped[id] = key, append(popped[id], &Item{Serial: key})
		}
	})
	if err := popping.wait(); err != nil {
		return err
	}
	return exactlyOnce([]int{t.span}, popped)
}
