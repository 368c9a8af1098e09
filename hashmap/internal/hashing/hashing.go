// Package hashing hashes any comparable key, with a secret seed.
//
// Package maphash can do that alone, but through an indirect call that costs as
// much as the rest of a lookup. So the commonest keys are mixed here, with the folded
// multiplication of Wang Yi's wyhash: integers, pointers, short strings, and small
// structs and arrays of integers, and the first three of those inside an interface.
package hashing

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/undercore/inline"
)

// A Hasher gives equal keys of one type the same hash. NaN equals nothing, so its hash may vary.
type Hasher struct {
	kind kind
	seed
}

type kind uint8

const (
	other kind = iota
	word       // equal exactly when its bits are
	text
	memory // a struct or array that is equal exactly when its bytes are
	boxed  // an interface
)

// longest is the most bytes that are hashed here. For more, the cost of calling maphash hardly counts.
const longest = 64

type seed struct {
	first, second uint64
	general       maphash.Seed
}

// Any two odd numbers with well-mixed bits would do. These are the fractional
// parts of the golden ratio and of the square root of 3.
const (
	golden = 0x9e3779b97f4a7c15
	root3  = 0xbb67ae8584caa73b
)

// New returns a Hasher with a random seed. Where executions must repeat,
// the seed is fixed, and keys that would need maphash all get one hash.
func New(key reflect.Type) Hasher {
	h := Hasher{seed: seed{standin.Random(golden), standin.Random(root3), maphash.MakeSeed()}}
	switch kind := key.Kind(); {
	case reflect.Bool <= kind && kind <= reflect.Uintptr:
		h.kind = word
	case kind == reflect.Pointer && !standin.Repeatable:
		h.kind = word
	case kind == reflect.String:
		h.kind = text
	case kind == reflect.Interface && !standin.Repeatable:
		h.kind = boxed
	case onlyIntegers(key):
		h.kind = memory
	}
	return h
}

// Of returns the hash of key, whose type must be the one that h was made for. It panics if
// key holds a value that == would panic on.
//
// The key does not escape. So if it holds a pointer into a stack, its hash may change when the
// stack moves. That does no harm, because no such key has been stored in a map.
func Of[K comparable](h *Hasher, key K) uint64 {
	return inline.Call(func() uint64 {
		// The compiler knows the size, and drops the branches that cannot apply.
		if unsafe.Sizeof(key) <= 8 && h.kind == word {
			return h.word(bitsOf(unsafe.Pointer(&key), unsafe.Sizeof(key)))
		}
		if unsafe.Sizeof(key) == unsafe.Sizeof("") && h.kind == text {
			return h.text(*(*string)(unsafe.Pointer(&key)))
		}
		return ofRest(h, key)
	})
}

func ofRest[K comparable](h *Hasher, key K) uint64 {
	if unsafe.Sizeof(key) <= longest && h.kind == memory {
		return h.text(unsafe.String((*byte)(unsafe.Pointer(&key)), unsafe.Sizeof(key)))
	}
	if unsafe.Sizeof(key) == unsafe.Sizeof(any(nil)) && h.kind == boxed {
		switch v := reflect.ValueOf(key); v.Kind() {
		case reflect.Pointer:
			return h.word(uint64(uintptr(v.UnsafePointer())))
		case reflect.String:
			return h.text(v.String())
		case reflect.Int, reflect.Int32, reflect.Int64:
			return h.word(uint64(v.Int()))
		}
	}
	if standin.Repeatable {
		Check(key)
		return 0
	}
	if !useMaphash {
		Check(key)
		return h.walk(0, reflect.ValueOf(unseen(&key)).Elem())
	}
	return maphash.Comparable(h.general, *unseen(&key))
}

// unseen returns p, in a way that escape analysis cannot follow. Nothing in it can move the stack.
//
//go:nosplit
//go:nocheckptr
func unseen[T any](p *T) *T {
	address := uintptr(unsafe.Pointer(p))
	return *(**T)(unsafe.Pointer(&address))
}

// Check panics if Of would.
func Check[K comparable](key K) { _ = map[K]struct{}(nil)[key] }

// onlyIntegers reports whether every byte of a t belongs to an integer that == compares.
func onlyIntegers(t reflect.Type) bool {
	switch kind := t.Kind(); kind {
	case reflect.Array:
		return onlyIntegers(t.Elem())
	case reflect.Struct:
		var size uintptr
		for field := range t.Fields() {
			if field.Name != "_" && onlyIntegers(field.Type) {
				size += field.Type.Size()
			}
		}
		return size == t.Size()
	default:
		return reflect.Bool <= kind && kind <= reflect.Uintptr
	}
}

func bitsOf(p unsafe.Pointer, size uintptr) uint64 {
	switch size {
	case 8:
		return *(*uint64)(p)
	case 4:
		return uint64(*(*uint32)(p))
	case 2:
		return uint64(*(*uint16)(p))
	default:
		return uint64(*(*uint8)(p))
	}
}

func (s *seed) word(bits uint64) uint64 { return fold(fold(bits^s.first, root3), golden) }

func (s *seed) text(key string) uint64 {
	var a, b uint64 // between them they depend on every byte
	p, n := unsafe.Pointer(unsafe.StringData(key)), len(key)
	switch {
	case n > longest && !standin.Repeatable:
		return maphash.String(s.general, key)
	case n > 16:
		for i := 0; i < n-16; i += 16 { // the last 16 bytes may overlap these
			b = fold(eightBytes(p, i)^s.first, eightBytes(p, i+8)^s.second^b)
		}
		a, b = eightBytes(p, n-16), eightBytes(p, n-8)^b
	case n >= 8:
		a, b = eightBytes(p, 0), eightBytes(p, n-8)
	case n >= 4:
		a, b = fourBytes(p, 0), fourBytes(p, n-4)
	case n > 0:
		a = uint64(key[0])<<16 | uint64(key[n/2])<<8 | uint64(key[n-1])
	}
	return fold(fold(a^s.first, b^s.second)^uint64(n), golden)
}

func fourBytes(p unsafe.Pointer, offset int) uint64 {
	return uint64(binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, offset))[:]))
}

func eightBytes(p unsafe.Pointer, offset int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(p, offset))[:])
}

// fold multiplies, and lays the two halves of the product over each other.
func fold(a, b uint64) uint64 {
	high, low := bits.Mul64(a, b)
	return high ^ low
}
