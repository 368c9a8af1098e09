package hashmap

import (
	"iter"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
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
	buffer := new([2 * groupSlots]entry[K, V])[:2*usedSlots()] // of a constant size, so on the stack
	c := m.root.walk(func(t *table, keys class) step {
		entries, withValues, ok := copyBucket(t, keys.bits, buffer)
		if !ok {
			return followMove
		}
		if !withValues || keys.sharesBucket(t) {
			entries = m.reload(t, keys, entries)
		}
		for i := range entries {
			if !f(entries[i].key, entries[i].value) {
				return stop
			}
		}
		return goOn
	})
	if c == nil {
		return
	}
	for s := c.strays.LoadAcquire(); s != nil; s = s.next { // pairs with the write in addStray
		if slot := s.slot.(*slot[K, V]); !f(slot.key.Get(), slot.value.Get()) || m.root.tableWith(c) == nil {
			return
		}
	}
}

// All returns an iterator over the entries, which behaves as [Map.Range] does.
func (m *Map[K, V]) All() iter.Seq2[K, V] { return m.Range }

type entry[K comparable, V any] struct {
	_     [0]func() // as in wholeBucket
	value V
	key   K
}

// copyBucket returns the entries of the bucket for hash, each key at most once, or false if
// the bucket has moved. It uses buffer if that is large enough.
//
// If a write spoils the copy, it tries again without the values. A busy writer may
// never pause for long enough to let a reader copy several large ones.
func copyBucket[K comparable, V any](t *table, hash uint64, buffer []entry[K, V]) (entries []entry[K, V], withValues, ok bool) {
	b := t.bucket(hash)
	for withValues = true; ; withValues = false {
		version := b.beginRead()
		n := 0
		for g := &b.group; g != nil; g = t.groupAfter(b, g, hash, overflowed) {
			if n+usedSlots() > len(buffer) {
				buffer = append(buffer, buffer...)
			}
			for s := occupied(g.tags.LoadAcquire()); s != 0; s = s.rest() { // pairs with the stores in add and retag
				e, slot := &buffer[n], &slotsOf[K, V](g)[s.first()]
				n++
				if e.key = slot.key.Get(); withValues {
					core.CopyFromRacy(&e.value, &slot.value)
				}
			}
		}
		if b.unchanged(version) {
			return buffer[:n], withValues, !b.hasMoved()
		}
	}
}

// reload keeps the entries that are of the class and still present, and looks up their values.
func (m *Map[K, V]) reload(t *table, keys class, entries []entry[K, V]) []entry[K, V] {
	kept := 0
	for i := range entries {
		if key, present := entries[i].key, false; keys.has(hashOf(t, key)) {
			entries[kept].key = key
			if entries[kept].value, present = m.load(key); present {
				kept++
			}
		}
	}
	return entries[:kept]
}

// DeleteMatching calls f for each entry, as [Map.Range] would, and removes those for
// which f says delete. It ends when f says stop, and returns how many it removed.
//
// Each call of f and its removal are one step, as in [Map.Compute], whose rules for
// f apply. A key that is not equal to itself, such as NaN, is passed over: as in a
// Go map, only Clear removes it.
func (m *Map[K, V]) DeleteMatching(f func(key K, value V) (delete, stop bool)) (deleted int) {
	mustHave(f != nil, "DeleteMatching")
	m.root.walk(func(t *table, keys class) step {
		b, before := t.bucket(keys.bits), deleted
		b.lock(&t.parked)
		defer func() { m.root.endSweep(t, keys.bits, deleted > before) }()
		if b.hasMoved() {
			return followMove
		}
		for g := &b.group; g != nil; g = t.groupAfter(b, g, keys.bits, overflowed) {
			for s := occupied(g.tags.LoadRelaxed()); s != 0; s = s.rest() {
				slot := &slotsOf[K, V](g)[s.first()]
				if keys.sharesBucket(t) && !keys.has(hashOf(t, slot.key.Get())) {
					continue
				}
				matches, last := f(slot.key.Get(), slot.value.Get())
				if matches {
					remove[K, V](b, g, s.first())
					t.sizeFor(keys.bits).Dec()
					deleted++
				}
				if last {
					return stop
				}
			}
		}
		return goOn
	})
	return deleted
}

// endSweep unlocks the bucket for hash. If entries have been removed, it tidies up as Delete would.
func (r *root) endSweep(t *table, hash uint64, removed bool) {
	b := t.bucket(hash)
	if !removed {
		b.unlock()
		return
	}
	t.prune(b, hash)
	emptied := b.tags.LoadRelaxed() == 0
	b.unlock()
	if t = r.tableWith(t.contents); t != nil && t.next.LoadRelaxed() != nil {
		r.helpResize(t)
	} else if t != nil && emptied {
		r.shrinkIfSparse(t)
	}
}

// hashOf keeps the code of the hash out of a loop that seldom needs it.
//
//go:noinline
func hashOf[K comparable](t *table, key K) uint64 { return hashing.Of(&t.hasher, key) }
