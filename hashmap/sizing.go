package hashmap

import (
	"math/bits"

	"github.com/fenceline-go/fenceline/internal/standin"
)

// maxLoad is the number of entries for each bucket at which a table grows: one
// short of a full group.
func (l layout) maxLoad() int64 {
	if l.inPlace {
		return int64(usedSlots() - 1)
	}
	return int64(max(usedSlots()-2, 1))
}

// A table shrinks at 1/shrinkRatio of the load at which it grows. Below shrinkFloor
// buckets, that would save too little.
func shrinkRatio() int64 { return int64(standin.Size(8, 2)) }
func shrinkFloor() uint  { return max(uint(standin.Size(8, 1)), fewestBuckets) }

const (
	maxBuckets   = 1 << 30
	maxHintBytes = 1 << (26 + bits.UintSize/16) // 1 GiB, or 256 MiB with 32 bits
)

// bucketsFor returns the size of the smallest table that takes n entries without growing.
func (l layout) bucketsFor(n int64) uint {
	buckets := uint(fewestBuckets)
	for int64(buckets)*l.maxLoad() < n && buckets < maxBuckets {
		buckets *= 2
	}
	return buckets
}

// bucketsForHint returns 0 if the first write may as well make the table. Under the race
// detector it may not, since that write would then happen before all the others.
func (l layout) bucketsForHint(n int) uint {
	if n <= 0 && fewestBuckets == 1 {
		return 0
	}
	buckets := l.bucketsFor(int64(n))
	for buckets > fewestBuckets && l.bucketSize > maxHintBytes/uintptr(buckets) {
		buckets /= 2
	}
	return buckets
}

// rightSize returns how many buckets t should have next, which is usually as many as it has.
func (r *root) rightSize(t *table) uint {
	load, limit := t.size()+int64(t.extraGates.LoadRelaxed()), int64(t.buckets())*t.maxLoad()
	switch {
	case load > limit:
		return t.bucketsFor(load)
	case load*shrinkRatio() <= limit && r.mayShrink(t):
		return t.buckets() / 2
	}
	return t.buckets()
}

func (r *root) mayShrink(t *table) bool { return t.buckets() > max(r.minBuckets, shrinkFloor()) }

func (r *root) growIfCrowded(t *table) { r.resize(t, max(r.rightSize(t), t.buckets())) }

func (r *root) shrinkIfSparse(t *table) {
	if r.mayShrink(t) {
		r.resize(t, min(r.rightSize(t), t.buckets()))
	}
}

// busyVersions is how many changes of a bucket's version lead to one call of spreadOut.
const busyVersions = 1 << 14

// spreadOut gives a tiny table more buckets than its entries need. In one bucket, a key that is
// stored all the time would keep sending the readers of every other key back to the start.
func (r *root) spreadOut(t *table) {
	if t.buckets() < shrinkFloor() && t.size() > 1 {
		r.resize(t, shrinkFloor())
	}
}
