package hashmap

import (
	"iter"
	"slices"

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
	buffer := make([]entry[K, V], 0, 2*groupSlots)
	c := m.root.walk(func(t *table, keys class) step {
		entries, withValues, ok := copyBucket(t, keys.bits, buffer)
		if !ok {
			return followMove
		}
		for i := range entries {
			e, present := &entries[i], true
			if keys.sharesBucket(t) && !keys.has(hashOf(t, e.key)) {
				continue
			}
			if key := e.key; !withValues {
				e.value, present = m.Load(key)
			}
			if present && !f(e.key, e.value) {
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
		g, tags := &b.group, b.tags.LoadAcquire() // pairs with the stores in add and retag
		if tags == moved {
			return nil, false, false
		}
		entries = buffer
		for link, overflows := t.overflows(hash), tags&overflowed != 0; ; {
			for s := occupied(tags); s != 0; s = s.rest() {
				entries = slices.Grow(entries, 1)[:len(entries)+1]
				e, slot := &entries[len(entries)-1], &slotsOf[K, V](g)[s.first()]
				if e.key = slot.key.Get(); withValues {
					e.value = slot.value.Get()
				}
			}
			if !overflows {
				break
			}
			o := link.LoadAcquire() // pairs with the stores in overflowWithRoom, prune and move
			if o == nil {
				break
			}
			g, tags, link = &o.group, o.tags.LoadAcquire(), &o.next // pairs with the stores in add and retag
		}
		if b.unchanged(version) {
			return entries, withValues, true
		}
	}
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
		b.lock()
		defer func() { m.root.endSweep(t, keys.bits, deleted > before) }()
		tags := b.tags.LoadRelaxed()
		if tags == moved {
			return followMove
		}
		for g, link := &b.group, t.overflows(keys.bits); ; {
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
			if tags&overflowed == 0 || link.LoadRelaxed() == nil {
				return goOn
			}
			o := link.LoadRelaxed()
			g, link = &o.group, &o.next
		}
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
