// Package park puts goroutines to sleep: in a [List] of the caller's, or on an address,
// as a futex does threads.
//
// On an address no wake-up is lost, because each side writes and then reads across a
// SeqCst fence. A waiter joins its bucket and then checks the value; a notifier has
// changed the value and then checks the bucket. At least one sees the other.
package park

import (
	"context"
	"sync"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
	"github.com/fenceline-go/fenceline/internal/undercore/contend"
)

const bucketBits = 9

var table [1 << bucketBits]Bucket

// For returns the bucket that serves key.
func For(key unsafe.Pointer) *Bucket {
	const fibonacci = 0x9e3779b97f4a7c15
	return &table[uint64(uintptr(key))*fibonacci>>(64-bucketBits)]
}

// A Bucket holds the waiters of all the addresses that hash to it.
type Bucket struct {
	occupied uint32 // 1 while lists is not empty; written under mu, read without it
	mu       Mutex
	spinner  contend.Spinner
	lists    lists
	_        [24]byte // fills a 64-byte cache line
}

// spinTries make a few microseconds, which is about what parking and waking cost.
const spinTries = 128

// Wait returns nil once changed reports true, or ctx.Err() once ctx has ended.
// It calls changed at the start and after each wake-up.
func (b *Bucket) Wait(ctx context.Context, key unsafe.Pointer, changed func() bool) error {
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		if changed() || b.spinner.Pays() && b.spinner.Spin(spinTries, 1, changed) {
			return nil
		}
		w := spare()
		w.Prepare(ctx)
		if !b.join(key, w, changed) {
			recycle(w)
			return nil
		}
		woken := w.Sleep()
		if woken || b.leave(key, w) {
			recycle(w)
		} else {
			b.Notify(key, false) // w was chosen as it gave up: the wake-up goes to the next waiter
		}
		if woken && changed() { // even if ctx has ended, or the wake-up would go to waste
			return nil
		}
	}
}

// join puts w in the list for key, or reports false if the value has changed.
func (b *Bucket) join(key unsafe.Pointer, w *waiter, changed func() bool) bool {
	b.mu.Lock()
	defer b.unlock() // changed may panic
	backend.StoreWeak32(&b.occupied, 1, backend.Relaxed)
	backend.Fence(backend.SeqCst) // pairs with the fence in Notify
	if changed() {
		return false
	}
	b.lists.add(key, w)
	return true
}

// Notify wakes the longest waiter on key, or all of them. It takes no lock if
// the bucket is empty.
func (b *Bucket) Notify(key unsafe.Pointer, all bool) {
	backend.Fence(backend.SeqCst) // pairs with the fence in join
	if backend.Load32(&b.occupied, backend.Relaxed) == 0 {
		return
	}
	b.mu.Lock()
	chosen := b.lists.take(key, all)
	b.unlock()
	chosen.Wake()
}

// leave reports false if a notifier has already taken w.
func (b *Bucket) leave(key unsafe.Pointer, w *waiter) bool {
	b.mu.Lock()
	defer b.unlock()
	return b.lists.remove(key, w)
}

func (b *Bucket) unlock() {
	backend.StoreWeak32(&b.occupied, uint32(min(len(b.lists), 1)), backend.Relaxed)
	b.mu.Unlock()
}

var spareWaiters sync.Pool

func spare() *waiter {
	if w, ok := spareWaiters.Get().(*waiter); ok {
		return w
	}
	return new(waiter)
}

func recycle(w *waiter) {
	if !backend.Modelled { // a search must repeat itself
		spareWaiters.Put(w)
	}
}
