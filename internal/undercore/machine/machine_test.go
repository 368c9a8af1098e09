//go:build (amd64 || arm64) && gc && !purego

package machine

import (
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
)

const rounds = 5000

func inParallel(body func()) {
	var group sync.WaitGroup
	for range 4 {
		group.Go(func() {
			for range rounds {
				body()
			}
		})
	}
	group.Wait()
}

func checkNarrowInstruction[T uint8 | uint16](t *testing.T, compareExchange func(p *T, old, v T) T) {
	memory := &[3]T{1, ^T(0), 3}
	p := &memory[1]
	assert.Equal(t, ^T(0), compareExchange(p, ^T(0)>>1, 5))
	assert.Equal(t, ^T(0), compareExchange(p, ^T(0), 0))
	inParallel(func() {
		for old, seen := T(1), T(0); seen != old; {
			old, seen = seen, compareExchange(p, seen, seen+1)
		}
	})
	total := 4 * rounds
	assert.Equal(t, [3]T{1, T(total), 3}, *memory)
}

func TestNarrowInstructions(t *testing.T) {
	checkNarrowInstruction(t, CompareExchange8)
	checkNarrowInstruction(t, CompareExchange16)
}

var wideValue *Uint128 // on the heap, which aligns it

func TestWideInstructions(t *testing.T) {
	if !LockFree128() {
		t.Skip("this processor has no 128-bit compare-and-swap")
	}
	t.Run("as detected", checkWideInstructions)
	t.Run("as on an older processor", func(t *testing.T) {
		defer func(detected bool) { newerProcessor = detected }(newerProcessor)
		newerProcessor = false
		checkWideInstructions(t)
	})
}

func checkWideInstructions(t *testing.T) {
	wideValue = new(Uint128)
	p := wideValue
	assert.Zero(t, Load128(p))
	Store128(p, Uint128{1, 2}, false)
	for _, wrong := range []Uint128{{1, 0}, {0, 2}, {2, 1}} {
		assert.Equal(t, Uint128{1, 2}, CompareExchange128(p, wrong, Uint128{9, 9}))
	}
	assert.Equal(t, Uint128{1, 2}, CompareExchange128(p, Uint128{1, 2}, Uint128{3, 4}))
	Store128(p, Uint128{}, true)

	inParallel(func() {
		for old, seen := (Uint128{1, 0}), Load128(p); seen != old; {
			old, seen = seen, CompareExchange128(p, seen, Uint128{seen.First + 1, seen.Second + 1})
		}
	})
	assert.Equal(t, Uint128{4 * rounds, 4 * rounds}, *p)

	inParallel(func() {
		v := Load128(p)
		if v.First != v.Second {
			t.Errorf("torn: %v", v)
		}
		Store128(p, Uint128{v.First + 1, v.First + 1}, false)
	})
}
