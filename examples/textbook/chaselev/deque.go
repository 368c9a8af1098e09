// Package chaselev is a work-stealing deque. One goroutine, its owner, pushes and pops at
// the bottom, and any others steal from the top. The owner needs a compare-exchange only
// to take the last item.
//
// It is from Chase and Lev, "Dynamic Circular Work-Stealing Deque", SPAA 2005. The fences
// are those of Lê, Pop, Cohen and Zappa Nardelli, "Correct and Efficient Work-Stealing for
// Weak Memory Models", PPoPP 2013, whose accesses to top are stronger than they are here.
// In both papers a thief that loses a race gives up; this one tries again.
//
// Push and Pop are wait-free, Steal is lock-free, and all three are causally linearizable.
//
// This is code to learn from. The array never shrinks, and an item that has been taken
// stays reachable until its slot is reused.
package chaselev

import "github.com/fenceline-go/fenceline/core"

// A Deque holds the items numbered from top up to bottom. It must come from [New].
type Deque[T any] struct {
	top    core.Int64 // only grows, and only by compare-exchange
	bottom core.Int64 // only the owner writes this and array, so it loads them Relaxed
	array  core.Pointer[ring[T]]
}

// A ring's slots are Racy because a slow thief may read one while the owner reuses it.
// That thief's compare-exchange then fails, and it drops what it read.
type ring[T any] []core.Racy[T]

func (r ring[T]) at(i int64) *core.Racy[T] { return &r[i%int64(len(r))] }

// New returns an empty deque.
func New[T any]() *Deque[T] {
	d := new(Deque[T])
	d.array.StoreRelaxed(new(make(ring[T], 1)))
	return d
}

// Push adds v at the bottom. Only the owner may call it.
func (d *Deque[T]) Push(v T) {
	bottom, array := d.bottom.LoadRelaxed(), d.array.LoadRelaxed()

	// Acquire, pairing with the release of top in Steal. Without it, the write below could
	// reach a thief that has won the slot's last item, in place of that item.
	top := d.top.LoadAcquire()
	if bottom-top == int64(len(*array)) {
		array = d.grow(*array, top, bottom)
	}
	array.at(bottom).Set(v)

	// Release, pairing with the acquire of bottom in Steal. Without it, a thief could count
	// the item before it is visible. It is a fence so that it covers Pop's stores as well.
	core.Fence(core.Release)
	d.bottom.StoreRelaxed(bottom + 1) // linearization point
}

// grow moves to an array twice as long. Thieves may still be reading the old one.
func (d *Deque[T]) grow(old ring[T], top, bottom int64) *ring[T] {
	array := make(ring[T], 2*len(old))
	for i := top; i < bottom; i++ {
		array.at(i).Set(old.at(i).Get())
	}
	// Release, pairing with the acquire of array in Steal. Without it, the array could
	// become visible before the items that were copied into it.
	d.array.StoreRelease(&array)
	return &array
}

// Pop removes the newest item, unless the deque is empty. Only the owner may call it.
func (d *Deque[T]) Pop() (v T, ok bool) {
	last := d.bottom.LoadRelaxed() - 1
	d.bottom.StoreRelaxed(last) // claims the item; linearization point, if Pop gets it

	// SeqCst, pairing with the fence in Steal: either the thief sees the claim, or the load
	// below sees the top that the thief saw. With less, both could take the same item.
	core.Fence(core.SeqCst)
	top := d.top.LoadRelaxed() // linearization point, if the deque is empty

	if top < last {
		return d.array.LoadRelaxed().at(last).Get(), true // no thief can reach this far
	}
	// Thieves may be after the only item, so take it as they would. Relaxed: the owner
	// wrote the item, and the owner will be the next to write its slot.
	if top == last && d.top.CompareExchange(&top, top+1, core.Relaxed, core.Relaxed) { // linearization point, if it fails
		v, ok = d.array.LoadRelaxed().at(last).Get(), true
	}
	d.bottom.StoreRelaxed(last + 1) // the deque is empty, and this is equal to top
	return v, ok
}

// Steal removes the oldest item, unless the deque is empty. Any goroutine may call it.
func (d *Deque[T]) Steal() (v T, ok bool) {
	for {
		top := d.top.LoadRelaxed()

		// SeqCst, pairing with the fence in Pop. With less, this thief could combine a new
		// top with an old bottom, and take an item that the owner has popped.
		core.Fence(core.SeqCst)

		// Acquire, pairing with the release fence in Push. Without it, the read of the
		// slot could return what it held before the item.
		if top >= d.bottom.LoadAcquire() {
			// Linearization point: the load above. If Pop has claimed the last item, then
			// whoever goes on to win it counts as having taken it already.
			return v, false
		}

		// Acquire, pairing with the release in grow. Without it, the thief could read a
		// new array's slot before the item has been copied there.
		item := d.array.LoadAcquire().at(top).Get()

		// Release, pairing with the acquire of top in Push. Without it, the owner could
		// get the slot back before the read above is over.
		if d.top.CompareExchange(&top, top+1, core.Release, core.Relaxed) { // linearization point
			return item, true
		}
	}
}
