//go:build modelcheck && !purego && !race

package proof

import (
	"cmp"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/modelcheck"
)

// A generated test reports to rapid, which shrinks a script that fails.
type generated struct {
	testing.TB
	rapid *rapid.T
}

func (g generated) Logf(format string, args ...any)   { g.rapid.Logf(format, args...) }
func (g generated) Fatalf(format string, args ...any) { g.rapid.Fatalf(format, args...) }

// scripts says how to draw a script for a subject.
type scripts struct {
	on    func(t *rapid.T, script string) *scenario
	setup string   // the calls to choose from before the threads start; a repeated one is likelier
	roles []string // the same for each thread
}

// scriptsOn returns the scripts for an object that has no parameters.
func scriptsOn(on func(script string) *scenario, setup string, roles ...string) *scripts {
	return &scripts{func(_ *rapid.T, script string) *scenario { return on(script) }, setup, roles}
}

// scriptsOnSized draws a capacity from 1 to 3 as well.
func scriptsOnSized(on func(capacity int, script string) *scenario, setup string, roles ...string) *scripts {
	sized := func(t *rapid.T, script string) *scenario { return on(rapid.IntRange(1, 3).Draw(t, "capacity"), script) }
	return &scripts{sized, setup, roles}
}

func (s subject) scripts() *scripts {
	const (
		adds     = "TryEnqueue TryEnqueue TryEnqueueBatch "
		removes  = "TryDequeue TryDequeue TryDequeueBatch "
		queues   = adds + removes + adds + removes + "Close Len NotEmpty"
		rings    = queues + " NotFull Drained ForceEnqueue ForceEnqueue"
		stacks   = "Push Push Push Pop Pop Peek Peek PopAll Empty"
		seqlocks = "Load TryLoad Store Update"
		domains  = "ReadLock ReadLock Synchronize Retire Barrier"
	)
	return cmp.Or(s.generated, map[string]*scripts{
		"spsc":           scriptsOnSized(onSPSC, adds+removes, adds+"Close NotFull", removes+"Peek NotEmpty Drained", "Len"),
		"mpmc.Queue":     scriptsOnSized(onRing, adds+removes, rings, rings, rings),
		"mpmc.Unbounded": scriptsOn(onUnbounded, adds+removes, queues, queues, queues),
		"stack":          scriptsOn(onStack, stacks, stacks, stacks, stacks),
		"seqlock":        scriptsOn(onSeqlock, seqlocks, seqlocks, seqlocks, seqlocks),
		"rcu.Domain":     scriptsOn(onRCU, "ReadLock", domains, domains, domains),
	}[s.name])
}

// Generated scripts are larger than the scenarios, and try what nobody thought to.
// Their executions are sampled.
func TestGeneratedScripts(t *testing.T) {
	for _, subject := range subjects {
		c, outer := subject.scripts(), t
		if c == nil {
			continue
		}
		t.Run(subject.name, rapid.MakeCheck(func(t *rapid.T) {
			draw := func(calls string, least int) string {
				return strings.Join(rapid.SliceOfN(rapid.SampledFrom(strings.Fields(calls)), least, 3).Draw(t, "calls"), " ")
			}
			var threads []string
			for _, role := range c.roles {
				threads = append(threads, draw(role, 1))
			}
			s := c.on(t, draw(c.setup, 0)+"; "+strings.Join(threads, " | "))
			t.Log(s)
			s.test(generated{outer, t}, modelcheck.Random(200, 1))
		}))
	}
}

// As many items go in as come out, so a thread that stays parked has lost its wake-up.
func TestCrowdsThatPark(t *testing.T) {
	if !chosen("mpmc.Queue") && !chosen("mpmc.Unbounded") {
		t.Skip("left out by -subject")
	}
	const script = "Enqueue Enqueue | EnqueueBatch | Dequeue | Dequeue | Dequeue Dequeue"
	for _, s := range []*scenario{onRing(1, script), onRing(2, script), onUnbounded(script)} {
		t.Run(s.String(), func(t *testing.T) { s.test(t, modelcheck.Random(5000, 1)) })
	}
}
