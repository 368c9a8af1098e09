package rc11

import (
	"context"
	"reflect"
	"sync"
	"unsafe"
)

// Load reads c.
func (t *Thread) Load(c Cell, o Order) Value {
	return t.perform(&operation{kind: Load, order: t.order(Load, o), loc: t.locate(c)}).from.value
}

// Store writes v to c.
func (t *Thread) Store(c Cell, v Value, o Order) {
	t.perform(&operation{kind: Store, order: t.order(Store, o), loc: t.locate(c), operand: v})
}

// Update is the read-modify-write k, one of Swap, Add, And, Or and Xor.
func (t *Thread) Update(c Cell, k Kind, v Value, o Order) (old Value) {
	return t.perform(&operation{kind: k, order: t.order(k, o), loc: t.locate(c), operand: v}).from.value
}

// CompareExchange writes v to c if it reads expected. A weak one may fail even so.
func (t *Thread) CompareExchange(c Cell, expected, v Value, success, failure Order, weak bool) (seen Value, ok bool) {
	e := t.perform(&operation{
		kind: CompareExchange, weak: weak, loc: t.locate(c), expected: expected, operand: v,
		order: t.order(CompareExchange, success), failure: t.order(FailedCompareExchange, failure),
	})
	return e.from.value, e.writes
}

// Fence issues a fence, which may be Light or Heavy.
func (t *Thread) Fence(o Order) {
	if o = t.order(Fence, o); o != Relaxed {
		t.perform(&operation{kind: Fence, order: o})
	}
}

// Lock takes the mutex whose state is c, which starts at zero.
func (t *Thread) Lock(c Cell) {
	t.perform(&operation{kind: lock, order: Acquire, loc: t.locate(c), operand: Value{Lo: 1}})
}

// Unlock releases a mutex to the next Lock.
func (t *Thread) Unlock(c Cell) {
	t.checkUnderway()
	if c.Get() == (Value{}) {
		panic("unlock of an unlocked mutex")
	}
	t.perform(&operation{kind: Store, order: Release, loc: t.locate(c)})
}

// A Transition is a read-modify-write that waits for a value that it can change.
type Transition struct {
	Method string // its name in a report
	Order  Order

	// Next returns the state that follows old, or false to wait for another.
	Next func(old uint64) (next uint64, ok bool)
}

// Transit waits until rule can be carried out on c, which is part of object.
func (t *Thread) Transit(object unsafe.Pointer, c Cell, rule *Transition) {
	t.mention(object) // it may wait for ever, and never be traced
	t.perform(&operation{kind: lock, order: rule.Order, loc: t.locate(c), rule: rule, key: object})
}

// Raise sets the one-shot signal whose state is c, which starts at zero.
func (t *Thread) Raise(c Cell) {
	t.perform(&operation{kind: Store, order: Release, loc: t.locate(c), operand: Value{Lo: 1}}) // pairs with AwaitRaised
	t.Notify(c.Addr, true)
}

// AwaitRaised waits for Raise, and returns false if ctx ends first.
func (t *Thread) AwaitRaised(ctx context.Context, c Cell) bool {
	return t.Wait(ctx, c.Addr, func() bool { return t.isRaised(c) }) == nil
}

func (t *Thread) isRaised(c Cell) bool {
	return t.perform(&operation{kind: Load, order: Acquire, loc: t.locate(c)}).from.value.Lo != 0
}

// LoadWords copies *p with a relaxed load of each word, so the copy may be torn.
func LoadWords[T any](t *Thread, p *T) (v T) {
	for _, w := range wordsOf(reflect.TypeFor[T]()) {
		w.in(unsafe.Pointer(&v)).Set(t.Load(w.in(unsafe.Pointer(p)), Relaxed))
	}
	return v
}

// StoreWords sets *p with a relaxed store to each word.
func StoreWords[T any](t *Thread, p *T, v T) {
	for _, w := range wordsOf(reflect.TypeFor[T]()) {
		t.Store(w.in(unsafe.Pointer(p)), w.in(unsafe.Pointer(&v)).Get(), Relaxed)
	}
}

// A word is a pointer or a scalar within a value. Padding belongs to no word.
type word struct {
	offset  uintptr
	size    uint8
	pointer bool
}

func (w word) in(base unsafe.Pointer) Cell {
	return Cell{unsafe.Add(base, w.offset), w.size, w.pointer}
}

var layouts sync.Map // from reflect.Type to []word

func wordsOf(typ reflect.Type) []word {
	words, ok := layouts.Load(typ)
	if !ok {
		words, _ = layouts.LoadOrStore(typ, appendWords(nil, typ, 0))
	}
	return words.([]word)
}

func appendWords(words []word, typ reflect.Type, offset uintptr) []word {
	const wordSize = unsafe.Sizeof(uintptr(0))
	var pointers uintptr // how many of the leading words are
	switch typ.Kind() {
	case reflect.Struct:
		for field := range typ.Fields() {
			words = appendWords(words, field.Type, offset+field.Offset)
		}
		return words
	case reflect.Array:
		for i := range uintptr(typ.Len()) {
			words = appendWords(words, typ.Elem(), offset+i*typ.Elem().Size())
		}
		return words
	case reflect.Interface:
		pointers = 2
	case reflect.Pointer, reflect.UnsafePointer, reflect.Map, reflect.Chan, reflect.Func, reflect.String, reflect.Slice:
		pointers = 1
	}
	size := min(uintptr(typ.Align()), wordSize)
	for i := range typ.Size() / size {
		words = append(words, word{offset + i*size, uint8(size), i < pointers})
	}
	return words
}
