package codegen

import (
	"fmt"
	"maps"
	"regexp"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

const (
	locked = `^(LOCK|XCHG|MFENCE)`
	// The runtime's calls grow the stack and serve the collector.
	libraryCall = `^CALL .*fenceline`
	// The first argument arrives in AX; the other operand is a register or a constant.
	storeToArgument = `^MOV\w+ [^(]+, \d*\(AX\)$`
)

// Each maps an atomic type to the type of its values.
var (
	integers = map[string]string{
		"Int32": "int32", "Int64": "int64", "Int": "int",
		"Uint32": "uint32", "Uint64": "uint64", "Uint": "uint", "Uintptr": "uintptr",
	}
	narrow  = map[string]string{"Int8": "int8", "Int16": "int16", "Uint8": "uint8", "Uint16": "uint16"}
	floats  = map[string]string{"Float32": "float32", "Float64": "float64"}
	scalars = with(integers, map[string]string{"Bool": "bool"})
	words   = with(scalars, map[string]string{"Pointer[int]": "*int"})
)

func with(a, b map[string]string) map[string]string {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}

// calls makes a probe of each statement for each type. In it, x is the atomic
// and v a value.
func calls(types map[string]string, statements ...string) (probes []probe) {
	for _, name := range slices.Sorted(maps.Keys(types)) {
		for _, s := range statements {
			probes = append(probes, fmt.Sprintf("(x *core.%s, v %s) (r %[2]s, ok bool) { %s; return }", name, types[name], s))
		}
	}
	return probes
}

var compareExchangeLoop = regexp.MustCompile(`Fetch(Xor|Min|Max)|Float.*(Add|Sub)\(`)

func TestMethodsInline(t *testing.T) {
	probes := slices.Concat(
		calls(words, "r = x.Load()", "r = x.LoadRelaxed()", "r = x.LoadConsume()", "r = x.LoadAcquire()",
			"r = x.LoadExplicit(core.Acquire)", "x.Store(v)", "x.StoreRelaxed(v)", "x.StoreRelease(v)"),
		calls(scalars, "x.StoreExplicit(v, core.Release)", "r = x.Swap(v)", "r = x.Exchange(v, core.AcqRel)",
			"ok = x.CompareAndSwap(r, v)"),
		calls(integers, "r = x.Add(v)", "r = x.And(v)", "r = x.Or(v)", "r = x.FetchAdd(v, core.Relaxed)",
			"r = x.FetchSub(v, core.Release)", "r = x.FetchAnd(v, core.Acquire)", "r = x.FetchOr(v, core.SeqCst)"),
		calls(with(narrow, floats), "r = x.Load()", "r = x.LoadExplicit(core.Acquire)", "x.StoreRelease(v)"),
		calls(floats, "r = x.FetchAdd(v, core.Relaxed)", "r = x.FetchMax(v, core.Relaxed)"),
		calls(integers, "ok = x.CompareExchange(&r, v, core.AcqRel, core.Acquire)",
			"ok = x.CompareExchangeWeak(&r, v, core.Release, core.Relaxed)", "r = x.FetchMax(v, core.Relaxed)"),
		calls(map[string]string{"Flag": "bool"}, "r = x.Test(core.Acquire)", "r = x.TestAndSet(core.Acquire)", "x.Clear(core.Release)"),
		calls(map[string]string{"Cursor[int]": "*int"}, "r = x.FetchAdd(1, core.Relaxed)"),
		calls(map[string]string{"Plain[int]": "int"}, "r = x.Get()", "x.Set(v)"),
		[]probe{"() { core.Fence(core.SeqCst) }", "() { core.SignalFence(core.SeqCst) }", "() { core.LightFence() }"},
	)
	code := compileTuned(t, probes...)
	for _, p := range probes {
		var backoff function
		if compareExchangeLoop.MatchString(p) {
			backoff = code[p].matching(`CALL .*core\.\(\*Backoff\)\.Spin`) // only after a lost race
		}
		assert.ElementsMatch(t, backoff, code[p].matching(libraryCall), p)
	}
}

func TestWeakStoresAreMoves(t *testing.T) {
	probes := calls(scalars, "x.StoreRelaxed(v)", "x.StoreRelease(v)",
		"x.StoreExplicit(v, core.Relaxed)", "x.StoreExplicit(v, core.Release)")
	probes = append(probes, calls(with(narrow, floats), "x.StoreRelaxed(v)", "x.StoreRelease(v)")...)
	probes = append(probes, "(f *core.Flag) { f.Clear(core.Release) }")
	code := compileTuned(t, probes...)
	for _, p := range probes {
		assert.Empty(t, code[p].matching(locked+"|^CALL"), p)
		assert.Len(t, code[p].matching(storeToArgument), 1, p)
	}
}

func TestWeakPointerStoreKeepsItsWriteBarrier(t *testing.T) {
	const p = "(x *core.Pointer[int], v *int) { x.StoreRelease(v) }"
	code := compileTuned(t, p)[p]
	assert.Empty(t, code.matching(locked))
	assert.Len(t, code.matching(`^CALL runtime\.gcWriteBarrier`), 1)
}

func TestSeqCstStoresAreLocked(t *testing.T) {
	probes := calls(scalars, "x.Store(v)", "x.StoreExplicit(v, core.SeqCst)")
	code := compileTuned(t, probes...)
	for _, p := range probes {
		assert.Len(t, code[p].matching(locked), 1, p)
	}
}

func TestSeqCstMethodsMatchSyncAtomic(t *testing.T) {
	for _, body := range []string{"r = x.Load()", "x.Store(v)", "r = x.Swap(v)", "r = x.Add(v)", "r = x.Or(v)", "x.CompareAndSwap(1, v)"} {
		signature := ".Uint64, v uint64) (r uint64) { " + body + "; return }"
		ours, theirs := "(x *core"+signature, "(x *atomic"+signature
		code := compileTuned(t, ours, theirs)
		assert.Equal(t, ops(code[theirs]), ops(code[ours]), body)
	}
}

func ops(f function) (names []string) {
	for _, i := range f {
		names = append(names, i.op)
	}
	return names
}

// The shape of a seqlock's writer. With bare assignments the compiler deletes
// the first store, which shows that this test can tell.
func TestStoresSurviveInOrder(t *testing.T) {
	const (
		bare    = "(s *struct{ seq, data uint64 }) { s.seq = 1; s.data = 7; s.seq = 2 }"
		relaxed = "(s *struct{ seq, data core.Uint64 }) { s.seq.StoreRelaxed(1); s.data.StoreRelaxed(7); s.seq.StoreRelease(2) }"
		mixed   = "(s *struct{ seq core.Uint64; data uint64 }) { s.seq.StoreRelaxed(1); core.Fence(core.Release); s.data = 7; s.seq.StoreRelease(2) }"
		signal  = "(s *struct{ seq, data uint64 }) { s.seq = 1; core.SignalFence(core.SeqCst); s.data = 7; core.LightFence(); s.seq = 2 }"
	)
	want := []string{"MOVQ $1, (AX)", "MOVQ $7, 8(AX)", "MOVQ $2, (AX)"}
	code := compileTuned(t, bare, relaxed, mixed, signal)
	for _, p := range []probe{relaxed, mixed, signal} {
		assert.Equal(t, want, code[p].matching(storeToArgument).lines(), p)
	}
	assert.NotEqual(t, want, code[bare].matching(storeToArgument).lines())
}

func TestPlainReadIsRepeatedAfterAnAcquireFence(t *testing.T) {
	const p = "(s *struct{ _, data uint64 }) uint64 { v := s.data; core.Fence(core.Acquire); return v ^ s.data }"
	assert.Len(t, compileTuned(t, p)[p].matching(` 8\(AX\)`), 2)
}

// The types that transformations leaves out have the same stores underneath.
func TestEveryKindOfWeakStoreSurvivesAnEndlessLoop(t *testing.T) {
	probes := slices.Concat(
		calls(with(words, with(narrow, floats)), "x.StoreRelease(v); for {}", "x.StoreRelaxed(v); for {}"),
		calls(map[string]string{"Flag": "bool"}, "x.Clear(core.Release); for {}"),
	)
	code := compileTuned(t, probes...)
	for _, p := range probes {
		assert.Len(t, code[p].matching(storeToArgument), 1, p)
	}
}

// The same, in a program that runs. It needs a process of its own, since its goroutines never end.
func TestAStoreBeforeAnEndlessLoopIsSeen(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("goCommand builds for Linux")
	}
	assert.Equal(t, "seen\n", goCommand(t, runtime.GOARCH, "run", "./testdata/endless"))
}

