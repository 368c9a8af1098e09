package codegen

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/internal/test/containers"
)

func init() {
	for _, c := range containers.All() {
		if !slices.Contains(probeImports, c.ImportPath()) {
			probeImports = append(probeImports, c.ImportPath())
		}
	}
}

// assertInlined checks that each probe calls into the library only on the slow paths that it names.
func assertInlined(t *testing.T, slowPaths map[probe]string) {
	t.Helper()
	for p, allowed := range slowPaths {
		code := compileTuned(t, p) // alone, because what inlines depends on what is imported
		for _, call := range code[p].matching(libraryCall) {
			assert.Regexp(t, allowed, call.args, p)
		}
		assert.Empty(t, code[p].matching(`\.func\d|newobject`), "a function literal was left in %s", p)
	}
}

func TestAnAtomicPairInlines(t *testing.T) {
	assertInlined(t, map[probe]string{"(x *core.Atomic[[2]int]) { x.Store(x.Load()) }": `adopt|Locked|128`})
}

// docs/containers.md tells the authors of generic containers to declare one instance. A user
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
