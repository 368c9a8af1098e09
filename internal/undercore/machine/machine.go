// Package machine gives a Go name to each processor instruction that sync/atomic
// lacks: fences, the spin hint, and atomic accesses of 8, 16 and 128 bits. It also
// has the system call that runs a fence on other threads.
//
// All of the library's assembly is here. It knows nothing of the race detector or
// the model checker; package backend decides when to use what.
package machine

// CacheLine is wide enough for Apple's and POWER's lines, and for the pairs of
// 64-byte lines that x86 prefetches together.
const CacheLine = 128

// Uint128 is 16 bytes, in memory order. An atomic one must be aligned to 16.
type Uint128 struct{ First, Second uint64 }
