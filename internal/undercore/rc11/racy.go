package rc11

import (
	"reflect"
	"sync"
	"unsafe"
)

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
