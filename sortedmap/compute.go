package sortedmap

import (
	"fmt"

	"github.com/fenceline-go/fenceline/hashmap"
)

// Compute calls f once, with the value for key and whether there is one, and does what f
// returns: [hashmap.UpdateOp], [hashmap.DeleteOp] or [hashmap.CancelOp]. No other write to
// the key comes in between.
//
// It returns the key's value afterwards and true, or false if the key is then absent. With
// false comes the value that DeleteOp removed, if any.
//
// The key's leaf is locked while f runs, so keep f short. Readers carry on, and see the old
// value, but writers to nearby keys park. So f may load and scan, but must not write to this
// map, nor wait for a goroutine that does. A Clear does not wait for f, so a call that
// starts after the Clear may run its function for the same key meanwhile.
//
// If f panics or calls [runtime.Goexit], the key is unchanged and the map is usable. The
// same holds if f returns an unknown ComputeOp, for which Compute panics.
func (m *Map[K, V]) Compute(key K, f func(old V, loaded bool) (V, hashmap.ComputeOp)) (actual V, ok bool) {
	if f == nil {
		panic("sortedmap: Map.Compute: nil function")
	}
	var p place[K, V]
	m.lock(&p, "Compute", key)
	old, loaded := p.load()
	value, op := p.leaf.ask(f, old, loaded)
	switch op {
	case hashmap.UpdateOp:
		m.store(&p, key, value)
		return value, true
	case hashmap.DeleteOp:
		p.delete()
		return old, false
	}
	p.leaf.unlock()
	if op != hashmap.CancelOp {
		panic(fmt.Sprintf("sortedmap: Map.Compute: the function returned an unknown ComputeOp, %d", op))
	}
	return old, loaded
}

// ask calls f, and unlocks l if f does not return.
func (l *leaf[K, V]) ask(f func(V, bool) (V, hashmap.ComputeOp), old V, loaded bool) (V, hashmap.ComputeOp) {
	returned := false
	defer l.unlockUnless(&returned)
	value, op := f(old, loaded)
	returned = true
	return value, op
}

// CompareAndSwap stores new for key if key is present and its value equals old, and
// reports whether it did. It panics, with nothing changed, where == would: if both values
// are slices, for example.
func (m *Map[K, V]) CompareAndSwap(key K, old, new V) (swapped bool) {
	var p place[K, V]
	if swapped = m.lockIfEqual(&p, "CompareAndSwap", key, old); swapped {
		m.store(&p, key, new)
	}
	return swapped
}

// CompareAndDelete removes key if it is present and its value equals old, and reports
// whether it did. It compares as [Map.CompareAndSwap] does.
func (m *Map[K, V]) CompareAndDelete(key K, old V) (deleted bool) {
	var p place[K, V]
	if deleted = m.lockIfEqual(&p, "CompareAndDelete", key, old); deleted {
		p.delete()
	}
	return deleted
}

// lockIfEqual is lock, but keeps the lock only if key has the value want.
func (m *Map[K, V]) lockIfEqual(p *place[K, V], method string, key K, want V) (equal bool) {
	m.lock(p, method, key)
	defer func() {
		p.leaf.unlockUnless(&equal)
		if cause := recover(); cause != nil {
			panic(fmt.Sprintf("sortedmap: Map.%s: %v", method, cause))
		}
	}()
	value, ok := p.load()
	return ok && any(value) == any(want)
}
