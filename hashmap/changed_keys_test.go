package hashmap

import (
	"fmt"
	"maps"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// overBuffer returns a key that shares the bytes of a buffer, as some HTTP servers' strings do.
func overBuffer(n int) (key string, buffer []byte) {
	buffer = fmt.Appendf(nil, "key %06d", n)
	return unsafe.String(&buffer[0], len(buffer)), buffer
}

func TestAKeyWhoseBytesChangeHarmsNoOther(t *testing.T) {
	t.Run("string", func(t *testing.T) { testChangedKeys(t, func(s string) string { return s }) })
	t.Run("interface", func(t *testing.T) { testChangedKeys(t, func(s string) any { return s }) })
}

func testChangedKeys[K comparable](t *testing.T, wrap func(string) K) {
	const n, every = 30_000, 1000
	var m Map[K, int]
	keys := make([]K, n)
	for i := range keys {
		key, buffer := overBuffer(i)
		keys[i] = wrap(key)
		if m.Store(keys[i], i); i%every == 0 {
			buffer[0] = 'K'
		}
	}
	for i, key := range keys { // the table has grown, and now shrinks
		if i%every != 0 {
			if v, ok := m.LoadAndDelete(key); !ok || v != i {
				require.Fail(t, "an entry is damaged", "%v: %d, %t", key, v, ok)
			}
		}
	}
	assert.Equal(t, n/every, m.Size())
	assert.Len(t, maps.Collect(m.All()), n/every, "a Range still meets them, as it would in a Go map")
}

func TestAKeyWhoseBytesChangeInItsLoaderLeavesNoGate(t *testing.T) {
	var m Map[string, int]
	key, buffer := overBuffer(0)
	m.LoadOrCompute(key, func() (int, bool) {
		buffer[0] = 'K'
		for i := range 100 {
			m.Store(text(i), i)
		}
		return 0, true
	})
	checkStructure(t, &m)
}
