//go:build !modelcheck

package hazard_test

import (
	"maps"
	"slices"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/hazard"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
)

func poisonTorture(t *testing.T) {
	require.NoError(t, torture.Hazard(torture.NewHazards, torture.Load{Readers: 4, Writers: 2, Writes: testenv.Scale(100_000)}))
}

func TestReadersNeverSeePoison(t *testing.T)    { poisonTorture(t) }
func TestTortureWithoutMembarrier(t *testing.T) { testenv.WithoutMembarrier(t, poisonTorture) }

func source() *core.Pointer[int] {
	src := new(core.Pointer[int])
	src.Store(new(int))
	return src
}

func TestReclaimsExactlyTheUnprotected(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var guards []*hazard.Guard[int]
		var protects []*int // for each guard
		retired := map[*int]bool{}
		d := hazard.NewDomain(func(p *int) {
			require.True(t, retired[p], "reclaimed twice, or never retired")
			require.False(t, slices.Contains(protects, p), "reclaimed while protected")
			delete(retired, p)
		})
		src := source()
		anyGuard := func(t *rapid.T) int {
			if len(guards) == 0 {
				t.Skip("no guards")
			}
			return rapid.IntRange(0, len(guards)-1).Draw(t, "guard")
		}
		t.Repeat(map[string]func(*rapid.T){
			"":        func(t *rapid.T) { require.Equal(t, len(retired), d.Pending()) },
			"Acquire": func(*rapid.T) { guards, protects = append(guards, d.Acquire()), append(protects, nil) },
			"Protect": func(t *rapid.T) {
				i := anyGuard(t)
				protects[i] = guards[i].Protect(src)
				require.Same(t, src.Load(), protects[i])
			},
			"TryProtect": func(t *rapid.T) {
				i := anyGuard(t)
				p, ok := guards[i].TryProtect(src)
				require.True(t, ok)
				require.Same(t, src.Load(), p)
				protects[i] = p
			},
			"Set": func(t *rapid.T) {
				i, p := anyGuard(t), protects[anyGuard(t)]
				guards[i].Set(p)
				protects[i] = p
			},
			"Reset": func(t *rapid.T) {
				i := anyGuard(t)
				guards[i].Reset()
				protects[i] = nil
			},
			"Release": func(t *rapid.T) {
				i := anyGuard(t)
				guards[i].Release()
				guards, protects = slices.Delete(guards, i, i+1), slices.Delete(protects, i, i+1)
			},
			"Retire": func(t *rapid.T) {
				for range rapid.IntRange(1, 200).Draw(t, "count") {
					old := src.Swap(new(int))
					retired[old] = true
					d.Retire(old)
				}
			},
			"Reclaim": func(t *rapid.T) {
				before := len(retired)
				n := d.Reclaim()
				require.Equal(t, before-len(retired), n)
				for p := range maps.Keys(retired) {
					require.True(t, slices.Contains(protects, p), "left although unprotected")
				}
			},
		})
	})
}

func TestPendingStaysBoundedWithReadersStalledForEver(t *testing.T) {
	const stalled = 1000
	for _, writers := range []int{1, 4} {
		d, src := hazard.NewDomain(func(*int) {}), source()
		for range stalled {
			d.Acquire().Protect(src)
			d.Retire(src.Swap(new(int)))
		}
		guards := d.GuardsMade()
		bound := 256 + 2*guards
		if writers > 1 {
			bound = (writers + 1) * (256 + (writers+2)*guards)
		}

		var group sync.WaitGroup
		for range writers {
			group.Go(func() {
				most := 0
				for range testenv.Scale(200_000) {
					d.Retire(src.Swap(new(int)))
					most = max(most, d.Pending())
				}
				assert.LessOrEqual(t, most, bound)
			})
		}
		group.Wait()
		d.Reclaim()
		require.Equal(t, stalled, d.Pending())
	}
}

func TestReclaimFunctionMayRetire(t *testing.T) {
	const trees, height = 300, 5
	reclaimed := 0
	var d *hazard.Domain[int]
	d = hazard.NewDomain(func(level *int) {
		if reclaimed++; *level > 1 {
			d.Retire(new(*level - 1))
			d.Retire(new(*level - 1))
		}
	})
	for range trees {
		d.Retire(new(height))
	}
	for d.Reclaim() > 0 {
	}
	require.Equal(t, trees*(1<<height-1), reclaimed)
	require.Zero(t, d.Pending())
}

func TestPanickingReclaimLosesNothing(t *testing.T) {
	var reclaimed []int
	d := hazard.NewDomain(func(p *int) {
		if reclaimed = append(reclaimed, *p); *p == 2 {
			panic("oops")
		}
	})
	for i := range 5 {
		d.Retire(&i)
	}
	require.PanicsWithValue(t, "oops", func() { d.Reclaim() })
	require.Equal(t, 5-len(reclaimed), d.Pending())
	d.Reclaim()
	require.ElementsMatch(t, []int{0, 1, 2, 3, 4}, reclaimed)
}

