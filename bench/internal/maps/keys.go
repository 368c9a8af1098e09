package maps

import (
	"fmt"
	"reflect"
	"sync"

	xsync4 "github.com/puzpuzpuz/xsync/v4"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/hashmap"
)

// The rows in this file have keys that are interfaces, which is what sync.Map is mostly used for.

var types = keyType[reflect.Type]{"type", func(i int) reflect.Type { return reflect.ArrayOf(i, reflect.TypeFor[byte]()) }}

type point struct{ x, y int64 }

// firstBoxed is the least integer that Go has to allocate when it escapes in an interface.
const firstBoxed = 256

var names = sync.OnceValue(texts.keys(small))

// boxedLoads measures Load on a map from any to any, when the caller has its key in a
// variable of type K. Each Load is called directly, so that the key need not escape.
func boxedLoads[K comparable](name string, key func(int64) K) measure.Workload {
	w := measure.Timed(section, fmt.Sprintf("map/%s-as-any/loads/keys=%s", name, abbreviate(small)))
	add := func(name string, newMap func() (store func(k, v any), load func(K) (any, bool))) {
		w.Contenders = append(w.Contenders, measure.Entry(name, func(n int) (measure.Sample, error) {
			store, load := newMap()
			keys := make([]K, small)
			for i := range keys {
				keys[i] = key(firstBoxed + int64(i))
				store(keys[i], int64(i))
			}
			return callsOn(unboxed[K]{load: load}, keys, loads, goroutines)(n)
		}))
	}
	add(measure.Ours, func() (func(k, v any), func(K) (any, bool)) {
		m := measure.Isolated[hashmap.Map[any, any]]()
		return m.Store, func(k K) (any, bool) { return m.Load(k) }
	})
	add("xsync-v4", func() (func(k, v any), func(K) (any, bool)) {
		m := xsync4.NewMap[any, any]()
		return m.Store, func(k K) (any, bool) { return m.Load(k) }
	})
	add("sync.Map", func() (func(k, v any), func(K) (any, bool)) {
		m := measure.Isolated[sync.Map]()
		return m.Store, func(k K) (any, bool) { return m.Load(k) }
	})
	return w
}

// An unboxed table can only Load.
type unboxed[K comparable] struct {
	table[K]
	load func(K) (any, bool)
}

func (u unboxed[K]) Load(k K) (int64, bool) {
	boxed, ok := u.load(k)
	v, _ := boxed.(int64)
	return v, ok
}
