package hazard

import (
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/reclaim"
)

// A queue holds the retired objects that no scan has dealt with, in a linked list of batches.
// Retire appends to the newest batch, which is open. The others are closed, and scans claim
// their objects one at a time, oldest first. So a scan that stalls keeps none from the others.
//
// Objects are numbered from 0, in the order of the queue.
type queue[T any] struct {
	newest, oldest core.Pointer[batch[T]]
	claimed        core.Uint64 // the number of the next object to claim
}

type batch[T any] struct {
	objects reclaim.Batch[*T]
	first   core.Plain[uint64] // the number of its first object
	// next is nil while the batch is open. Once it has left the queue, next is the batch
	// itself, or a goroutine that stalled here would keep all later batches alive.
	next core.Pointer[batch[T]]
}

func newBatch[T any](first uint64, size int) *batch[T] {
	b := new(batch[T])
	b.first.Set(first)
	b.objects.Init(size)
	return b
}

// end returns the number that follows b's objects.
func (b *batch[T]) end() uint64 { return b.first.Get() + uint64(b.objects.Len()) }

func (q *queue[T]) init(size int) {
	b := newBatch[T](0, size)
	q.newest.StoreRelaxed(b)
	q.oldest.StoreRelaxed(b)
}

// open returns the open batch, with order SeqCst.
func (q *queue[T]) open() *batch[T] { return q.newest.Load() } // pairs with the swap in close

// close makes sure that b is closed, with order SeqCst. Any goroutine can finish what another
// has begun. size is that of the next batch.
func (q *queue[T]) close(b *batch[T], size int) {
	var next *batch[T]
	made := newBatch[T](b.first.Get()+uint64(b.objects.Seal()), size)
	if b.next.CompareExchange(&next, made, core.Release, core.Acquire) { // pairs with itself
		next = made
	}
	q.newest.CompareAndSwap(b, next) // pairs with the load in open
}

// backlog returns how many objects in closed batches are unclaimed, or more.
func (q *queue[T]) backlog() int {
	claimed := q.claimed.LoadRelaxed()
	return int(q.open().first.Get() - claimed)
}

// peek returns the oldest unclaimed objects of closed batches, and the number of the first.
// It stops at the end of a batch once it has enough.
func (q *queue[T]) peek(enough int) (objects []*T, first uint64) {
	b := q.oldest.LoadAcquire() // pairs with the release in trim
	first = q.claimed.LoadRelaxed()
	for open := q.open(); b != open && len(objects) < enough; {
		next := b.next.LoadRelaxed()
		if next == b {
			break
		}
		start, end := b.first.Get(), next.first.Get()
		objects = b.objects.AppendTo(objects, int(min(max(first, start), end)-start), int(end-start))
		b = next
	}
	return objects, first
}

// claim takes the object with number *n. If other scans have got further, it moves *n on to
// where they are, and reports false.
func (q *queue[T]) claim(n *uint64) bool {
	return q.claimed.CompareExchange(n, *n+1, core.Relaxed, core.Relaxed)
}

// trim drops the batches whose objects are all numbered below claimed, which is the end of a
// batch that the caller has seen closed.
func (q *queue[T]) trim(claimed uint64) {
	for b := q.oldest.LoadAcquire(); b.first.Get() < claimed; { // pairs with the release below
		next := b.next.LoadRelaxed()
		if expected := b; !q.oldest.CompareExchange(&expected, next, core.Release, core.Relaxed) { // pairs with the acquires above and in peek
			return
		}
		b.next.StoreRelaxed(b)
		b = next
	}
}
