//go:build modelcheck && !purego && !race

package proof

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	"github.com/fenceline-go/fenceline/modelcheck"
)

// mutantName survives edits that only move the line.
func mutantName(m modelcheck.Mutant) string {
	return fmt.Sprintf("%s: %s: %s as %s", filepath.Base(m.File), firstLine(sourceLine(m.File, m.Line)), m.Operation, m.To)
}

func sourceLine(file string, line int) string {
	return strings.Split(string(must(os.ReadFile(file))), "\n")[line-1]
}

func (s subject) files() (files []string) {
	for _, pattern := range s.sources {
		files = append(files, must(filepath.Glob(filepath.Join(root, pattern)))...)
	}
	return slices.DeleteFunc(files, func(file string) bool { return strings.HasSuffix(file, "_test.go") })
}

var mutantsBySubject = map[string][]modelcheck.Mutant{}

// mutants weakens each order in the subject's files by one step. Any subject's scenario may catch it.
func (s subject) mutants(t *testing.T) []modelcheck.Mutant {
	runScenarios(t)
	if mutantsBySubject[s.name] == nil {
		mutantsBySubject[s.name] = suite.Weaken(mutator{t, excusesIn(t, "survivors")}, s.sources...)
	}
	return mutantsBySubject[s.name]
}

// A mutator is the test that Suite.Weaken is given.
type mutator struct {
	testing.TB
	excused []string
}

// Logf keeps the list of caught mutants from burying a failure.
func (m mutator) Logf(format string, args ...any) {
	if testing.Verbose() {
		m.TB.Logf(format, args...)
	}
}

// ExpectsToSurvive has the excused mutants tried together. Each would take a whole search of every scenario.
func (m mutator) ExpectsToSurvive(mutant modelcheck.Mutant) bool {
	return slices.Contains(m.excused, mutantName(mutant))
}

func needMutation(t *testing.T) {
	if testing.Short() {
		t.Skip("mutation takes minutes")
	}
	if !rc11.Watching() {
		t.Skip("some mutants show only on ordinary memory: use go run ./" + watchtest + " in place of go test")
	}
}

func TestEveryMutantIsCaughtOrExcused(t *testing.T) {
	needMutation(t)
	var survivors, tried []string
	for _, s := range subjects {
		for _, m := range s.mutants(t) {
			if tried = append(tried, mutantName(m)); !m.Caught {
				survivors = append(survivors, mutantName(m))
			}
		}
	}
	slices.Sort(survivors)
	excused := excusesIn(t, "survivors")
	for _, name := range survivors {
		assert.True(t, slices.Contains(excused, name), "not caught: %s", name)
	}
	for _, name := range excused {
		leftOut := *only != "" && !slices.Contains(tried, name)
		assert.True(t, slices.Contains(survivors, name) || leftOut, "excused, but not a survivor: %s", name)
	}
}

// excusesIn reads the files in a directory, where each group of names follows its reason.
func excusesIn(t *testing.T, dir string) (names []string) {
	for _, file := range must(filepath.Glob(dir + "/*.txt")) {
		for group := range strings.SplitSeq(strings.TrimSpace(string(must(os.ReadFile(file)))), "\n\n") {
			require.True(t, strings.HasPrefix(group, "# "), "no reason for %s", group)
			for line := range strings.Lines(group) {
				if !strings.HasPrefix(line, "#") {
					names = append(names, strings.TrimSpace(line))
				}
			}
		}
	}
	return names
}

var (
	orderName = regexp.MustCompile(`^((Load|Store)?(Consume|Acquire|Release|AcqRel|SeqCst)|(Light|Heavy)Fence|Load|Store|Swap|CompareAndSwap|Add|And|Or)$`)

	// notOrders are lines that orderName takes for one.
	notOrders = regexp.MustCompile(`v\.Load\(\)|m\.(Load|Swap)\(key|c\.Add\(-?1|unsafe\.Add|\.Add\(w\)|served\.Add|cmp\.Or`)
)

func (s subject) isNoOrder(line string) bool {
	return notOrders.MatchString(line) || s.notOrders != "" && regexp.MustCompile(s.notOrders).MatchString(line)
}

// An order that no scenario reaches would have no mutant.
func TestScenariosReachEveryOrder(t *testing.T) {
	needMutation(t)
	positions := token.NewFileSet()
	for _, s := range subjects {
		require.NotEmpty(t, s.files())
		reached := map[token.Position]bool{}
		for _, m := range s.mutants(t) {
			reached[token.Position{Filename: m.File, Line: m.Line}] = true
		}
		for _, file := range s.files() {
			for node := range ast.Preorder(must(parser.ParseFile(positions, file, nil, 0))) {
				if selector, ok := node.(*ast.SelectorExpr); ok && orderName.MatchString(selector.Sel.Name) {
					p := token.Position{Filename: file, Line: positions.Position(selector.Sel.Pos()).Line}
					assert.True(t, reached[p] || s.isNoOrder(sourceLine(file, p.Line)), "no scenario reaches %v", p)
				}
			}
		}
	}
}
