package hashmap

import (
	"fmt"
	"strconv"
)

// A ComputeOp tells [Map.Compute] what to do with a key.
type ComputeOp int

const (
	// CancelOp leaves the key as it is, present or absent.
	CancelOp ComputeOp = iota
	// UpdateOp stores the value, whether or not the key is present.
	UpdateOp
	// DeleteOp removes the key, if it is present.
	DeleteOp
)

// Compute calls f once, with the value for key and whether there is one, and does
// what f returns. No other write to the key comes in between.
//
// It returns the key's value afterwards and true, or false if the key is then
// absent. With false comes the value that DeleteOp removed, if any.
//
// Compute is for short functions. To fetch or build a value, use [Map.LoadOrCompute].
// The key's bucket is locked while f runs. Readers carry on, and see the old value.
// Writers to that bucket park, and during a resize so may writers to other buckets.
// So f may call Load, Range, All and Size, but no other method of this map, and it
// must not wait for a goroutine that does. A Clear does not wait for f, so a call
// that starts after the Clear may run its function for the same key meanwhile.
//
// If f panics or calls [runtime.Goexit], the key is unchanged and the map is
// usable. The same holds if f returns an unknown ComputeOp, for which Compute panics.
func (m *Map[K, V]) Compute(key K, f func(old V, loaded bool) (V, ComputeOp)) (actual V, ok bool) {
	mustHave(f != nil, "Compute")
	at, hash := m.lock(key)
	old, loaded := valueAt[K, V](at)
	switch value, op := callLocked(at.bucket, f, old, loaded); op {
	case UpdateOp:
		m.store(at, hash, key, &value)
		return value, true
	case DeleteOp:
		m.delete(at, hash)
		return old, false
	case CancelOp:
		at.bucket.unlock()
		return old, loaded
	default:
		at.bucket.unlock()
		panic("hashmap: Map.Compute: the function returned an unknown ComputeOp, " + strconv.Itoa(int(op)))
	}
}

// callLocked calls f, and unlocks the bucket if f does not return.
func callLocked[V any](b *bucket, f func(V, bool) (V, ComputeOp), old V, loaded bool) (V, ComputeOp) {
	returned := false
	defer func() {
		if !returned {
			b.unlock()
		}
	}()
	value, op := f(old, loaded)
	returned = true
	return value, op
}

// CompareAndSwap stores new for key if key is present and its value equals old,
// and reports whether it did. It panics, with nothing changed, where == would: if
// both values are slices, for example. It takes no lock if it finds no such value.
func (m *Map[K, V]) CompareAndSwap(key K, old, new V) (swapped bool) {
	return m.compareAnd("CompareAndSwap", UpdateOp, key, old, new)
}

// CompareAndDelete removes key if it is present and its value equals old, and
// reports whether it did. It compares and locks as [Map.CompareAndSwap] does.
func (m *Map[K, V]) CompareAndDelete(key K, old V) (deleted bool) {
	return m.compareAnd("CompareAndDelete", DeleteOp, key, old, old)
}

func (m *Map[K, V]) compareAnd(method string, op ComputeOp, key K, old, new V) (done bool) {
	if current, ok := m.load(key); !ok || !equal(method, current, old) {
		return false
	}
	m.Compute(key, func(current V, ok bool) (V, ComputeOp) {
		if done = ok && equal(method, current, old); done {
			return new, op
		}
		return current, CancelOp
	})
	return done
}

// equal is ==, with the method's name added to its panic.
func equal(method string, a, b any) bool {
	defer func() {
		if cause := recover(); cause != nil {
			panic(fmt.Sprintf("hashmap: Map.%s: %v", method, cause))
		}
	}()
	return a == b
}

func mustHave(function bool, method string) {
	if !function {
		panic("hashmap: Map." + method + ": nil function")
	}
}
