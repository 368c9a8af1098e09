package shadow

import (
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/clock"
)

// The reference keeps every access, and compares each new one with them all.
func TestForgettingAccessesHidesNoRace(t *testing.T) {
	type span struct {
		Access
		from, to int
	}
	random := rand.New(rand.NewPCG(1, 2))
	var m Memory
	longest := 0
	for range 3000 {
		const bytes = 40
		memory := unsafe.Pointer(new([bytes / 8]uint64))
		var clocks [3]clock.Clock
		history := []span{{Access{Index: 1, Kind: Write | Allocation}, 8, 8 + random.IntN(bytes-8)}}
		m.Reset()
		m.Allocate(unsafe.Add(memory, 8), uintptr(history[0].to-8), history[0].Access)
		for raced := false; !raced; {
			thread, other := random.IntN(3), random.IntN(3)
			seen := &clocks[thread]
			if random.IntN(3) > 0 { // the other thread releases, and this one acquires
				clocks[other].Set(other, clocks[other].At(other)+1)
				seen.Join(&clocks[other])
				continue
			}
			from := random.IntN(bytes)
			a := span{Access{Thread: int32(thread), Index: seen.At(thread) + 1, Kind: Kind(random.IntN(4))}, from, min(from+1+random.IntN(12), bytes)}
			raced = slices.ContainsFunc(history, func(b span) bool {
				overlap := max(a.from, b.from) < min(a.to, b.to)
				return overlap && a.conflicts(&b.Access) && b.Thread != a.Thread && seen.At(int(b.Thread)) < b.Index
			})
			race, _ := m.Note(unsafe.Add(memory, a.from), uintptr(a.to-a.from), a.Access, seen)
			require.Equal(t, raced, race != nil, "%+v after %+v", a, history)
			history = append(history, a)
		}
		longest = max(longest, len(history))
	}
	require.Greater(t, longest, 30)
}

func TestManyWordsAreAllRemembered(t *testing.T) {
	var m Memory
	memory := make([]uint64, 1000)
	m.Note(unsafe.Pointer(&memory[0]), 8*1000, Access{Index: 1, Kind: Write}, new(clock.Clock))
	for i := range memory {
		race, _ := m.Note(unsafe.Pointer(&memory[i]), 1, Access{Thread: 1, Index: 1}, new(clock.Clock))
		require.NotNil(t, race)
	}
}
