package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/hardware"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

type output struct {
	stdout, stderr string
	status         int
}

func litmus(args ...string) output { return litmusOn(hardware.Core, testenv.Scale(1000), args...) }

func litmusOn(operations hardware.Operations, runs int, args ...string) output {
	const unhurried = time.Hour // a verdict must not depend on the speed of the machine
	var stdout, stderr strings.Builder
	status := command{&stdout, &stderr, hardware.Config{Operations: operations, Runs: runs}, unhurried}.run(args)
	return output{stdout.String(), stderr.String(), status}
}

func shipped(name string) string { return filepath.Join("tests", name+".litmus") }

func fileOf(t *testing.T, text string) string {
	path := filepath.Join(t.TempDir(), "test.litmus")
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestOutputIsInHerdsFormat(t *testing.T) {
	assert.Equal(t, output{stdout: `Test sb-seq-cst Allowed
States 3
0:r0=0; 1:r0=1;
0:r0=1; 1:r0=0;
0:r0=1; 1:r0=1;
No
Witnesses
Positive: 0 Negative: 3
Condition exists (0:r0=0 /\ 1:r0=0)
Observation sb-seq-cst Never 0 3

`}, litmus(shipped("sb-seq-cst")))
}

func TestVerdictFollowsTheQuantifier(t *testing.T) {
	const oneOrTwo = "C t\n{}\nP0(int *x) { atomic_store(x, 1); }\nP1(int *x) { atomic_store(x, 2); }\n"
	for condition, want := range map[string]string{
		"exists x=1":            "Ok\nWitnesses\nPositive: 1 Negative: 1\n",
		"exists x=3":            "No\nWitnesses\nPositive: 0 Negative: 2\n",
		"~exists x=1":           "No\nWitnesses\nPositive: 1 Negative: 1\n",
		"~exists x=3":           "Ok\nWitnesses\nPositive: 2 Negative: 0\n",
		"forall x=1":            "No\nWitnesses\nPositive: 1 Negative: 1\n",
		"forall x!=3":           "Ok\nWitnesses\nPositive: 2 Negative: 0\n",
		"filter x=2 forall x=2": "States 1\n[x]=2;\nOk\n",
		"":                      "Required\nStates 1\n\nOk\n",
	} {
		assert.Contains(t, litmus(fileOf(t, oneOrTwo+condition)).stdout, want, condition)
	}
}

func TestBadFilesDoNotStopTheOthers(t *testing.T) {
	malformed := fileOf(t, "C t\n{}\nP0(int *x) {\n  *y = 1;\n}\n")
	faulty := fileOf(t, "C t\n{}\nP0(int *x) {\n\n  int r = 1 / *x;\n}\n")
	got := litmus(malformed, "missing.litmus", faulty, shipped("corr"))

	assert.Equal(t, exitBadInput, got.status)
	assert.Equal(t, litmus(shipped("corr")).stdout, got.stdout)
	complaints := strings.Split(strings.TrimSpace(got.stderr), "\n")
	require.Len(t, complaints, 3)
	assert.Equal(t, malformed+`:4: "y" is not declared`, complaints[0])
	assert.Regexp(t, `^missing\.litmus: [^:]+$`, complaints[1])
	assert.Equal(t, faulty+":5: division by zero", complaints[2])
}

func TestASearchOutOfTimeIsRefused(t *testing.T) {
	var out strings.Builder
	assert.Equal(t, exitBadInput, command{stdout: &out, stderr: &out, searchTime: 0}.run([]string{shipped("corr")}))
	assert.Equal(t, shipped("corr")+": the test is too large to search: it reached its limit of 0s\n", out.String())
}

// The time limits are there for tests like these, which would each take far longer.
func TestLimitsHoldInsideOneRun(t *testing.T) {
	const limit, lateness = 50 * time.Millisecond, 3 * time.Second
	t.Run("search", func(t *testing.T) {
		text := "C t\n{}\n"
		for thread := range 15 {
			text += fmt.Sprintf("P%d(int *x, int *y) { for (int i = 0; i < 100; i++) { atomic_store(x, i); atomic_load(y); } }\n", thread)
		}
		var out strings.Builder
		start := time.Now()
		assert.Equal(t, exitBadInput, command{stdout: &out, stderr: &out, searchTime: limit}.run([]string{fileOf(t, text)}))
		assert.Less(t, time.Since(start), limit+lateness)
		assert.Contains(t, out.String(), "the test is too large to search: it reached its limit of 50ms")
	})
	t.Run("hardware", func(t *testing.T) {
		test, err := load(fileOf(t, "C t\n{}\nP0(int *x) { while (!atomic_load(x)); }"))
		require.NoError(t, err)
		loads := 0
		slow := func(*core.Int64, *interp.Access) (int64, bool) {
			loads++
			for start := time.Now(); time.Since(start) < limit; {
			}
			return 0, false
		}
		seen := hardware.Run(test, hardware.Config{Operations: slow, Runs: 1000, Time: limit})
		assert.LessOrEqual(t, loads, 1)
		assert.Equal(t, seen.Runs, seen.Unfinished)
	})
}

func TestWhatTheConditionAloneMentionsIsZero(t *testing.T) {
	path := fileOf(t, "C t\n{}\nP0(int *x) { *x = 1; }\nlocations [0:r1]\nexists (0:r0=0 /\\ w=0 /\\ ~0:r0=1)")
	got := litmus("-hardware", path)
	assert.Equal(t, exitOK, got.status)
	assert.Contains(t, got.stdout, "States 1\n0:r0=0; 0:r1=0; [w]=0;\nOk\n")
	assert.Equal(t, path+`:4: warning: P0 has no local variable "r1", so it is 0`+"\n"+
		path+`:5: warning: P0 has no local variable "r0", so it is 0`+"\n"+
		path+`:5: warning: no thread uses a memory location "w", so it holds 0`+"\n", got.stderr)
}

func TestASignalFenceOrdersNothingBetweenThreads(t *testing.T) {
	text, err := os.ReadFile(shipped("sb-fences"))
	require.NoError(t, err)
	assert.Contains(t, litmus(shipped("sb-fences")).stdout, "Never")
	weakened := strings.ReplaceAll(string(text), "atomic_thread_fence", "atomic_signal_fence")
	assert.Contains(t, litmus(fileOf(t, weakened)).stdout, "Sometimes 1 3")
}

func TestAWarningListsWhatLoadBufferingAdds(t *testing.T) {
	got := litmus(shipped("cppref-relaxed"))
	assert.Equal(t, exitOK, got.status)
	assert.Contains(t, got.stdout, " Never ")
	assert.Equal(t, shipped("cppref-relaxed")+": warning: load buffering, which C++ allows and RC11 does not, adds:\n"+
		"\t0:r1=42; 1:r2=42; (satisfies the condition)\n", got.stderr)

	for _, name := range []string{"lb-release-acquire", "mp-relaxed", "std-thin-air-control", "std-thin-air-data"} {
		assert.Empty(t, litmus(shipped(name)).stderr, name)
	}
}

func TestAFlagMayFollowAFile(t *testing.T) {
	got := litmus(shipped("corr"), "-hardware", shipped("coww"))
	assert.Equal(t, exitOK, got.status, got.stderr)
	assert.Equal(t, 2, strings.Count(got.stdout, "\nHistogram ("))

	assert.Regexp(t, "^-hardware: ", litmus(shipped("corr"), "--", "-hardware").stderr)
	assert.Empty(t, litmus(shipped("corr"), "-nonsense").stdout)
}

func TestUsage(t *testing.T) {
	for args, status := range map[string]int{"": exitBadInput, "-nonsense": exitBadInput, "-h": exitOK} {
		got := litmus(strings.Fields(args)...)
		assert.Equal(t, status, got.status, args)
		assert.Contains(t, got.stderr, "usage: litmus [-hardware] FILE...", args)
	}
}
