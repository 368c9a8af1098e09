//go:build modelcheck && !purego && !race

package proof

import (
	"flag"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/internal/test/containers"
	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

var (
	only    = flag.String("subject", "", "prove only the subjects whose names match this regular expression")
	maxRuns = flag.Int("runs", 0, "if positive, end each search after this many runs: a quick look, and no proof")
)

func chosen(name string) bool { return regexp.MustCompile(*only).MatchString(name) }

// watchtest is the program that does what go test does, with ordinary memory watched.
const watchtest = "cmd/modelcheck/internal/watchtest"

// root is the module's directory.
var root = must(filepath.Abs("../../.."))

func TestMain(m *testing.M) {
	testenv.SeedRapid()
	debug.SetGCPercent(1000) // the live heap is tiny, so the collector would run all the time
	if rc11.Watching() {
		rc11.Watch(func(file string) bool { return strings.HasSuffix(file, "_test.go") }) // the scenarios keep their books unguarded
	}
	flag.Parse()
	unproved = containers.Lacking(func(c containers.Container) bool {
		return slices.ContainsFunc(subjects, func(s subject) bool { return path.Dir(s.sources[0]) == c.Dir })
	})
	if subjects = slices.DeleteFunc(subjects, func(s subject) bool { return !chosen(s.name) }); len(subjects) == 0 {
		panic("no subject matches -subject " + *only)
	}
	if rc11.Watching() && testing.CoverMode() != "" {
		panic("the counters of coverage would race: measure it with plain go test -tags modelcheck")
	}
	if testing.CoverMode() == "" || flagValue("test.run") != "" || flagValue("test.skip") != "" {
		os.Exit(m.Run())
	}
	os.Exit(runWithCoverage(m))
}

// unproved has the containers for which there is no subject.
var unproved []string

func TestEachContainerIsASubject(t *testing.T) { assert.Empty(t, unproved) }

// notProofs are the tests whose coverage does not count: they sample, or run changed code,
// or need the coverage of the others.
const notProofs = "^Test.*(Generated|Crowds|Mutant|ReachEveryOrder|Docs|Planted|EveryStatement)"

// runWithCoverage runs the proofs, after which package testing writes the profile, and then checks that.
func runWithCoverage(m *testing.M) int {
	if coverProfile = flagValue("test.coverprofile"); coverProfile == "" {
		dir := must(os.MkdirTemp("", "proof"))
		defer os.RemoveAll(dir)
		coverProfile = filepath.Join(dir, "cover.out")
		setFlag("test.coverprofile", coverProfile)
	}
	setFlag("test.skip", notProofs)
	first := m.Run()
	setFlag("test.skip", "")
	setFlag("test.run", "EveryStatement")
	return max(first, m.Run())
}

func flagValue(name string) string { return flag.Lookup(name).Value.String() }

func setFlag(name, value string) {
	if err := flag.Set(name, value); err != nil {
		panic(err)
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}
