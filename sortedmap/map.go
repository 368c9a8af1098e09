// Package sortedmap is a map that keeps its keys in order, for any number of
// goroutines. Its loads and scans take no lock and never wait for a writer.
//
// # How it works
//
// The map is a B+-tree (Bayer and McCreight, "Organization and Maintenance of Large
// Ordered Indexes", 1972). The entries are in the leaves, and the branches above them
// say which leaf a key belongs in. Writers lock the leaf that they change.
//
// Readers are optimistic: they copy what they need, and then check that no write came in
// between. The usual tree of that kind (Leis and others, "The ART of Practical
// Synchronization", DaMoN 2016) sorts each node in place, so its readers have to wait
// while a write is half done. Here no reader can tell that a write is half done. The
// writer prepares its change where nobody looks, and reveals it with one store.
//
// Within a leaf, entries stay in the slots where they were put, and a short list of slot
// numbers gives their order, as in Masstree (Mao, Kohler and Morris, "Cache Craftiness
// for Fast Multicore Key-Value Storage", EuroSys 2012). A byte of each key's hash finds
// its slot without a search, as in the FPTree (Oukid and others, SIGMOD 2016).
//
// Above the leaves, nothing is edited at all. To split a node or merge two, a writer
// builds new ones and gives their parent a new table of children. A reader that is still
// in the old ones finds them as they were, and the collector frees them when it has left.
package sortedmap

import (
	"cmp"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/counter"
)

// A Map is a sorted map that any number of goroutines may use at once. It must come
// from [New] or [NewFunc], and must not be copied.
//
// Use it in place of a B-tree under a lock, or of a skip list. If you never need the keys
// in order, a [hashmap.Map] is faster. Do not use it when several keys must change
// together, or when a scan must see the map as it was at one instant.
//
// Storing to a key that is present keeps the key that was stored first. Whatever a stored
// key refers to, such as the bytes of a slice, must never change, even after the key is
// deleted: the map may go on using it to mark where a node begins.
//
// # Guarantees
//
// Calls on one key are linearizable: each takes effect at one instant between its start
// and its return. So are PopMin and Clear. A write happens before any call that sees its
// effect, so a goroutine that loads a pointer may read whatever was written before it was
// stored. A call takes logarithmic time, whatever the order in which the keys came.
//
// Load, Size and the scans, with Min, Max, Floor and Ceiling, are lock-free: no other
// goroutine can hold them up by pausing, even in the middle of a write. They write no
// shared memory, so readers do not slow each other down. They look again if a write to a
// nearby key takes effect meanwhile. Clear never waits either.
//
// The other methods lock the key's leaf, which holds up to 30 neighbouring keys too, so
// they are not lock-free. To split a leaf they also lock its parent, and to merge it, its
// neighbour. A writer that finds a lock taken spins for some microseconds and then parks,
// that is, sleeps until the lock is free.
//
// Inside a [testing/synctest] bubble a parked writer is durably blocked, as it would be on
// a [sync.Cond]. So goroutines inside and outside a bubble must not write to one Map at
// the same time.
//
// # Scans
//
// All, Backward, From, Between and BackwardFrom are scans. A scan is not a snapshot. It
// moves strictly one way, and yields every key in its range that is present throughout. No
// lock is held while the loop's body runs, so the body may call any method.
//
// Each step looks at the map afresh, so the scan sees what its body has stored or deleted
// ahead of it, and a body that keeps adding keys there keeps it going. Only Clear may go
// unnoticed, for up to 30 steps.
//
// # Memory
//
// An entry takes about twice the size of its key and value: 31 bytes for two ints, 23 if the
// keys came in rising order, and 35 once many have come and gone. Deletions can leave a leaf
// a third full before it is merged. Unused slots are as large as used ones, so store pointers
// to values of more than a hundred bytes or so. A map that has been written to has at least
// one leaf, which with two ints makes about 1 KiB in all.
//
// Keys and values are stored in the leaves, so a Load, or a Store to a key that is present,
// allocates nothing. But a key that is made for the call, such as string(b), is made on the
// heap, since the compiler cannot see what the comparison does with it.
//
// Memory comes back as the map empties, and no deleted or replaced value is kept alive
// once the scans that were under way have ended.
type Map[K, V any] struct {
	tree    core.Pointer[tree[K, V]] // nil until the first write, and after Clear
	keys    ordering[K, V]
	inPlace bool // whether one store can replace a value
}

// New returns an empty map whose keys are ordered as by [cmp.Compare]. So NaN is one key,
// and the least, and the two zeros are one key.
func New[K cmp.Ordered, V any]() *Map[K, V] {
	return &Map[K, V]{keys: naturalOrdering[K, V](), inPlace: oneWord[V]()}
}

