package hashmap

import "github.com/fenceline-go/fenceline/internal/standin"

// A class is the keys whose hashes end in the same bits. No resize changes a key's class, so
// a walk that visits each class once meets each key once, however the buckets change under it.
type class struct {
	bits  uint64
	count uint // how many such classes there are: a power of two
}

func (c class) has(hash uint64) bool { return hash&uint64(c.count-1) == c.bits }

// sharesBucket reports whether the class's bucket in t holds other classes too.
func (c class) sharesBucket(t *table) bool { return t.buckets() < c.count }

// A visitor deals with the keys of a class, which all belong to one bucket of t.
type visitor func(t *table, keys class) step

type step int

const (
	goOn step = iota
	stop
	followMove // the bucket has moved, and none of its keys was dealt with
)

// walk visits one class for each bucket that the map has at the start. It returns the contents
// that it has been through, or nil if it was cut short by the visitor or by a Clear.
func (r *root) walk(visit visitor) *contents {
	t := r.table.Load() // pairs with the writes in reset, prepare and endResize
	if t == nil {
		return nil
	}
	c, classes, start := t.contents, t.buckets(), t.startOfWalk()
	for i := range uint64(classes) {
		if !t.walkClass(class{(start + i) & uint64(classes-1), classes}, visit) {
			return nil
		}
		if t = r.tableWith(c); t == nil {
			return nil
		}
	}
	return c
}

// walkClass reports whether the visitor wants more.
func (t *table) walkClass(keys class, visit visitor) bool {
	if n := keys.count; t.buckets() > n { // the class is spread over several buckets
		return t.walkClass(class{keys.bits, 2 * n}, visit) && t.walkClass(class{keys.bits + uint64(n), 2 * n}, visit)
	}
	step := visit(t, keys)
	if step == followMove {
		return t.next.LoadRelaxed().walkClass(keys, visit)
	}
	return step == goOn
}

// tableWith returns the map's table, or nil if a Clear has replaced those contents.
func (r *root) tableWith(c *contents) *table {
	if t := r.table.LoadAcquire(); t != nil && t.contents == c { // pairs with the writes in reset, prepare and endResize
		return t
	}
	return nil
}

// startProbes is how many buckets startOfWalk looks at.
func startProbes() uint64 { return uint64(standin.Size(8, 0)) }

// startOfWalk picks the first bucket, for the sake of caches that evict the first key that they
// meet. A fixed start would empty one end of the table and crowd the other. A random one would
// take from a long bucket no more often than from a short one, so that nothing kept lengths from
// drifting to ten times the mean. So it picks the longest of a few.
func (t *table) startOfWalk() uint64 {
	first := standin.Random(0)
	start, longest := first, 0
	for i := range min(startProbes(), uint64(t.buckets())) {
		if n := t.groupsIn(first + i); n > longest {
			start, longest = first+i, n
		}
	}
	return start
}

func (t *table) groupsIn(hash uint64) (n int) {
	b := t.bucket(hash)
	for g := &b.group; g != nil; g = t.groupAfter(b, g, hash, overflowed) {
		n++
	}
	return n
}
