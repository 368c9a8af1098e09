package hashmap

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Map is a hash map that any number of goroutines may use at once. The zero
// value is an empty map. A Map must not be copied after first use.
//
// Use it in place of a [sync.Map], or of a Go map under a lock. Do not use it when
// several keys must change together, or when one goroutine has the map to itself.
//
// Keys compare as in a Go map: NaN matches nothing, the two zeros match each other,
// and a key that holds an unhashable value panics. Storing to a key that is present
// keeps the key that was stored first. Each map has its own random hash seed.
//
// # Guarantees
//
// Calls on one key are linearizable: each takes effect at one instant between its
// start and its return. A write happens before any call that sees its effect, so a
// goroutine that loads a pointer may read whatever was written before it was stored.
//
// Load, Range, All and Size are lock-free: no other goroutine can hold them up by
// pausing, even in the middle of a write, a Compute or a resize. They write no shared
// memory, so readers do not slow each other down. Load and Range read a bucket again
// if a write to it takes effect meanwhile. Clear never waits either.
//
// The other methods lock the key's bucket, which holds a few other keys too, so
// they are not lock-free. A writer that finds the bucket locked spins for some
// microseconds and then parks, that is, sleeps until the bucket is free. While the map is
// being resized, each write first moves up to a few thousand entries, however large the
// map is, and locks their buckets in turn.
//
// Inside a [testing/synctest] bubble a parked writer is durably blocked, as it would
// be on a [sync.Cond]. If it waits for a writer outside the bubble, the test crashes.
// So goroutines inside and outside a bubble must not write to one Map at the same time.
//
// # Memory
//
// Keys and values are stored in the table, so a Load or a Store to a key that is
// present allocates nothing, unless the key or value is one that Go would not keep
// on a stack, at 64 KiB or more. An entry takes two to three times the size of its
// key and value on average: about 36 bytes for two ints. Unused slots are as large
// as used ones, so store pointers to values of more than a hundred bytes or so.
//
// The zero Map takes two words. The table grows as entries are added and shrinks as
// they are deleted, and it keeps no deleted or replaced value alive.
type Map[K comparable, V any] struct {
	table      core.Pointer[table[K, V]] // an array of buckets; nil until the first write
	minBuckets uint                      // from the size hint
}

// A bucket holds the entries whose hashes end in its index.
//
// Writers hold its lock. Readers take none, and are safe because of three rules:
//
//  1. A writer fills a slot before it sets the slot's tag.
//  2. While the tag is set, the slot does not change, except that a value of one
//     word is overwritten by a single store.
//  3. After clearing a tag, a writer raises the version before it touches the slot.
//
// So a reader that finds a tag, copies the slot, and sees the same version before
// and after has a whole entry. The version stands still while a writer does, so a
// reader starts again only when a write has taken effect, and never waits for one.
//
// To be misled by a version that has wrapped around, a reader would have to sleep
// between two instructions through an exact multiple of 2³² writes to its bucket.
type bucket[K comparable, V any] struct {
	mutex
	version core.Uint32 // covers the overflow groups too
	group[K, V]
}

// A group is seven slots and their tags. A tag is one byte of the key's hash, or
// zero for a free slot. With keys and values of one word, a bucket is two cache lines.
type group[K comparable, V any] struct {
	tags  core.Uint64
	slots [groupSlots]slot[K, V]
}

const groupSlots = 7

type slot[K comparable, V any] struct {
	value core.Racy[V] // first, because Go pads a last field of size zero
	key   core.Racy[K]
}

// An overflow takes the entries that do not fit in a bucket's own group. An entry
// stays in its group until it is deleted or the bucket moves, so it cannot slip
// past a reader that goes through the groups in turn.
type overflow[K comparable, V any] struct {
	group[K, V]
	next core.Pointer[overflow[K, V]]
}

// Reading.

// Load returns the value stored for key, and whether there is one.
func (m *Map[K, V]) Load(key K) (V, bool) {
	return inline.Call2(func() (value V, ok bool) {
		t := m.table.Load() // pairs with the writes in Clear, firstTable and helpResize
		if t == nil {
			hashing.Check(key)
			return value, false
		}
		hash := t.hasher.Hash(key)

		// Nearly always, the first slot with the right tag settles it.
		b := t.bucket(t.index(hash))
		version := b.beginRead()
		tags := b.tags.LoadAcquire() // pairs with the stores in tryAdd, retag, addOverflow and unlink
		if s := matching(tags, hash); s != 0 {
			slot := &b.slots[s.first()]
			if k, v := slot.key.Get(), slot.value.Get(); b.unchanged(version) {
				if k == key {
					return v, true
				}
			}
		} else if tags&overflowBit(hash) == 0 {
			return value, false
		}
		return t.search(hash, key)
	})
}

// beginRead returns the version to give to unchanged.
func (b *bucket[K, V]) beginRead() (version uint32) {
	b.observe()
	return b.version.LoadAcquire() // pairs with the release in retag
}

// unchanged reports whether the slots copied since beginRead are whole. Until it
// has, a copy must not even be compared: half of one string or interface and half
// of another could crash the program. The collector is safe meanwhile, because each
// pointer in the copy is whole.
func (b *bucket[K, V]) unchanged(version uint32) bool {
	core.Fence(core.Acquire) // pairs with the release fence before every write to a slot
	return b.version.LoadRelaxed() == version
}

