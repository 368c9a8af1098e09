package hashing

import (
	"math"
	"reflect"
)

// walk mixes into hash each part of v that == compares. It stands in for
// maphash.Comparable. The caller has checked that v is hashable.
func (s *seed) walk(hash uint64, v reflect.Value) uint64 {
	mix := func(bits uint64) { hash = s.word(hash ^ bits) }
	mixFloat := func(f float64) {
		if f == 0 {
			f = 0 // the two zeros are equal, and their bits are not
		}
		mix(math.Float64bits(f))
	}
	switch kind := v.Kind(); {
	case v.CanInt():
		mix(uint64(v.Int()))
	case v.CanUint():
		mix(v.Uint())
	case v.CanFloat():
		mixFloat(v.Float())
	case v.CanComplex():
		mixFloat(real(v.Complex()))
		mixFloat(imag(v.Complex()))
	case kind == reflect.String:
		mix(s.text(v.String()))
	case kind == reflect.Pointer || kind == reflect.Chan || kind == reflect.UnsafePointer:
		mix(uint64(uintptr(v.UnsafePointer())))
	case kind == reflect.Interface:
		return s.walk(hash, v.Elem())
	case kind == reflect.Array:
		for i := range v.Len() {
			hash = s.walk(hash, v.Index(i))
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Name != "_" {
				hash = s.walk(hash, v.Field(i))
			}
		}
	case kind == reflect.Bool && v.Bool():
		mix(1)
	default: // false, or what a nil interface holds
		mix(0)
	}
	return hash
}