func TestGuardsAreReusedWithoutAllocating(t *testing.T) {
	d, src := hazard.NewDomain(func(*int) {}), source()
	require.Zero(t, testing.AllocsPerRun(1000, func() {
		a, b := d.Acquire(), d.Acquire()
		a.Protect(src)
		b.Protect(src)
		a.Release()
		b.Release()
	}))
}

func TestMisusePanics(t *testing.T) {
	d := hazard.NewDomain(func(*int) {})
	g := d.Acquire()
	g.Release()
	for want, misuse := range map[string]func(){
		"hazard: NewDomain: nil reclaim function":                 func() { hazard.NewDomain[int](nil) },
		"hazard: Domain.Retire: nil pointer":                      func() { d.Retire(nil) },
		"hazard: Domain.Retire: the domain is not from NewDomain": func() { new(hazard.Domain[int]).Retire(new(int)) },
		"hazard: Guard.Protect: the guard is not acquired":        func() { g.Protect(source()) },
		"hazard: Guard.TryProtect: the guard is not acquired":     func() { g.TryProtect(source()) },
		"hazard: Guard.Set: the guard is not acquired":            func() { g.Set(new(int)) },
		"hazard: Guard.Reset: the guard is not acquired":          g.Reset,
		"hazard: Guard.Release: the guard is not acquired":        g.Release,
	} {
		require.PanicsWithValue(t, want, misuse)
	}
	require.Zero(t, d.Pending())
}

func TestChainsOfRetirementsDoNotNest(t *testing.T) {
	type node struct{ left int } // the nodes after this one; each also has a leaf
	const chains = 600
	length := testenv.Scale(1000)
	var d *hazard.Domain[node]
	var retired, reclaimed, depth, deepest int
	retire := func(left int) {
		retired++
		d.Retire(&node{left})
	}
	d = hazard.NewDomain(func(n *node) {
		depth++
		if deepest = max(deepest, depth); d.Pending() != retired-reclaimed {
			t.Fatalf("Pending is %d, with %d retired and %d reclaimed", d.Pending(), retired, reclaimed)
		}
		if n.left > 0 {
			retire(n.left - 1)
			retire(0)
		}
		depth--
		reclaimed++
	})
	for range chains {
		retire(length)
	}
	for d.Reclaim() > 0 {
	}
	assert.Equal(t, 1, deepest)
	assert.Equal(t, chains*(2*length+1), reclaimed)
}

func TestABlockedReclaimHoldsUpNoOtherScan(t *testing.T) {
	blocker, blocked, resume := new(int), make(chan struct{}), make(chan struct{})
	d := hazard.NewDomain(func(p *int) {
		if p == blocker {
			close(blocked)
			<-resume
		}
	})
	d.Retire(blocker)
	var group sync.WaitGroup
	group.Go(func() { d.Reclaim() })
	<-blocked
	for range 2000 {
		d.Retire(new(int))
		require.LessOrEqual(t, d.Pending(), 1+256)
	}
	close(resume)
	group.Wait()
}

func TestAGuardHoldsBackOneObjectOfSizeZero(t *testing.T) {
	d := hazard.NewDomain(func(*struct{}) {})
	var src core.Pointer[struct{}]
	src.Store(new(struct{}))
	g := d.Acquire()
	p := g.Protect(&src)
	for range 2000 {
		d.Retire(p) // as if each were another object
		require.LessOrEqual(t, d.Pending(), 256+2*d.GuardsMade())
	}
	d.Reclaim()
	assert.Equal(t, 1, d.Pending())
	g.Release()
	assert.Equal(t, 1, d.Reclaim())
}

func TestRetireAllocatesOnlyByTheBatch(t *testing.T) {
	d, objects := hazard.NewDomain(func(*int) {}), make([]int, 10_001)
	assert.Zero(t, testing.AllocsPerRun(len(objects)-1, func() { // rounded down
		d.Retire(&objects[0])
		objects = objects[1:]
	}))
}

func TestADomainThatIsNotFromNewDomainIsEmpty(t *testing.T) {
	var d hazard.Domain[int]
	assert.Zero(t, d.Reclaim())
	assert.Zero(t, d.Pending())
}

func TestADomainMayBeMovedBeforeItsFirstUse(t *testing.T) {
	reclaimed := 0
	d := *hazard.NewDomain(func(*int) { reclaimed++ })
	src := source()
	g := d.Acquire()
	d.Retire(g.Protect(src))
	d.Reclaim()
	assert.Zero(t, reclaimed)
	g.Reset()
	d.Reclaim()
	assert.Equal(t, 1, reclaimed)
}

func TestWorksInABubble(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		require.NoError(t, torture.Hazard(torture.NewHazards, torture.Load{Readers: 1, Writers: 2, Writes: 1000}))
	})
}