// NewFunc returns an empty map whose keys are ordered by compare, which returns a negative
// number if a comes before b, a positive one if it comes after, and zero if they are the
// same key. [bytes.Compare] and [time.Time.Compare] are such functions. Where [New] will
// do, it is faster.
//
// Several goroutines may call compare at once, some with a lock held, so it must not write
// to the map. It is given only whole keys that were passed to the map's methods. If it
// panics, nothing has changed and the map is usable. If it contradicts itself, entries may
// be lost, doubled or out of order, but no call hangs or corrupts memory.
func NewFunc[K, V any](compare func(a, b K) int) *Map[K, V] {
	if compare == nil {
		panic("sortedmap: NewFunc: nil function")
	}
	return &Map[K, V]{keys: orderingBy[K, V](compare), inPlace: oneWord[V]()}
}

// The tree.
//
// Three rules let a reader go down the tree without checking anything:
//
//  1. A node is responsible for one range of keys, and that range never changes. The
//     ranges of a branch's children make up its own, without gap or overlap.
//  2. A branch lists its children in a table, and a table never changes. The branch gets
//     a new one, in one store.
//  3. A node leaves the tree only when one such store puts nodes with the same entries in
//     its place. From then on it never changes.
//
// So whichever tables a reader meets, old or new, it ends at a leaf whose range has its
// key. Either that leaf is still in the tree, or it left after the reader began, and holds
// what the map held at that moment. The answer is right for some instant of the call.

// A tree is everything that Clear replaces.
type tree[K, V any] struct {
	root  branch[K, V] // never leaves the tree
	wipes bool         // whether a slot can hold a pointer
	_     core.Pad
	size  counter.Counter
}

// A node is what branches and leaves have in common, and the first field of each.
type node[K, V any] struct {
	parent core.Pointer[branch[K, V]] // for writers; changes under the lock of the old parent
	mutex
	isLeaf      bool
	first, last bool        // whether a leaf's range is open below, and above
	latest      uint8       // the rank at which a leaf last got a key; belongs to the lock's holder
	state       core.Uint64 // holds a state; only the lock's holder stores it
}

// A branch is a node that has children.
type branch[K, V any] struct {
	node[K, V]
	table core.Pointer[table[K, V]] // only the lock's holder stores it
}

// A table lists the children of a branch, which are all leaves or all branches.
type table[K, V any] struct {
	bounds   []K // children[i+1] begins at bounds[i]
	children []*node[K, V]

	strings       bool          // whether the bounds are strings in their natural order,
	abbreviations abbreviations // and so have these
}

// leafBelow returns a leaf whose range has key, given a node whose range has it.
func (m *Map[K, V]) leafBelow(n *node[K, V], key K) *leaf[K, V] {
	for !n.isLeaf {
		table := n.asBranch().table.Load() // pairs with the store in publish
		n = table.children[m.keys.route(table, key)]
	}
	return n.asLeaf()
}

// The leaves.

// A leaf holds entries in slots, in no order. One word, its state, has a version number
// and says which slots are live. There are two copies of the order of those slots, and
// the version says which is current. An entry's place in that order is its rank.
//
// Writers hold the leaf's lock. Readers take none, and are safe because of three more rules:
//
//  4. A writer changes only what the state does not point to: a slot that is not live, its
//     tag, and the other copy of the order. The exception is a value of one word, which is
//     overwritten by a single store.
//  5. It then reveals all that it did by storing a new state, with the next version.
//  6. Between writes, at least one slot is free.
//
// So a reader that sees the same state before and after it copies something has a whole
// and current copy. The state stands still while a writer does, so a reader starts again
// only when a write has taken effect, and never waits for one.
//
// To be misled by a version that has wrapped around, a reader would have to sleep through
// an exact multiple of 2³¹ writes to its leaf.
type leaf[K, V any] struct {
	node[K, V]
	tags   byteArray    // by slot: a byte of the key's hash
	orders [2]byteArray // by rank: a slot
	slots  [leafSlots]slot[K, V]
}

type slot[K, V any] struct {
	value core.Racy[V] // first, because Go pads a last field of size zero
	key   core.Racy[K]
}

// Reading.

// Load returns the value stored for key, and whether there is one.
func (m *Map[K, V]) Load(key K) (value V, ok bool) {
	t := m.currentTree("Load")
	if t == nil {
		return value, false
	}
	l, tag := m.leafBelow(&t.root.node, key), m.keys.tagOf(key)
	for {
		s := l.beginRead()
		slot, _ := m.find(l, s, key, tag)
		var found V
		if slot != absent {
			found = l.slots[slot].value.Get()
		}
		if l.unchanged(s) {
			return found, slot != absent
		}
	}
}

// beginRead returns the state to give to unchanged.
func (l *leaf[K, V]) beginRead() state {
	l.observe()
	return state(l.state.LoadAcquire()) // pairs with the releases in reveal and retire
}

