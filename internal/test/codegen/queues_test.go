package codegen

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestQueuesFastPathsInline(t *testing.T) {
	const (
		spscSlow = `findRoom|findItems|notify`
		ringSlow = `\.fill|\.empty|queueAgain|Serve|SafePoint|ZeroValue`
		tries    = "{ v, _ := q.TryDequeue(); q.TryEnqueue(v) }"
		waits    = "{ v, _ := q.Dequeue(ctx); q.Enqueue(ctx, v) }"
	)
	assertInlined(t, map[probe]string{
		"(q *spsc.Queue[int]) " + tries:                       spscSlow,
		"(q *spsc.Queue[*int], ctx context.Context) " + waits: spscSlow + "|sees|openAndEmpty|PauseConsumer|await|meet",
		"(q *mpmc.Queue[int]) " + tries:                       ringSlow,
		"(q *mpmc.Queue[*int], ctx context.Context) " + waits: ringSlow + "|hasTurn|await|meet|TakeOver",
		"(q *mpmc.Unbounded[int]) " + tries:                   `queueAgain|dequeueAfterRace|giveWay|Serve|ZeroValue`,
	})
}

// preemptibleClaim returns why Go could preempt f after its compare-and-swap, or "".
func preemptibleClaim(f function) string {
	claim := slices.IndexFunc(f, func(i instruction) bool { return strings.HasPrefix(i.op, "CMPXCHG") })
	switch {
	case claim < 0:
		return "it claims nothing"
	case len(f[:claim].matching(`^CALL runtime\.procPin`)) > 0:
		return pinnedUntilReturn(f[claim:])
	case slices.ContainsFunc(f[claim:], func(i instruction) bool { return i.preemptible }):
		return "it has a safe point"
	}
	for _, call := range f.matching(`^CALL`) {
		if !runtimeCopy.MatchString(call.args) {
			return "it calls " + call.args
		}
	}
	return ""
}

// The runtime is never preempted in these.
var runtimeCopy = regexp.MustCompile(`^(runtime\.(gcWriteBarrier\d|wbMove|wbZero|memmove|memclr\w+|duff\w+)|\$\d+$)`)

// pinnedUntilReturn allows nothing but moves on the stack between an unpin and the return.
func pinnedUntilReturn(f function) string {
	unpinned := false
	for _, i := range f {
		if unpinned && strings.Contains(strings.ReplaceAll(i.args, "(SP)", ""), "(") {
			return "after it unpins it runs " + i.String()
		}
		unpinned = i.op != "RET" && (unpinned || strings.HasPrefix(i.args, "runtime.procUnpin"))
	}
	return ""
}

func TestTheRingIsNotPreemptedBetweenAClaimAndItsStamp(t *testing.T) {
	const uses = "{ v, _ := q.TryDequeue(); q.ForceEnqueue(v); q.TryEnqueueBatch(nil); q.TryDequeueBatch(nil) }"
	claimer := regexp.MustCompile(`mpmc\.\(\*(slot|Queue)\[go\.shape.*\]\)\.(fill|empty|fillRun|emptyRun|evict)$`)
	checked := 0
	for symbol, f := range compileTuned(t, "(q *mpmc.Queue[int]) "+uses, "(q *mpmc.Queue[struct{ p *int; a [500]int }]) "+uses) {
		if claimer.MatchString(symbol) {
			assert.Empty(t, preemptibleClaim(f), symbol)
			checked++
		} else if strings.Contains(symbol, "mpmc.(*Queue[go.shape") && !strings.HasSuffix(symbol, ".Close") {
			assert.Empty(t, f.matching(`^CMPXCHGQ`), "%s claims a slot", symbol)
		}
	}
	assert.Equal(t, 2*5, checked)
}

func TestAnOrdinaryClaimCanBePreempted(t *testing.T) {
	const p = "(x *core.Uint64, y *int) { if x.CompareAndSwap(0, 1) { *y = 1 } }"
	assert.Equal(t, "it has a safe point", preemptibleClaim(compileTuned(t, p)[p]))
}

// The runtime's signal seldom stops these loops, so they must call a function that checks for it.
func TestTightLoopsCanBePreempted(t *testing.T) {
	const contendPath = module + "internal/undercore/contend"
	checks := map[probe]string{
		"(stop *core.Bool) { for !stop.Load() { core.Pause() } }": corePath + ".Pause",
		"(q *mpmc.Queue[int]) { for q.TryEnqueue(1) {} }":         contendPath + ".SafePoint",
		"(q *mpmc.Queue[int]) { for { q.TryDequeue() } }":         contendPath + ".SafePoint",
	}
	code := compile(t, "amd64", []string{"-gcflags=" + corePath + "=-S", "-gcflags=" + contendPath + "=-S"}, slices.Collect(maps.Keys(checks))...)
	for p, check := range checks {
		assert.NotEmpty(t, code[p].matching(`^CALL `+check), p)
		assert.NotEmpty(t, code[check].matching(`morestack`), check)
	}
}

// The linker limits the stack of a nosplit function, which is largest without optimization.
func TestWideItemsLinkInADebuggersBuild(t *testing.T) {
	file := filepath.Join(t.TempDir(), "main.go")
	require.NoError(t, os.WriteFile(file, []byte(`package main
		import "`+module+`queue/mpmc"
		func main() { q := mpmc.New[struct{ p *int; a [500]int }](1); v, _ := q.TryDequeue(); q.ForceEnqueue(v) }`), 0o666))
	goCommand(t, "amd64", "build", "-gcflags=-N", "-o", os.DevNull, file)
}
