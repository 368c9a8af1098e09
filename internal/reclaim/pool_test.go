package reclaim

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/standin"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

func requireBounded(t require.TestingT, p *Pool[int], mostHeld int) {
	require.LessOrEqual(t, len(p.Slots()), max(4*mostHeld, 2*slotsToSpread()))
}

func TestSlotsAreExclusiveFindableAndBounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var p Pool[int]
		var held []*Slot[int]
		most := 0
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) {
				found := slices.DeleteFunc(slices.Clone(p.Slots()), func(s *Slot[int]) bool { return !Held(s.Ticket.Load()) })
				require.Len(t, found, len(held))
				requireBounded(t, &p, most)
			},
			"Take": func(t *rapid.T) {
				s, ticket := p.Take()
				require.Equal(t, ticket, s.Ticket.Load())
				require.False(t, slices.Contains(held, s))
				held = append(held, s)
				most = max(most, len(held))
			},
			"Return": func(t *rapid.T) {
				if len(held) == 0 {
					t.Skip("none is held")
				}
				i := rapid.IntRange(0, len(held)-1).Draw(t, "slot")
				held[i].Return(held[i].Ticket.Load())
				held = slices.Delete(held, i, i+1)
			},
		})
	})
}

func TestOneGoroutineMayHoldAnyNumber(t *testing.T) {
	var p Pool[int]
	n := testenv.Scale(100_000)
	for range n {
		s, _ := p.Take()
		s.Value++
	}
	requireBounded(t, &p, n)
	require.False(t, slices.ContainsFunc(p.Slots(), func(s *Slot[int]) bool { return s.Value > 1 }))
}

func TestAGoroutineWhoseHomeIsHeldMovesAway(t *testing.T) {
	var p Pool[int]
	me := standin.Here()
	home := func() *Slot[int] { return p.Slots()[me.Index(len(p.Slots()))] }
	rival, _ := p.search(me)
	require.Same(t, rival, home())
	for collisions := 0; home() == rival; collisions++ {
		require.Less(t, collisions, 100*collisionsPerMove())
		s, ticket := p.search(me)
		s.Return(ticket)
	}
}