func TestConstantOrdersFoldAway(t *testing.T) {
	for explicit, named := range map[string]string{
		"r = x.LoadExplicit(core.Acquire)":    "r = x.LoadAcquire()",
		"x.StoreExplicit(v, core.Release)":    "x.StoreRelease(v)",
		"x.StoreExplicit(v, core.SeqCst)":     "x.Store(v)",
		"r = x.Exchange(v, core.AcqRel)":      "r = x.Swap(v)",
		"r = x.FetchAdd(v, core.Relaxed) + v": "r = x.Add(v)",
		"r = x.FetchOr(v, core.Release)":      "r = x.Or(v)",
	} {
		probes := calls(map[string]string{"Uint64": "uint64"}, explicit, named)
		code := compileTuned(t, probes...)
		assert.Equal(t, ops(code[probes[1]]), ops(code[probes[0]]), explicit)
	}
}

func TestOnlySeqCstFenceIsLockedAndNoneAllocates(t *testing.T) {
	locks := map[probe]int{
		"() { core.Fence(core.Relaxed) }": 0, "() { core.Fence(core.Consume) }": 0,
		"() { core.Fence(core.Acquire) }": 0, "() { core.Fence(core.Release) }": 0,
		"() { core.Fence(core.AcqRel) }": 0, "() { core.Fence(core.SeqCst) }": 1,
	}
	code := compileTuned(t, slices.Sorted(maps.Keys(locks))...)
	for p, want := range locks {
		assert.Len(t, code[p].matching(locked), want, p)
		assert.Empty(t, code[p].matching(`^(CALL|J|CMP)`), p)
	}
}

// A bound that is already met must still write, or it would order nothing.
func TestFetchMaxAlwaysWrites(t *testing.T) {
	const p = "(x *core.Uint64) { x.FetchMax(0, core.Release) }" // can never change the value
	assert.Len(t, compileTuned(t, p)[p].matching(`^CMPXCHGQ`), 1)
}