// unchanged reports whether all that was copied since beginRead returned s is whole. Until
// it has, a key must not even be compared: half of one string and half of another could
// crash the program. The collector is safe meanwhile, because each pointer is whole.
//
// The fences are those of Hans Boehm's "Can Seqlocks Get Along with Programming Language
// Memory Models?" (MSPC 2012).
func (l *leaf[K, V]) unchanged(s state) bool {
	core.Fence(core.Acquire) // pairs with the release fence in beginWrite
	return state(l.state.LoadRelaxed()) == s
}

// Stand-ins for a slot and for a rank.
const absent, unknown = -1, -1

// find returns the slot that has key in state s, or absent. It also returns the key's rank,
// if it had to work that out. Neither means anything unless the state is still s afterwards.
func (m *Map[K, V]) find(l *leaf[K, V], s state, key K, tag uint8) (slot, rank int) {
	if m.keys.hash == nil {
		return m.search(l, s, key)
	}
	for maybe := l.tags.matching(tag) & s.live(); maybe != 0; maybe = maybe.rest() {
		k := l.slots[maybe.first()].key.Get()
		if l.unchanged(s) && m.keys.compare(k, key) == 0 {
			return maybe.first(), unknown
		}
	}
	return absent, unknown
}

// search is find by binary search. The rank of an absent key is the one that it would get.
func (m *Map[K, V]) search(l *leaf[K, V], s state, key K) (slot, rank int) {
	var order byteCopy
	l.order(s).load(&order)
	lo, hi := 0, s.count()
	for lo < hi {
		middle := (lo + hi) >> 1
		k := l.slots[order.slot(middle)].key.Get()
		if !l.unchanged(s) {
			break
		}
		c := m.keys.compare(k, key)
		if c == 0 {
			return order.slot(middle), middle
		}
		// A branch here would be guessed wrong half of the time.
		above := oneIf(c < 0)
		lo, hi = lo+above*(middle+1-lo), middle+above*(hi-middle)
	}
	return absent, lo
}

// Writing. Each write takes effect with a single store, its linearization point. Only
// afterwards does the writer split or merge the leaf, which changes no entry.

// Store sets the value for key.
func (m *Map[K, V]) Store(key K, value V) {
	var p place[K, V]
	m.lock(&p, "Store", key)
	m.store(&p, key, value)
}

// store sets the value at a locked place, and unlocks it.
func (m *Map[K, V]) store(p *place[K, V], key K, value V) {
	l := p.leaf
	s := l.beginWrite()
	if p.slot != absent && m.inPlace {
		l.slots[p.slot].value.Set(value) // the linearization point
		l.unlock()
		return
	}

	free := (^s.live()).first()
	if p.slot != absent {
		// A reader could catch this value half written, so the entry moves to another slot.
		l.fill(free, l.slots[p.slot].key.Get(), value, p.tag)
		l.otherOrder(s).copyReplacing(l.order(s), p.slot, free)
		l.reveal(s, s.live().with(free).without(p.slot))
		p.tree.wipe(l, p.slot)
		l.unlock()
		return
	}

	l.fill(free, key, value, p.tag)
	l.otherOrder(s).copyInserting(l.order(s), p.rank, free)
	l.reveal(s, s.live().with(free))
	if s.count() < leafCapacity() {
		l.latest = uint8(p.rank)
		l.unlock()
	} else {
		l.split(l.cutFor(p.rank)) // that was the last free slot
	}
	p.tree.size.Inc()
}

// remove deletes the entry in a slot of a locked leaf, and unlocks the leaf.
func (t *tree[K, V]) remove(l *leaf[K, V], slot int) {
	s := l.beginWrite()
	l.otherOrder(s).copyRemoving(l.order(s), l.order(s).rankOf(slot))
	l.reveal(s, s.live().without(slot))
	t.wipe(l, slot)
	l.unlock()
	t.size.Dec()
	if s.count() <= l.minimum() {
		l.rebalance()
	}
}

// beginWrite returns the state of a locked leaf. A late reader that copies anything
// written after this will also see that state or a later one, and throw its copy away.
func (l *leaf[K, V]) beginWrite() state {
	core.Fence(core.Release) // pairs with the acquire fence in unchanged
	return l.ownState()
}

// fill puts an entry in a slot that is not live.
func (l *leaf[K, V]) fill(slot int, key K, value V, tag uint8) {
	l.slots[slot].key.Set(key)
	l.slots[slot].value.Set(value)
	l.tags.set(slot, tag)
}

// reveal moves on from state s to the given live slots, and to the other copy of the order.
func (l *leaf[K, V]) reveal(s state, live slotSet) {
	l.state.StoreRelease(uint64(s.next(live))) // the linearization point; pairs with the acquire in beginRead
}

// wipe lets the collector have whatever a slot that has just been freed points to.
func (t *tree[K, V]) wipe(l *leaf[K, V], slot int) {
	if !t.wipes {
		return
	}
	var key K
	var value V
	l.beginWrite() // again, since the state has moved on
	l.slots[slot].key.Set(key)
	l.slots[slot].value.Set(value)
}
