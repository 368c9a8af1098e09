//go:build modelcheck

package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// command is the program under test, built once.
var command string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "modelcheck")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	command = filepath.Join(dir, "modelcheck.exe")
	if output, err := exec.Command("go", "build", "-o", command).CombinedOutput(); err != nil {
		panic(string(output))
	}
	m.Run()
}

// execute returns all that a program has printed, and its status.
func execute(t *testing.T, dir, program string, args ...string) (string, int) {
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	output, err := cmd.CombinedOutput()
	require.NotNil(t, cmd.ProcessState, err)
	return string(output), cmd.ProcessState.ExitCode()
}

var declaredTest = regexp.MustCompile(`(?m)^func (Test\w+)\((?:t )?\*testing.T\).*?(?:// want (.*))?$`)

// TestVerdicts checks each test in testdata against the pattern in its comment. One without must be complete.
func TestVerdicts(t *testing.T) {
	for _, name := range []string{"bugs", "language", "library", "containers", "refused", "written"} {
		t.Run(name, func(t *testing.T) {
			dir := filepath.Join("testdata", name)
			budget := map[string]string{"library": "3s"}[name] // where some searches use all of it
			output, _ := execute(t, dir, command, "-v", "-budget", cmp.Or(budget, "1m"))
			reports := map[string]string{}
			for _, report := range regexp.MustCompile(`(?m)^=== RUN   (?:Test\w+)\n`).Split(output, -1)[1:] {
				reports[regexp.MustCompile(`(?m)^--- \w+: (\w+)`).FindStringSubmatch(report)[1]] = report
			}
			files, _ := filepath.Glob(filepath.Join(dir, "*_test.go"))
			tests := 0
			for _, file := range files {
				source, err := os.ReadFile(file)
				require.NoError(t, err)
				for _, test := range declaredTest.FindAllStringSubmatch(string(source), -1) {
					tests++
					assert.Regexp(t, cmp.Or(test[2], "the search is complete"), reports[test[1]], test[1])
					assert.NotRegexp(t, `\b(statements|builtin|select|test|search)\.go:`, reports[test[1]], "%s shows a line of the models", test[1])
				}
			}
			require.NotZero(t, tests)
			require.Len(t, reports, tests, output)
		})
	}
}

func TestOutputAndStatus(t *testing.T) {
	output, status := execute(t, "", command, "-run", "LostUpdate", "./testdata/bugs")
	assert.Equal(t, 1, status)
	assert.Regexp(t, `(?s)^--- FAIL: TestLostUpdate .*\nFAIL\t\S+/bugs\t[\d.]+s\nmodelcheck: 1 complete, 0 incomplete, 0 refused, 1 failed\n$`, output)

	_, replay, _ := strings.Cut(output, "go tool modelcheck ")
	replay, _, _ = strings.Cut(strings.ReplaceAll(replay, "'", ""), "\n")
	again, status := execute(t, "", command, strings.Fields(replay)...)
	assert.Equal(t, 1, status)
	failure := regexp.MustCompile(`(?s)assertion failed.*\n    explored`)
	assert.Equal(t, failure.FindString(output), failure.FindString(again))

	output, status = execute(t, "", command, "-run", "LostUpdate", "-skip", "Mended", "-preemptions", "0", "./testdata/bugs")
	assert.Equal(t, 0, status)
	assert.Regexp(t, `(?s)^--- PASS: .*preemption bound of 0.*\nok  \t.*0 complete, 1 incomplete`, output)

	output, status = execute(t, "", command, "-run", "LostUpdate", "-replay", "v1", "./testdata/bugs")
	assert.Equal(t, 2, status)
	assert.Contains(t, output, "-replay needs -run to name one test")

	output, status = execute(t, "", command, "./testdata/missing")
	assert.Equal(t, 2, status, output)
}

func TestTimersMayFireEarly(t *testing.T) {
	output, _ := execute(t, "testdata/library", command, "-timers", "-run", "TestTimeoutIsNotEarly|TestHarmlessGlobals|TestSleepingLeak")
	assert.Regexp(t, `(?s)^--- FAIL: TestTimeoutIsNotEarly .*timed out.* -timers -replay .* 2 complete`, output)
}

// TestModelsAgreeWithTheRuntime runs generated programs for real, and under the checker with
// lazy goroutines and without. Set SEED for other programs.
func TestModelsAgreeWithTheRuntime(t *testing.T) {
	outcomes := func(program string, args ...string) []string {
		file := filepath.Join(t.TempDir(), "outcomes")
		t.Setenv("OUTCOMES", file)
		output, status := execute(t, "testdata/compare", program, args...)
		require.Zero(t, status, output)
		require.NotContains(t, output, "1 incomplete")
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		return slices.Compact(slices.Sorted(strings.Lines(string(text))))
	}
	missing := func(want, have []string) []string {
		return slices.DeleteFunc(slices.Clone(want), func(outcome string) bool {
			_, found := slices.BinarySearch(have, outcome)
			return found
		})
	}
	real := outcomes("go", "test", "-count=1", "-run", "Real")
	eager, lazy := outcomes(command, "-budget", "5m", "-run", "Eager"), outcomes(command, "-budget", "5m", "-run", "Lazy")
	assert.Empty(t, missing(real, eager), "outcomes that occur and were not explored")
	assert.Empty(t, missing(eager, lazy), "outcomes that lazy goroutines lose")
	assert.Empty(t, missing(lazy, eager), "outcomes that lazy goroutines add")
	assert.Greater(t, len(real), 1000, "too few outcomes for the comparison to mean much")
	t.Logf("%d outcomes occurred, of %d explored", len(real), len(eager))
}
