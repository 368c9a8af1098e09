package codegen

import (
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Each probe may call into the library only on the slow paths that it names.
func TestContainersFastPathsInline(t *testing.T) {
	const (
		spscSlow = `findRoom|findItems|notify`
		ringSlow = `claim|Serve|ZeroValue`
		tries    = "{ v, _ := q.TryDequeue(); q.TryEnqueue(v) }"
		waits    = "{ v, _ := q.Dequeue(ctx); q.Enqueue(ctx, v) }"
	)
	slowPaths := map[probe]string{
		"(q *spsc.Queue[int]) " + tries:                       spscSlow,
		"(q *spsc.Queue[*int], ctx context.Context) " + waits: spscSlow + "|sees|openAndEmpty|PauseConsumer|await|HandOff",
		"(q *mpmc.Queue[int]) " + tries:                       ringSlow,
		"(q *mpmc.Queue[*int], ctx context.Context) " + waits: ringSlow + "|hasTurn|await|HandOff",
		"(q *mpmc.Unbounded[int]) " + tries:                   `enqueueAgain|TryDequeueBatch|arrivesAfterRace|Lost|Serve|ZeroValue`,

		"(x *seqlock.Value[[4]int]) [4]int { return x.Load() }":                      `loadAfterWrite`,
		"(r *rcu.Reader, v *rcu.Value[int]) { r.Lock(); *v.Load() = 1; r.Unlock() }": `^$`,
		"(d *rcu.Domain) { d.ReadLock().Unlock() }":                                  `search`,
		"(g *hazard.Guard[int], p *core.Pointer[int]) { g.Protect(p); g.Reset() }":   `^$`,
		"(x *core.Atomic[[2]int]) { x.Store(x.Load()) }":                             `adopt|Locked|128`,
	}
	for p, allowed := range slowPaths {
		code := compileTuned(t, p) // alone, because what inlines depends on what is imported
		for _, call := range code[p].matching(libraryCall) {
			assert.Regexp(t, allowed, call.args, p)
		}
		assert.Empty(t, code[p].matching(`\.func\d|newobject`), "a function literal was left in %s", p)
	}
}

// The copy is made of plain loads, which the compiler must not put off until their use.
func TestInlinedSeqlockCopiesBetweenItsLooks(t *testing.T) {
	const p = "(x *seqlock.Value[struct{ a, b int }], use bool) int { if v, ok := x.TryLoad(); ok && use { return v.a + v.b }; return 0 }"
	var offsets []string
	for _, load := range compileTuned(t, p)[p].matching(`\(AX\)`).matching(`^[^T]`) { // TESTB checks for nil
		offsets = append(offsets, regexp.MustCompile(`(\d*)\(AX\)`).FindStringSubmatch(load.args)[1])
	}
	require.Len(t, offsets, 4)
	assert.Equal(t, []string{"", ""}, []string{offsets[0], offsets[3]})
	assert.ElementsMatch(t, []string{"8", "16"}, offsets[1:3])
}

// docs/internals.md tells the authors of generic containers to declare one instance. A user
// of such a container need not import core, and then gets core's bodies only that way.
func TestAnInstanceLetsCoreInlineInASecondPackage(t *testing.T) {
	skipUnlessTuned(t)
	code := parse(goCommand(t, "amd64", "build", "-gcflags=-S", "./testdata/user"))
	var methods int
	for symbol, f := range code {
		if strings.Contains(symbol, "testdata/container.") && strings.Contains(symbol, "go.shape") {
			methods++
			assert.Empty(t, f.matching(`^CALL .*fenceline/(core|internal/undercore/backend)\.`), symbol)
		}
	}
	assert.Positive(t, methods)
}
