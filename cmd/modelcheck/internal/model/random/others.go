package random

import (
	"crypto/rand"
	"encoding/base32"
	"hash/maphash"
	"io"
	"testing/quick"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// These stand in for the same names in crypto/rand, hash/maphash and testing/quick.

var Reader io.Reader = reader{}

type reader struct{}

func (reader) Read(p []byte) (int, error) {
	if rc11.Current() == nil {
		return rand.Read(p)
	}
	return V1().Read(p)
}

func Read(p []byte) (int, error) { return io.ReadFull(Reader, p) }

func Text() string {
	const length = 26
	var bytes [length]byte
	Read(bytes[:])
	return base32.StdEncoding.EncodeToString(bytes[:])[:length]
}

func MakeSeed() maphash.Seed {
	seed := maphash.MakeSeed()
	if rc11.Current() != nil && unsafe.Sizeof(seed) == 8 {
		*(*uint64)(unsafe.Pointer(&seed)) = source{}.Uint64() | 1 // zero is no seed
	}
	return seed
}

func Check(f any, config *quick.Config) error { return quick.Check(f, seeded(config)) }

func CheckEqual(f, g any, config *quick.Config) error { return quick.CheckEqual(f, g, seeded(config)) }

func seeded(config *quick.Config) *quick.Config {
	var c quick.Config
	if config != nil {
		c = *config
	}
	if c.Rand == nil {
		c.Rand = V1()
	}
	return &c
}
