// Package order makes ranging over a map repeatable, by sorting its keys.
package order

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Caveat is the limit that a verdict states if a map had more than one key.
const Caveat = "maps were ranged over in one fixed order, and the other orders were not explored"

// An Iterator is a range over a map. It skips the keys that are deleted meanwhile, and those that are added.
type Iterator[K comparable, V any] struct {
	m       map[K]V
	entries []entry[K, V]
	current entry[K, V]
}

type entry[K comparable, V any] struct {
	key   K
	value V
}

// Range starts a range over m.
func Range[M ~map[K]V, K comparable, V any](m M) *Iterator[K, V] {
	entries := make([]entry[K, V], 0, len(m))
	for key, value := range m {
		entries = append(entries, entry[K, V]{key, value})
	}
	if t := rc11.Current(); t != nil && len(entries) > 1 {
		t.Caveat(Caveat)
		slices.SortFunc(entries, func(a, b entry[K, V]) int { return compare(reflect.ValueOf(a.key), reflect.ValueOf(b.key)) })
	}
	return &Iterator[K, V]{m: m, entries: entries}
}

// Declare also returns zeros of the types of the loop's variables.
func (i *Iterator[K, V]) Declare() (same *Iterator[K, V], key K, value V) { return i, key, value }

// Map returns the map, which each call of Next reads.
func (i *Iterator[K, V]) Map() any { return i.m }

// Next starts a round, or reports false.
func (i *Iterator[K, V]) Next() bool {
	for len(i.entries) > 0 {
		i.current, i.entries = i.entries[0], i.entries[1:]
		if value, ok := i.m[i.current.key]; ok {
			i.current.value = value
			return true
		} else if key := i.current.key; key != i.current.key && len(i.m) > 0 { // a NaN cannot be looked up
			return true
		}
	}
	return false
}

// First and Second return the round's key and value.
func (i *Iterator[K, V]) First() K  { return i.current.key }
func (i *Iterator[K, V]) Second() V { return i.current.value }

// Addresses differ from run to run, so they are sorted by when each was first part of a key.
var ranks run.State[map[unsafe.Pointer]int]

// Rank is given each key that may hold an address, as it goes into a map.
func Rank[K any](key K) K {
	if rc11.Current() != nil {
		rank(reflect.ValueOf(key))
	}
	return key
}

func rank(v reflect.Value) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Chan, reflect.UnsafePointer:
		all := ranks.Get()
		if *all == nil {
			*all = map[unsafe.Pointer]int{}
		}
		if p := v.UnsafePointer(); (*all)[p] == 0 {
			(*all)[p] = len(*all) + 1
		}
	case reflect.Interface, reflect.Struct, reflect.Array:
		for _, part := range parts(v) {
			rank(part)
		}
	}
}

func parts(v reflect.Value) (all []reflect.Value) {
	switch v.Kind() {
	case reflect.Interface:
		all = append(all, v.Elem())
	case reflect.Struct:
		for i := range v.NumField() {
			all = append(all, v.Field(i))
		}
	case reflect.Array:
		for i := range v.Len() {
			all = append(all, v.Index(i))
		}
	}
	return all
}

func compare(a, b reflect.Value) int {
	switch {
	case !a.IsValid() || !b.IsValid():
		return cmp.Compare(a.Kind(), b.Kind())
	case a.Type() != b.Type():
		return cmp.Or(cmp.Compare(a.Type().String(), b.Type().String()), cmp.Compare(a.Type().PkgPath(), b.Type().PkgPath()))
	case a.CanInt():
		return cmp.Compare(a.Int(), b.Int())
	case a.CanUint():
		return cmp.Compare(a.Uint(), b.Uint())
	case a.CanFloat():
		return cmp.Compare(a.Float(), b.Float())
	case a.CanComplex():
		return cmp.Or(cmp.Compare(real(a.Complex()), real(b.Complex())), cmp.Compare(imag(a.Complex()), imag(b.Complex())))
	}
	switch a.Kind() {
	case reflect.String:
		return cmp.Compare(a.String(), b.String())
	case reflect.Bool:
		return cmp.Compare(number(a.Bool()), number(b.Bool()))
	case reflect.Pointer, reflect.Chan, reflect.UnsafePointer: // those without a rank are older than the run
		all := *ranks.Get()
		return cmp.Or(cmp.Compare(all[a.UnsafePointer()], all[b.UnsafePointer()]), cmp.Compare(a.Pointer(), b.Pointer()))
	}
	return slices.CompareFunc(parts(a), parts(b), compare)
}

func number(b bool) int {
	if b {
		return 1
	}
	return 0
}
