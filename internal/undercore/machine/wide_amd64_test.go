//go:build gc && !purego

package machine

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestOnlyMakersThatPromiseItGetPlainMoves(t *testing.T) {
	assert.True(t, promisesAtomicMoves("GenuineIntel", 6))
	assert.True(t, promisesAtomicMoves("AuthenticAMD", 15))
	assert.True(t, promisesAtomicMoves("  Shanghai  ", 7))
	assert.True(t, promisesAtomicMoves("CentaurHauls", 7))
	assert.False(t, promisesAtomicMoves("CentaurHauls", 6))
	assert.False(t, promisesAtomicMoves("HygonGenuine", 15))
	assert.False(t, promisesAtomicMoves("", 0))
}

func TestIdentifyAgreesWithTheKernel(t *testing.T) {
	info, err := os.ReadFile("/proc/cpuinfo")
	if err != nil {
		t.Skip(err)
	}
	maker, family := identify()
	assert.Contains(t, string(info), "vendor_id\t: "+maker+"\n")
	assert.GreaterOrEqual(t, family, uint32(6))
}
