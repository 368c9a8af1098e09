package hashmap

import (
	"iter"

	"github.com/fenceline-go/fenceline/internal/standin"
)

// Range calls f for each entry, in no particular order, until f returns false.
// It holds no lock, and f may call any method of the map.
//
// It does not see a snapshot of the map. A key that is present throughout is visited
// exactly once, even if the map is resized. A key that is added or deleted meanwhile
// is visited once or not at all. The value is one that the key had at some moment
// during the Range. After a Clear, Range ends within a few entries.
func (m *Map[K, V]) Range(f func(key K, value V) bool) {
	mustHave(f != nil, "Range")
	t := m.table.Load() // pairs with the writes in Clear, firstTable and helpResize
	if t == nil {
		return
	}
	// The keys fall into classes by the low bits of their hashes, one class for each
	// of today's buckets. No resize changes a key's class, and each class is visited once.
	contents, classes := t.contents, t.buckets
	buffer := make([]entry[K, V], 0, 2*groupSlots)
	// A cache that evicts the first keys that it meets would otherwise empty one end
	// of the table and crowd the other.
	start := uint(standin.Random(0))
	for i := range classes {
		if !t.visit((start+i)&(classes-1), classes, buffer, f) {
			return
		}
		if t = m.tableWith(contents); t == nil {
			return
		}
	}
	for s := contents.strays.LoadAcquire(); s != nil; s = s.next { // pairs with the write in addStray
		if e := s.entry.Get(); !f(e.key, e.value) || m.tableWith(contents) == nil {
			return
		}
	}
}

// tableWith returns the map's table, or nil if a Clear has replaced those contents.
func (m *Map[K, V]) tableWith(c *contents[K, V]) *table[K, V] {
	if t := m.table.LoadAcquire(); t != nil && t.contents == c { // pairs with the writes in Clear, firstTable and helpResize
		return t
	}
	return nil
}

// All returns an iterator over the entries, which behaves as [Map.Range] does.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.Range }

// visit calls f for the keys whose hashes, modulo classes, are class. It reports
// whether f wants more.
func (t *table[K, V]) visit(class, classes uint, buffer []entry[K, V], f func(K, V) bool) bool {
	if t.buckets > classes { // the class is spread over several buckets
		return t.visit(class, 2*classes, buffer, f) && t.visit(class+classes, 2*classes, buffer, f)
	}
	entries, ok := t.copyBucket(t.index(uint64(class)), buffer)
	if !ok {
		return t.next.LoadRelaxed().visit(class, classes, buffer, f)
	}
	shared := t.buckets < classes // the bucket holds other classes too
	for i := range entries {
		e := &entries[i]
		if shared && uint(t.hasher.Hash(e.key))&(classes-1) != class {
			continue
		}
		if !f(e.key, e.value) {
			return false
		}
	}
	return true
}

// copyBucket returns the entries of bucket i, each key at most once, or false if
// the bucket has moved. It uses buffer if that is large enough.
func (t *table[K, V]) copyBucket(i uint, buffer []entry[K, V]) (entries []entry[K, V], ok bool) {
	for b := t.bucket(i); ; {
		version := b.beginRead()
		tags := b.tags.LoadAcquire() // pairs with the stores in tryAdd, retag, addOverflow and unlink
		if tags == moved {
			return nil, false
		}
		entries = b.appendTo(buffer, tags)
		if tags&overflowed != 0 {
			for link := t.overflows(i); ; {
				o := link.LoadAcquire() // pairs with the stores in addOverflow, unlink and move
				if o == nil {
					break
				}
				entries = o.appendTo(entries, o.tags.LoadAcquire()) // pairs with the stores in tryAdd, retag, addOverflow and unlink
				link = &o.next
			}
		}
		if b.unchanged(version) {
			return entries, true
		}
	}
}

func (g *group[K, V]) appendTo(entries []entry[K, V], tags uint64) []entry[K, V] {
	for s := occupied(tags); s != 0; s = s.rest() {
		slot := &g.slots[s.first()]
		entries = append(entries, entry[K, V]{slot.value.Get(), slot.key.Get()})
	}
	return entries
}

// DeleteMatching calls f for each entry, as [Map.Range] would, and removes those for
// which f says delete. It ends when f says stop, and returns how many it removed.
//
// Each call of f and its removal are one step, as in [Map.Compute], whose rules for
// f apply. A key that is not equal to itself, such as NaN, is passed over: as in a
// Go map, only Clear removes it.
func (m *Map[K, V]) DeleteMatching(f func(key K, value V) (delete, stop bool)) (deleted int) {
	mustHave(f != nil, "DeleteMatching")
	m.Range(func(key K, _ V) bool {
		var remove, stop bool
		m.Compute(key, func(value V, present bool) (V, ComputeOp) {
			if present {
				remove, stop = f(key, value)
			}
			if remove {
				deleted++
				return value, DeleteOp
			}
			return value, CancelOp
		})
		return !stop
	})
	return deleted
}
