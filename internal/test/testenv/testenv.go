// Package testenv holds the settings that all of the project's tests share.
package testenv

import (
	"flag"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"testing"

	_ "pgregory.net/rapid" // registers the flags that SeedRapid sets
)

// SeedRapid makes property tests repeatable. Call it from TestMain before
// m.Run; -rapid.seed on the command line still wins, and 0 picks a random seed.
func SeedRapid() {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
}

// DataDir returns the named folder of outside test data, or skips the test if
// FENCELINE_TESTDATA is unset.
func DataDir(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv("FENCELINE_TESTDATA")
	if root == "" {
		t.Skip("FENCELINE_TESTDATA is not set: skipping the outside test data")
	}
	return filepath.Join(root, name)
}

// Scale returns n, or a twentieth of it with -short.
func Scale(n int) int {
	if testing.Short() {
		return max(n/20, 1)
	}
	return n
}

// Race reports whether the tests were built with -race.
func Race() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
