//go:build gc && !purego

package machine

import (
	"encoding/binary"

	"golang.org/x/sys/cpu"
)

// newerProcessor tells the assembly to use plain moves, and not a compare-exchange.
var newerProcessor = cpu.X86.HasAVX && promisesAtomicMoves(identify())

// promisesAtomicMoves reports whether a maker promises that its processors with AVX
// carry out an aligned 16-byte move as one access. Like GCC's libatomic, it trusts
// Intel, AMD and Zhaoxin.
func promisesAtomicMoves(maker string, family uint32) bool {
	switch maker {
	case "GenuineIntel", "AuthenticAMD", "  Shanghai  ":
		return true
	case "CentaurHauls":
		return family > 6 // Zhaoxin shares this name with VIA, whose families end at 6
	}
	return false
}

func identify() (maker string, family uint32) {
	_, b, c, d := cpuid(0)
	var name []byte
	for _, part := range []uint32{b, d, c} {
		name = binary.LittleEndian.AppendUint32(name, part)
	}
	signature, _, _, _ := cpuid(1)
	return string(name), signature >> 8 & 0xf
}

func cpuid(leaf uint32) (a, b, c, d uint32)

// LockFree128 is false only on the first amd64 processors.
func LockFree128() bool { return cpu.X86.HasCX16 }
