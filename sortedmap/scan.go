package sortedmap

import "iter"

// All returns a scan of every entry, from the least key to the greatest.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.scan(span[K]{method: "All"}) }

// Backward returns a scan of every entry, from the greatest key to the least.
func (m *Map[K, V]) Backward() iter.Seq2[K, V] {
	return m.scan(span[K]{method: "Backward", falling: true})
}

// From returns a rising scan of the keys that are at least lo.
func (m *Map[K, V]) From(lo K) iter.Seq2[K, V] {
	return m.scan(span[K]{method: "From", start: atKey, key: lo})
}

// Between returns a rising scan of the keys that are at least lo and less than hi. There
// are none unless lo is less than hi.
func (m *Map[K, V]) Between(lo, hi K) iter.Seq2[K, V] {
	return m.scan(span[K]{method: "Between", start: atKey, key: lo, limited: true, limit: hi})
}

// BackwardFrom returns a falling scan of the keys that are at most hi.
func (m *Map[K, V]) BackwardFrom(hi K) iter.Seq2[K, V] {
	return m.scan(span[K]{method: "BackwardFrom", falling: true, start: atKey, key: hi})
}

// Min returns the entry with the least key, and whether there is one. It is the first step
// of All, so it may overlook a key that is stored during the call.
func (m *Map[K, V]) Min() (key K, value V, ok bool) {
	return m.firstStep(span[K]{method: "Min"})
}

// Max returns the entry with the greatest key, and whether there is one. It is the first
// step of Backward.
func (m *Map[K, V]) Max() (key K, value V, ok bool) {
	return m.firstStep(span[K]{method: "Max", falling: true})
}

// Ceiling returns the entry with the least key that is at least k, and whether there is
// one. It is the first step of From.
func (m *Map[K, V]) Ceiling(k K) (key K, value V, ok bool) {
	return m.firstStep(span[K]{method: "Ceiling", start: atKey, key: k})
}

// Floor returns the entry with the greatest key that is at most k, and whether there is
// one. It is the first step of BackwardFrom.
func (m *Map[K, V]) Floor(k K) (key K, value V, ok bool) {
	return m.firstStep(span[K]{method: "Floor", falling: true, start: atKey, key: k})
}

func (m *Map[K, V]) firstStep(keys span[K]) (key K, value V, ok bool) {
	for k, v := range m.scan(keys) {
		return k, v, true
	}
	return key, value, false
}

// scan checks the leaf's state at each step, as Load does. It is small enough for the
// compiler to inline, together with the body of the caller's loop.
func (m *Map[K, V]) scan(keys span[K]) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		var c cursor[K, V]
		c.span = keys
		for m.advance(&c) {
			l, s := c.leaf, c.state
			for _, i := range c.order[c.lo:c.hi] {
				slot := &l.slots[i%leafSlots]
				key, value := slot.key.Get(), slot.value.Get()
				if !l.unchanged(s) {
					break
				}
				c.start, c.key = pastKey, key
				if !yield(key, value) {
					return
				}
			}
		}
	}
}
