package hashmap

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hashmap/internal/hashing"
)

// A Map is a hash map that any number of goroutines may use at once. The zero
// value is an empty map. A Map must not be copied after first use.
//
// Use it in place of a [sync.Map], or of a Go map under a lock. Do not use it when
// several keys must change together, or when one goroutine has the map to itself.
//
// Keys compare as in a Go map: NaN matches nothing, the two zeros match each other,
// and a key that holds an unhashable value panics. Storing to a key that is present
// keeps the key that was stored first. Each map has its own random hash seed. If the
// bytes of a string key change, as they can through package unsafe, lookups no longer
// find that entry, and the others come to no harm.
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
// microseconds and then parks, that is, sleeps until the bucket is free. So a goroutine that
// stalls in a write holds up the writers of that bucket, and one writer that comes to
// move the bucket. One that stalls in the function of a [Map.LoadOrCompute] holds up
// only writers of that key.
//
// While the map is being resized, each write first moves up to a few thousand entries,
// however large the map is, and locks their buckets in turn. If that write stalls for so long
// that the others outgrow the new table, it then resizes the map once more, all by itself.
// Only writes advance a resize. If they stop in the middle of one, the map keeps both tables
// until they resume, and a Load looks in at most two buckets.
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
	_    [0]*K // without these, a *Map could be converted to one of other types
	_    [0]*V
	root root
}

// A root is the part of a Map that does not depend on the types of its keys and values.
type root struct {
	table      core.Pointer[table] // an array of buckets; nil until the first write
	minBuckets uint                // from the size hint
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
type bucket struct {
	mutex
	version core.Uint32 // covers the overflow groups too
	group
}

// A group is seven slots and their tags. A tag is one byte of the key's hash, or
// zero for a free slot. With keys and values of one word, a bucket is two cache lines.
type group struct {
	tags core.Uint64
	// The slots follow in memory, where slotsOf finds them.
}

const groupSlots = 7

type slot[K comparable, V any] struct {
	value core.Racy[V] // first, because Go pads a last field of size zero
	key   core.Racy[K]
}

// An overflow takes the entries that do not fit in a bucket's own group. An entry
// stays in its group until it is deleted or the bucket moves, so it cannot slip
// past a reader that goes through the groups in turn.
type overflow struct {
	next core.Pointer[overflow]
	group
}

// Reading.

// load is the whole algorithm of Load, which only tries a shortcut first.
func (m *Map[K, V]) load(key K) (value V, ok bool) {
	t := m.root.table.Load() // pairs with the writes in reset, prepare and endResize
	if t == nil {
		hashing.Check(key)
		return value, false
	}
	hash := hashing.Of(&t.hasher, key)

retry:
	b := t.bucket(hash)
	version := b.beginRead()
	for g := &b.group; g != nil; g = t.groupAfter(b, g, hash, overflowBit(hash)) {
		for s := matching(g.tags.LoadAcquire(), hash); s != 0; s = s.rest() { // pairs with the stores in add and retag
			slot := &slotsOf[K, V](g)[s.first()]
			k, v := slot.key.Get(), slot.value.Get()
			if !b.unchanged(version) {
				goto retry
			}
			if k == key {
				return v, true
			}
		}
	}
	if b.hasMoved() { // perhaps during the search, which then missed some groups
		t = t.next.LoadRelaxed()
		goto retry
	}
	return value, false
}

// beginRead returns the version to give to unchanged.
func (b *bucket) beginRead() (version uint32) {
	b.observe()
	return b.version.LoadAcquire() // pairs with the release in retag
}

// unchanged reports whether the slots copied since beginRead are whole. Until it
// has, a copy must not even be compared: half of one string or interface and half
// of another could crash the program. The collector is safe meanwhile, because each
// pointer in the copy is whole.
func (b *bucket) unchanged(version uint32) bool {
	core.Fence(core.Acquire) // pairs with the release fences in add, overwrite, relocate and wipe
	return b.version.LoadRelaxed() == version
}

// hasMoved reports whether the bucket's entries are in the next table.
func (b *bucket) hasMoved() bool {
	return b.tags.LoadAcquire() == moved // pairs with the store in retag
}

// Writing. Each write takes effect with a single store, its linearization point.

// add adds an entry to b, which is the bucket for hash and is locked. It reports
// whether that took a new overflow group.
func add[K comparable, V any](t *table, b *bucket, hash uint64, key K, value *V) (extended bool) {
	g, tags := &b.group, b.tags.LoadRelaxed()
	if !t.hasRoom(tags) {
		g, extended = t.overflowWithRoom(b, hash)
		tags = g.tags.LoadRelaxed()
	}
	i := free(tags).first()
	slot := &slotsOf[K, V](g)[i]
	// A late reader that copies any of this also sees the version that freed the slot.
	core.Fence(core.Release) // pairs with the acquire fence in unchanged
	slot.key.Set(key)
	core.CopyToRacy(&slot.value, value)
	g.tags.StoreRelease(tags | inSlot(i, tagOf(hash))) // the linearization point; pairs with the loads of tags in Load, load and copyBucket
	return extended
}

// overwrite gives a key that is present a new value of one word.
func overwrite[K comparable, V any](at lockedKey, value *V) {
	core.Fence(core.Release)                                        // pairs with the acquire fence in unchanged
	core.CopyToRacy(&slotsOf[K, V](at.group)[at.slot].value, value) // the linearization point
}

// relocate is overwrite for a value that a reader could catch half written. The new
// entry goes into the group's spare slot, and one store moves the tag there. It unlocks the bucket.
func (m *Map[K, V]) relocate(at lockedKey, value *V) {
	slots, tags := slotsOf[K, V](at.group), at.group.tags.LoadRelaxed()
	old, spare := &slots[at.slot], &slots[free(tags).first()]
	core.Fence(core.Release) // as in add; pairs with the acquire fence in unchanged
	spare.key.Set(old.key.Get())
	core.CopyToRacy(&spare.value, value)
	at.bucket.retag(at.group, moveTag(tags, at.slot, free(tags)))
	wipe(old)

	busy := at.bucket.version.LoadRelaxed()%busyVersions == 0
	at.bucket.unlock()
	if busy {
		m.root.spreadOut(at.table)
	}
}

// remove deletes the entry in slot i of g, which is a group of b.
func remove[K comparable, V any](b *bucket, g *group, i int) {
	b.retag(g, g.tags.LoadRelaxed()&^inSlot(i, 0xff))
	wipe(&slotsOf[K, V](g)[i])
}

// retag stores tags that leave out a slot, and turns away the readers that may
// still be copying it.
func (b *bucket) retag(g *group, tags uint64) {
	g.tags.StoreRelease(tags)                           // the linearization point; pairs with the loads of tags in Load, load and copyBucket
	b.version.StoreRelease(b.version.LoadRelaxed() + 1) // pairs with the acquire in beginRead
}

// wipe lets the collector have whatever an untagged slot points to.
func wipe[K comparable, V any](s *slot[K, V]) {
	core.Fence(core.Release) // as in add; pairs with the acquire fence in unchanged
	s.key.Set(*new(K))
	s.value.Set(*new(V))
}
