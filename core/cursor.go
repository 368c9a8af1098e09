package core

import (
	"context"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

// A Cursor is an atomic pointer into a slice. It is C++'s atomic<T*> with its
// arithmetic, made memory-safe. Use it to hand out the elements of a slice to
// several goroutines.
//
// Its value is a pointer to the current element. The cursor may move outside the
// slice and back, and while it is outside its value is nil. Storing nil puts it just
// past the last element, and storing any other pointer that is not to an element panics.
// The position is an int64, and wraps like one.
//
// Elements of size zero all have one address, which stands for the first of them.
type Cursor[T any] struct {
	position Int64
	elements []T
}

// NewCursor returns a Cursor at the first element of s.
func NewCursor[T any](s []T) *Cursor[T] { return &Cursor[T]{elements: s} }

// Load returns the current element. It panics if o is Release or AcqRel.
func (c *Cursor[T]) Load(o Order) *T {
	o.mustLoad("Cursor.Load")
	return c.at(backend.Load64(&c.position.v, backend.Order(o)))
}

// Store moves to the element p. It panics unless o is Relaxed, Release or SeqCst.
func (c *Cursor[T]) Store(p *T, o Order) {
	o.mustStore("Cursor.Store")
	c.position.StoreExplicit(int64(c.positionOf("Cursor.Store", p)), o)
}

// Exchange moves to the element p, and returns the element that it left.
func (c *Cursor[T]) Exchange(p *T, o Order) (old *T) {
	o.mustBeKnown("Cursor.Exchange")
	return c.at(backend.Swap64(&c.position.v, c.positionOf("Cursor.Exchange", p), backend.Order(o)))
}

// CompareExchange moves to the element p if the current one is *expected, with order
// success, and reports whether it did. Otherwise it loads the current element into
// *expected, with order failure. It panics if failure is Release or AcqRel.
func (c *Cursor[T]) CompareExchange(expected **T, p *T, success, failure Order) bool {
	return c.compareExchange("Cursor.CompareExchange", expected, p, success, failure)
}

// CompareExchangeWeak is CompareExchange for use in a loop: it may fail although
// the current element is *expected.
func (c *Cursor[T]) CompareExchangeWeak(expected **T, p *T, success, failure Order) bool {
	return c.compareExchange("Cursor.CompareExchangeWeak", expected, p, success, failure)
}

// compareExchange needs a loop because nil matches every position outside the slice.
func (c *Cursor[T]) compareExchange(method string, expected **T, p *T, success, failure Order) bool {
	if success > SeqCst || loadOrders>>failure&1 == 0 {
		panic(badOrderPair{method, success, failure})
	}
	target := c.positionOf(method, p)
	seen := backend.Load64(&c.position.v, backend.Order(failure))
	for c.at(seen) == *expected {
		old := seen
		if seen = backend.CompareExchange64(&c.position.v, old, target, backend.Order(success), backend.Order(failure)); seen == old {
			return true
		}
	}
	*expected = c.at(seen)
	return false
}

// FetchAdd moves n elements forward, and returns the element that it left.
func (c *Cursor[T]) FetchAdd(n int, o Order) *T {
	o.mustBeKnown("Cursor.FetchAdd")
	return c.at(backend.Add64(&c.position.v, uint64(n), backend.Order(o)) - uint64(n))
}

// FetchSub moves n elements back, and returns the element that it left.
func (c *Cursor[T]) FetchSub(n int, o Order) *T {
	o.mustBeKnown("Cursor.FetchSub")
	return c.at(backend.Add64(&c.position.v, -uint64(n), backend.Order(o)) + uint64(n))
}

// Add moves n elements forward, or back if n is negative, with order SeqCst. It returns
// the element that it reached, like C++'s += operator.
func (c *Cursor[T]) Add(n int) (new *T) {
	return c.at(backend.Add64(&c.position.v, uint64(n), backend.SeqCst))
}

// Wait parks the goroutine until Load(o) differs from old; see [Bool.Wait].
func (c *Cursor[T]) Wait(old *T, o Order) {
	o.mustLoad("Cursor.Wait")
	_ = c.WaitContext(context.Background(), old, o) // that context never ends
}

// WaitContext is Wait, except that it returns ctx.Err() once ctx has ended.
func (c *Cursor[T]) WaitContext(ctx context.Context, old *T, o Order) error {
	o.mustLoad("Cursor.WaitContext")
	return wait(ctx, unsafe.Pointer(&c.position.v), func() bool { return c.Load(o) != old })
}

// NotifyOne wakes the goroutine that has waited on c the longest, if there is one.
func (c *Cursor[T]) NotifyOne() { c.position.NotifyOne() }

// NotifyAll wakes every goroutine that is waiting on c.
func (c *Cursor[T]) NotifyAll() { c.position.NotifyAll() }

// IsLockFree reports whether the operations on c do without a lock.
func (c *Cursor[T]) IsLockFree() bool { return c.position.IsLockFree() }

// at takes a negative position for a huge one.
func (c *Cursor[T]) at(position uint64) *T {
	if position < uint64(len(c.elements)) {
		return &c.elements[position]
	}
	return nil
}

// positionOf is the reverse of at.
func (c *Cursor[T]) positionOf(method string, p *T) (position uint64) {
	if p == nil {
		return uint64(len(c.elements))
	}
	if size := unsafe.Sizeof(*p); size > 0 {
		position = uint64((uintptr(unsafe.Pointer(p)) - uintptr(unsafe.Pointer(unsafe.SliceData(c.elements)))) / size)
	}
	if c.at(position) != p {
		panic("core: " + method + ": the pointer is not to an element of the cursor's slice")
	}
	return position
}
