//go:build !modelcheck

package hashing

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/internal/test/maptest"
)

// If the hash has changed, copy the expected keys to package maptest.
func TestTheKeysOfTheProofsCollideAsTheySay(t *testing.T) {
	assert.Equal(t, findKeys(func(n int) int { return n }), maptest.IntKeys)
	assert.Equal(t, findKeys(func(n int) string { return strings.TrimPrefix(strconv.Itoa(n), "0") }), maptest.StringKeys)
}

func findKeys[K comparable](keyOf func(int) K) map[string]K {
	hasher := hasherOf[K]()
	hasher.first, hasher.second = golden, root3
	first := hasher.Hash(keyOf(0))
	keys, n := map[string]K{"a": keyOf(0)}, 0
	for _, name := range strings.Split("Abcdxyz", "") {
		bucket := map[string]uint64{"x": 1, "y": 1, "z": 1}[name] // relative to a's
		for found := false; !found; {
			n++
			difference := hasher.Hash(keyOf(n)) ^ first
			found = difference%16 == bucket && (difference>>57 == 0) == (name == "A")
		}
		keys[name] = keyOf(n)
	}
	return keys
}
