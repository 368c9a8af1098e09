//go:build !modelcheck

package hazard_test

import (
	"runtime"
	"sync"
	"testing"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/hazard"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

// bound is what Pending's godoc promises with several calls in progress.
func bound(calls, guards int) int { return (calls + 1) * (256 + (calls+2)*guards) }

// A gate is an object whose reclaim function blocks until it is opened.
type gate struct{ reached, open chan struct{} }

func newGates() *hazard.Domain[gate] {
	return hazard.NewDomain(func(g *gate) {
		if g.open != nil {
			close(g.reached)
			<-g.open
		}
	})
}

// stall leaves a call of Reclaim blocked on the first of a number of objects, until resume is called.
func stall(d *hazard.Domain[gate], objects int) (resume func()) {
	d.Reclaim()
	g := &gate{make(chan struct{}), make(chan struct{})}
	d.Retire(g)
	for range objects - 1 {
		d.Retire(new(gate))
	}
	var call sync.WaitGroup
	call.Go(func() { d.Reclaim() })
	<-g.reached
	return func() {
		close(g.open)
		call.Wait()
	}
}

func TestTheBoundHoldsAtTheEndOfAChainOfDomains(t *testing.T) {
	for _, objects := range []int{1, 200} {
		for _, between := range []int{1, 3} {
			last, most := newGates(), 0
			resume := stall(last, objects)
			retire := func() {
				last.Retire(new(gate))
				most = max(most, last.Pending())
			}
			for range between {
				next := retire
				d := hazard.NewDomain(func(*int) { next() })
				retire = func() { d.Retire(new(int)) }
			}
			for range 10_000 {
				retire()
			}
			assert.LessOrEqual(t, most, bound(2, 0))
			resume()
			assert.LessOrEqual(t, last.Pending(), 256)
		}
	}
}

func TestTheBoundHoldsAsScansStallAndResume(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		d := newGates()
		var stalled []func()
		resume := func() {
			stalled[0]()
			stalled = stalled[1:]
		}
		t.Repeat(map[string]func(*rapid.T){
			"": func(t *rapid.T) {
				if len(stalled) == 0 {
					require.LessOrEqual(t, d.Pending(), 256)
				}
				require.LessOrEqual(t, d.Pending(), bound(len(stalled)+1, 0))
			},
			"stall": func(t *rapid.T) { stalled = append(stalled, stall(d, rapid.IntRange(1, 200).Draw(t, "objects"))) },
			"resume": func(t *rapid.T) {
				if len(stalled) == 0 {
					t.Skip("none is stalled")
				}
				resume()
			},
			"Retire": func(t *rapid.T) {
				for range rapid.IntRange(200, 1000).Draw(t, "objects") {
					d.Retire(new(gate))
				}
			},
		})
		for len(stalled) > 0 {
			resume()
		}
	})
}

// Each link retires the next and some leaves. The chain alternates between two domains, or stays in one.
func TestTheStackDoesNotGrowWithTheLengthOfAChain(t *testing.T) {
	type link struct{ left int }
	for _, c := range []struct{ domains, chains, leaves, length, deepest int }{
		{domains: 1, chains: 1000, leaves: 0, length: 100, deepest: 1},
		{domains: 2, chains: 1000, leaves: 0, length: 100, deepest: 2},
		{domains: 1, chains: 250, leaves: 3, length: 100, deepest: 6},
		{domains: 1, chains: 1, leaves: 1000, length: 100, deepest: 9},
	} {
		domains := make([]*hazard.Domain[link], c.domains)
		var depth, deepest, reclaimed int
		for i := range domains {
			domains[i] = hazard.NewDomain(func(l *link) {
				depth++
				deepest = max(deepest, depth)
				if next := domains[(i+1)%c.domains]; l.left > 0 {
					next.Retire(&link{l.left - 1})
					for range c.leaves {
						next.Retire(new(link))
					}
					require.LessOrEqual(t, next.Pending(), bound(deepest+1, 0))
				}
				depth--
				reclaimed++
			})
		}
		for range c.chains {
			domains[0].Retire(&link{c.length})
		}
		for domains[0].Reclaim()+domains[c.domains-1].Reclaim() > 0 {
		}
		assert.LessOrEqual(t, deepest, c.deepest, "%+v", c)
		assert.Equal(t, c.chains*(c.length*(1+c.leaves)+1), reclaimed, "%+v", c)
	}
}

func TestReclaimedObjectsAreCollectedBesideAStalledScan(t *testing.T) {
	d := newGates()
	defer stall(d, 200)()
	var held []weak.Pointer[gate]
	for range testenv.Scale(5000) {
		g := new(gate)
		held = append(held, weak.Make(g))
		d.Retire(g)
	}
	d.Reclaim()
	runtime.GC()
	for i, g := range held {
		require.Nil(t, g.Value(), "object %d", i)
	}
}

// allocated returns the bytes that stay allocated for each result of f.
func allocated(f func() any) float64 {
	kept := make([]any, 200)
	var before, after runtime.MemStats
	runtime.GC()
	runtime.GC() // empties the pools
	runtime.ReadMemStats(&before)
	for i := range kept {
		kept[i] = f()
	}
	runtime.GC()
	runtime.ReadMemStats(&after)
	runtime.KeepAlive(kept)
	return float64(after.HeapAlloc-before.HeapAlloc) / float64(len(kept))
}

func TestADomainTakesWhatItsGodocSays(t *testing.T) {
	assert.Less(t, allocated(func() any { return newGates() }), 2.5*1024)
}