// search is Load for every case: two keys with one tag, an overflow group, a write
// in between, or a resize.
func (t *table[K, V]) search(hash uint64, key K) (value V, ok bool) {
retry:
	b := t.bucket(t.index(hash))
	version := b.beginRead()
	g, tags := &b.group, b.tags.LoadAcquire() // pairs with the stores in tryAdd, retag, addOverflow and unlink
	if tags == moved {
		t = t.next.LoadRelaxed()
		goto retry
	}
	for link := t.overflows(t.index(hash)); ; {
		for s := matching(tags, hash); s != 0; s = s.rest() {
			slot := &g.slots[s.first()]
			k, v := slot.key.Get(), slot.value.Get()
			if !b.unchanged(version) {
				goto retry
			}
			if k == key {
				return v, true
			}
		}
		o := link.LoadAcquire() // pairs with the stores in addOverflow, unlink and move
		if o == nil {
			break
		}
		g, tags, link = &o.group, o.tags.LoadAcquire(), &o.next // pairs with the stores in tryAdd, retag, addOverflow and unlink
	}
	if !b.unchanged(version) { // a move may have taken the overflow groups away
		goto retry
	}
	return value, false
}

// Writing. Each write takes effect with a single store, its linearization point.

// Store sets the value for key.
func (m *Map[K, V]) Store(key K, value V) {
	inlineOuter(func() {
		t := m.writableTable()
		hash := t.hasher.Hash(key) // may panic, so before the lock
		b := t.bucket(t.index(hash))
		b.lock()

		// As in Load, try the first slot with the right tag.
		if s := matching(b.tags.LoadRelaxed(), hash); s != 0 {
			if i := s.first(); b.slots[i].key.Get() == key {
				t.replace(b, &b.group, i, value)
				b.unlock()
				return
			}
		}
		m.store(t.locate(b, hash, key), hash, key, value)
	})
}

// tryAdd adds an entry to a group of a locked bucket, unless the group is full.
func (t *table[K, V]) tryAdd(g *group[K, V], hash uint64, key K, value V) bool {
	tags := g.tags.LoadRelaxed()
	room := free(tags)
	if room == 0 || !t.inPlace && room.rest() == 0 { // relocate needs a spare slot
		return false
	}
	i := room.first()
	// A late reader that copies any of this also sees the version that freed the slot.
	core.Fence(core.Release) // pairs with the acquire fence in unchanged
	g.slots[i].key.Set(key)
	g.slots[i].value.Set(value)
	g.tags.StoreRelease(tags | inSlot(i, tagOf(hash))) // the linearization point; pairs with the loads of tags in Load, search and copyBucket
	return true
}

// replace gives a new value to the entry in slot i of g, which is a group of b.
func (t *table[K, V]) replace(b *bucket[K, V], g *group[K, V], i int, value V) {
	inline.Do(func() {
		if !t.inPlace {
			b.relocate(g, i, value)
			return
		}
		core.Fence(core.Release)    // pairs with the acquire fence in unchanged
		g.slots[i].value.Set(value) // the linearization point
	})
}

// relocate is replace for a value that a reader could catch half written. The new
// entry goes into the group's spare slot, and one store moves the tag there.
func (b *bucket[K, V]) relocate(g *group[K, V], i int, value V) {
	tags := g.tags.LoadRelaxed()
	spare, tag := free(tags).first(), tags>>(8*i)&0xff
	core.Fence(core.Release) // as in tryAdd; pairs with the acquire fence in unchanged
	g.slots[spare].key.Set(g.slots[i].key.Get())
	g.slots[spare].value.Set(value)
	b.retag(g, tags^inSlot(i, tag)^inSlot(spare, tag))
	wipe(g.slots[i : i+1])
}

// Delete removes key. It takes no lock if key is absent.
func (m *Map[K, V]) Delete(key K) { m.LoadAndDelete(key) }

// LoadAndDelete removes key. It returns the value, and whether there was one. It
// takes no lock if key is absent.
func (m *Map[K, V]) LoadAndDelete(key K) (value V, loaded bool) {
	if value, loaded = m.Load(key); !loaded {
		return value, false
	}
	p, hash := m.lock(key)
	value, loaded = p.load()
	m.delete(p, hash)
	return value, loaded
}

// remove deletes the entry in slot i of g, which is a group of b.
func (b *bucket[K, V]) remove(g *group[K, V], i int) {
	b.retag(g, g.tags.LoadRelaxed()&^inSlot(i, 0xff))
	wipe(g.slots[i : i+1])
}

// retag stores tags that leave out a slot, and turns away the readers that may
// still be copying it.
func (b *bucket[K, V]) retag(g *group[K, V], tags uint64) {
	g.tags.StoreRelease(tags)                           // the linearization point; pairs with the loads of tags in Load, search and copyBucket
	b.version.StoreRelease(b.version.LoadRelaxed() + 1) // pairs with the acquire in beginRead
}

// wipe lets the collector have whatever some untagged slots point to.
func wipe[K comparable, V any](slots []slot[K, V]) {
	var key K
	var value V
	core.Fence(core.Release) // as in tryAdd; pairs with the acquire fence in unchanged
	for i := range slots {
		slots[i].key.Set(key)
		slots[i].value.Set(value)
	}
}
