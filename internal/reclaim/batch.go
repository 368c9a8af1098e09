package reclaim

import (
	"slices"
	"unsafe"

	"github.com/fenceline-go/fenceline/core"
)

// A Batch is a lock-free, append-only array that collects pointers from many goroutines,
// so that a retired object needs no record. P must be a pointer or a func, which is one
// pointer too.
//
// A slot is filled by one compare-and-swap, and only once every slot before it is
// full. So there are no gaps, and a goroutine that stalls holds up nobody.
type Batch[P any] struct {
	slots  core.Plain[[]core.Pointer[byte]]
	filled core.Int // the slots before this one are full; later ones may be too
}

// What a slot holds other than nil or an item.
var sealed, taken = new(byte), new(byte)

// Init makes room for capacity items. It must come before the Batch is shared.
func (b *Batch[P]) Init(capacity int) { b.slots.Set(make([]core.Pointer[byte], capacity)) }

// Append adds an item that is not nil, with order SeqCst, and returns the new length.
// It returns false if the batch is full or sealed.
func (b *Batch[P]) Append(item P) (length int, ok bool) {
	i, ok := b.fill(*(**byte)(unsafe.Pointer(&item)))
	if ok {
		b.filled.StoreRelease(i + 1) // pairs with the acquire in end
	}
	return i + 1, ok
}

// Seal makes every later Append fail, and returns the final length.
func (b *Batch[P]) Seal() int {
	i, _ := b.fill(sealed)
	return i
}

// fill puts p in the first empty slot, and returns its index. If it cannot, it returns the length.
func (b *Batch[P]) fill(p *byte) (int, bool) {
	var race core.Backoff
	for ; ; race.Spin() {
		i, open := b.end()
		if !open || b.slots.Get()[i].CompareAndSwap(nil, p) { // pairs with the load in end
			return i, open
		}
	}
}

// Len returns the number of items added, with order SeqCst.
func (b *Batch[P]) Len() int {
	i, _ := b.end()
	return i
}

// Cap returns how many items there is room for.
func (b *Batch[P]) Cap() int { return len(b.slots.Get()) }

// end returns the length, and whether there is an empty slot there.
func (b *Batch[P]) end() (length int, open bool) {
	slots := b.slots.Get()
	for i := b.filled.LoadAcquire(); i < len(slots); i++ { // pairs with the release in Append
		if p := slots[i].Load(); p == nil || p == sealed { // pairs with the swap in fill
			return i, p == nil
		}
	}
	return len(slots), false
}

// At returns an item. i must be below a length that the caller has been given.
func (b *Batch[P]) At(i int) P {
	p := b.slots.Get()[i].LoadRelaxed()
	return *(*P)(unsafe.Pointer(&p))
}

// AppendTo appends to items what At returns for the indices from start up to end.
func (b *Batch[P]) AppendTo(items []P, start, end int) []P {
	items = slices.Grow(items, end-start)
	for i := start; i < end; i++ {
		items = append(items, b.At(i))
	}
	return items
}

// Take is At, for the last time: the batch does not keep the item alive afterwards.
func (b *Batch[P]) Take(i int) P {
	item := b.At(i)
	b.slots.Get()[i].StoreRelaxed(taken)
	return item
}
