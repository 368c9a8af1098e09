package watched

import (
	"iter"
	"maps"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/order"
)

// Next starts a round of a range over a map, or reports false.
func Next(i interface {
	Map() any
	Next() bool
}) bool {
	accessMap(i.Map(), false)
	return i.Next()
}

// Each function below stands in for that of package maps. Like Deleter, those that return
// a function must not be inlined.

//go:noinline
func All[M ~map[K]V, K comparable, V any](m M) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := order.Range(m); Next(i) && yield(i.First(), i.Second()); {
		}
	}
}

//go:noinline
func Keys[M ~map[K]V, K comparable, V any](m M) iter.Seq[K] {
	return func(yield func(K) bool) { All(m)(func(key K, _ V) bool { return yield(key) }) }
}

//go:noinline
func Values[M ~map[K]V, K comparable, V any](m M) iter.Seq[V] {
	return func(yield func(V) bool) { All(m)(func(_ K, value V) bool { return yield(value) }) }
}

func Insert[M ~map[K]V, K comparable, V any](m M, seq iter.Seq2[K, V]) {
	for key, value := range seq {
		WriteMap(m)[order.Rank(key)] = value
	}
}

func Collect[K comparable, V any](seq iter.Seq2[K, V]) map[K]V {
	m := map[K]V{}
	Insert(m, seq)
	return m
}

func Clone[M ~map[K]V, K comparable, V any](m M) M { return maps.Clone(ReadMap(m)) }

func Copy[M1 ~map[K]V, M2 ~map[K]V, K comparable, V any](to M1, from M2) {
	if len(ReadMap(from)) > 0 {
		maps.Copy(WriteMap(to), from)
	}
}

func DeleteFunc[M ~map[K]V, K comparable, V any](m M, matches func(K, V) bool) {
	for key, value := range All(m) {
		if matches(key, value) {
			delete(WriteMap(m), key)
		}
	}
}

func Equal[M1, M2 ~map[K]V, K, V comparable](a M1, b M2) bool {
	return maps.Equal(ReadMap(a), ReadMap(b))
}

func EqualFunc[M1 ~map[K]V1, M2 ~map[K]V2, K comparable, V1, V2 any](a M1, b M2, equal func(V1, V2) bool) bool {
	if len(ReadMap(a)) != len(ReadMap(b)) {
		return false
	}
	for key, value := range All(a) {
		if other, ok := b[key]; !ok || !equal(value, other) {
			return false
		}
	}
	return true
}
