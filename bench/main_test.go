package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/bench/internal/catalog"
	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

func commandOf(workloads ...measure.Workload) command {
	return command{workloads: workloads, patience: time.Minute}
}

func (c command) try(ctx context.Context, args ...string) (status int, stdout, stderr string) {
	var out, errs strings.Builder
	c.stdout, c.stderr = &out, &errs
	status = c.main(ctx, append([]string{"-duration=1us"}, args...))
	return status, out.String(), errs.String()
}

func job(name string, run measure.Func) measure.Workload {
	return measure.Workload{
		Name: name, Default: true, FixedOps: 10,
		Contenders: []measure.Contender{{Name: "suspect", Run: run}},
		Metrics:    []measure.Metric{{Unit: measure.TimePerOp}},
	}
}

func instant(n int) (measure.Sample, error) { return measure.Together(1, func(int) {}).PerOp(n), nil }

func TestEveryOutput(t *testing.T) {
	dir := t.TempDir()
	beginnings := map[string]string{
		"benchstat": "goos: ", "markdown": "- Command: ", "html": "<!DOCTYPE html>", "svg": "<?xml", "cpuprofile": "\x1f\x8b",
	}
	args := []string{"-filter", "^spsc/try/pairs$|^core/add$", "-duration=2ms"}
	for flag := range beginnings {
		args = append(args, "-"+flag, filepath.Join(dir, flag))
	}
	status, stdout, stderr := commandOf(catalog.All(2)...).try(t.Context(), args...)
	require.Zero(t, status, stderr)
	require.True(t, strings.HasPrefix(stderr, "[round 1/9]\n[round 2/9]\n"), stderr)
	require.Contains(t, stdout, "-filter '^spsc/try/pairs$|^core/add$'")
	require.Contains(t, stdout, "Back end: "+backend.Name)
	require.Regexp(t, `atomic .*× +(win|level|loss)\n`, stdout)
	for flag, want := range beginnings {
		got, err := os.ReadFile(filepath.Join(dir, flag))
		require.NoError(t, err)
		require.True(t, strings.HasPrefix(string(got), want), flag)
	}
}

func TestBadCommandLines(t *testing.T) {
	c := commandOf(catalog.All(2)...)
	for args, want := range map[string]string{
		"-fast":                    "not defined: -fast",
		"mpmc":                     `unexpected argument "mpmc"`,
		"-duration 5":              "missing unit",
		"-duration 0":              "must be above zero",
		"-duration 2h":             "at most 1h",
		"-filter (":                "missing closing )",
		"-filter nothing":          "matches no workload",
		"-html x -markdown ./x":    "both name the file",
		"-list -html x":            "-list measures nothing",
		"-filter floor -svg x.svg": "has a peer",
	} {
		status, stdout, stderr := c.try(t.Context(), strings.Fields(args)...)
		require.Equal(t, 2, status, args)
		require.Empty(t, stdout, args)
		require.Contains(t, stderr, want)
	}
}

func TestHelp(t *testing.T) {
	status, stdout, _ := commandOf().try(t.Context(), "-h")
	require.Zero(t, status)
	require.Contains(t, stdout, "-filter regexp")
}

func TestListMeasuresNothing(t *testing.T) {
	rare := job("rare", nil)
	rare.Default, rare.Metrics = false, []measure.Metric{{Name: "p50"}, {Name: "p99"}}
	c := commandOf(job("usual", nil), rare)
	for args, want := range map[string]string{
		"-list":             "usual  suspect\n",
		"-list -full":       "usual     suspect\nrare/p50  suspect\nrare/p99  suspect\n",
		"-list -filter ^ra": "rare/p50  suspect\nrare/p99  suspect\n",
	} {
		status, stdout, stderr := c.try(t.Context(), strings.Fields(args)...)
		require.Zero(t, status, stderr)
		require.Equal(t, want, stdout)
	}
}

func TestFilterMatchesTheNameOfARow(t *testing.T) {
	selected, err := choose(catalog.All(2), false, "spsc.*/p99$")
	require.NoError(t, err)
	require.Len(t, selected, 1)
}

func TestFilterPrefersTheDefaultRun(t *testing.T) {
	workloads := []measure.Workload{{Name: "short", Default: true}, {Name: "shorter"}}
	for filter, want := range map[string][]measure.Workload{"short": workloads[:1], "er": workloads[1:]} {
		selected, err := choose(workloads, false, filter)
		require.NoError(t, err)
		require.Equal(t, want, selected)
	}
	selected, err := choose(workloads, true, "short")
	require.NoError(t, err)
	require.Equal(t, workloads, selected)
}

func TestUnwritableFileIsFoundBeforeTheRun(t *testing.T) {
	for _, flag := range []string{"-html", "-cpuprofile"} {
		status, _, stderr := commandOf(job("job", nil)).try(t.Context(), flag, filepath.Join(t.TempDir(), "missing", "out"))
		require.Equal(t, 1, status)
		require.True(t, strings.HasPrefix(stderr, "bench: "+flag+": "), stderr)
	}
}

func TestWrongResultFailsTheRunAndWritesNothing(t *testing.T) {
	dir := t.TempDir()
	old, absent := filepath.Join(dir, "old"), filepath.Join(dir, "absent")
	require.NoError(t, os.WriteFile(old, []byte("earlier results"), 0o666))
	c := commandOf(job("sound", instant), job("broken", func(int) (measure.Sample, error) {
		return measure.Sample{}, errors.New("wrong sum")
	}))
	status, stdout, stderr := c.try(t.Context(), "-markdown", old, "-html", absent)
	require.Equal(t, 1, status)
	require.Contains(t, stderr, "bench: broken: suspect: wrong sum")
	require.Empty(t, stdout)
	kept, err := os.ReadFile(old)
	require.NoError(t, err)
	require.Equal(t, "earlier results", string(kept))
	require.NoFileExists(t, absent)
}

func TestInterruptReportsTheFinishedRows(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	testEnded := t.Context().Done()
	status, stdout, stderr := commandOf(
		job("finished", instant),
		job("endless", func(int) (measure.Sample, error) {
			interrupt()
			<-testEnded
			return measure.Sample{}, nil
		}),
	).try(ctx)
	require.Equal(t, 1, status)
	require.Contains(t, stdout, "finished")
	require.Contains(t, stderr, "interrupted")
}
