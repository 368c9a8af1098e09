// Package random makes the standard library's unseeded random numbers repeatable.
package random

import (
	v1 "math/rand"
	"math/rand/v2"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Each thread has its own stream, so that what it draws does not depend on the schedule.
var streams run.State[[]rand.PCG]

// source is the calling thread's stream.
type source struct{}

func (source) Uint64() uint64 {
	t := rc11.Current()
	if t == nil {
		return rand.Uint64()
	}
	t.Caveat("random numbers were made repeatable, and their other values were not explored")
	all := streams.Get()
	for len(*all) <= t.ID() {
		*all = append(*all, *rand.NewPCG(uint64(len(*all)), 1))
	}
	return (*all)[t.ID()].Uint64()
}

func (s source) Int63() int64 { return int64(s.Uint64() >> 1) }
func (source) Seed(int64)     {}

// V1 and V2 return generators with a method for each top-level function.
func V1() *v1.Rand   { return v1.New(source{}) }
func V2() *rand.Rand { return rand.New(source{}) }

// Either returns the repeatable function to a thread, and the real one to any other goroutine.
func Either[F any](real, repeatable F) F {
	if rc11.Current() == nil {
		return real
	}
	return repeatable
}

// N stands in for [rand.N].
func N[Int ~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64 | ~uintptr](n Int) Int {
	if n <= 0 {
		return rand.N(n) // which panics
	}
	return Int(V2().Uint64N(uint64(n)))
}
