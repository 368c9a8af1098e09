package imports

import (
	"fmt"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	list "github.com/fenceline-go/fenceline/internal/test/containers"
)

const module = list.Module + "/"

// A layer is a part of the module. One that ships imports only itself and those before it.
type layer int

const (
	machine layer = iota
	seam
	belowCore
	core
	helpers
	containers
	notShipped
)

// layers gives the first match. So a new top-level directory is held to the containers' rules.
var layers = []struct {
	directories string
	layer       layer
}{
	{`internal/undercore/(machine|inline)`, machine},
	{`internal/undercore/(park|contend)`, belowCore},
	{`internal/undercore`, seam},
	{`bench|cmd|docs|examples|linearizability|modelcheck|core/internal/gen|internal/test|queue/internal/queuetest`, notShipped},
	{`core`, core},
	{`internal|queue/internal/(bitlock|layout)|hashmap/internal/hashing`, helpers},
}

func layerOf(dir string) layer {
	for _, l := range layers {
		if regexp.MustCompile(`^(` + l.directories + `)(/|$)`).MatchString(dir) {
			return l.layer
		}
	}
	return containers
}

// objection says what is wrong with an import in a layer that ships, or returns "".
func objection(from layer, imported string) string {
	dir, ours := strings.CutPrefix(imported, module)
	host, _, _ := strings.Cut(imported, "/")
	switch {
	case ours && layerOf(dir) > from:
		return "is in a higher layer"
	case from == containers && (imported == "sync/atomic" || ours && layerOf(dir) <= seam && dir != "internal/undercore/inline"):
		return "goes around core"
	case imported == "C" || !ours && strings.Contains(host, ".") && !strings.HasPrefix(imported, "golang.org/x/sys/"):
		return "is neither the standard library nor x/sys"
	}
	return ""
}

var modelChecker = regexp.MustCompile(`(?i)model.?check|\bmodelled\b`)

// violations reads every source file that ships, whatever its build constraints. It also
// returns the directories that it held to the containers' rules.
func violations(t *testing.T, files fs.FS) (found, checked []string) {
	require.NoError(t, fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.') {
			return fs.SkipDir
		}
		from := layerOf(path.Dir(name))
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") || from == notShipped {
			return err
		}
		source, err := fs.ReadFile(files, name)
		require.NoError(t, err)
		file, err := parser.ParseFile(token.NewFileSet(), name, source, parser.ImportsOnly)
		require.NoError(t, err)
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if why := objection(from, imported); why != "" {
				found = append(found, fmt.Sprintf("%s: %s %s", name, strings.TrimPrefix(imported, module), why))
			}
		}
		if from == containers {
			checked = append(checked, path.Dir(name))
			if modelChecker.Match(source) {
				found = append(found, name+": knows of the model checker")
			}
		}
		return nil
	}))
	return found, checked
}

func TestImportsRunOneWay(t *testing.T) {
	found, checked := violations(t, os.DirFS("../../.."))
	assert.Empty(t, found)
	assert.Contains(t, checked, "queue/internal/blocking")
}

func TestEachContainerIsListed(t *testing.T) {
	_, checked := violations(t, os.DirFS("../../.."))
	slices.Sort(checked)
	public := slices.DeleteFunc(slices.Compact(checked), func(dir string) bool {
		return dir == "queue" || strings.Contains(dir, "/internal/") // queue has only what the queues share
	})
	assert.ElementsMatch(t, public, list.Dirs(), "internal/test/containers/list.txt must name each container")
}

func TestEachKindOfViolationIsCaught(t *testing.T) {
	importing := func(imported string) *fstest.MapFile {
		return &fstest.MapFile{Data: fmt.Appendf(nil, "//go:build arm\n\npackage p\n\nimport %q", imported)}
	}
	found, _ := violations(t, fstest.MapFS{
		"core/a.go":                       importing(module + "stack"),
		"counter/a.go":                    importing("sync/atomic"),
		"deque/a.go":                      {Data: []byte("//go:build !modelcheck\n\npackage p")},
		"hashmap/a.go":                    importing("github.com/puzpuzpuz/xsync/v4"),
		"internal/undercore/backend/a.go": importing(module + "core"),
		"internal/reclaim/a.go":           importing(module + "internal/test/testenv"),
		"internal/reclaim/allowed.go":     importing(module + "internal/undercore/backend"),
		"queue/internal/blocking/a.go":    importing(module + "internal/undercore/backend"),
		"stack/allowed_test.go":           importing(module + "internal/undercore/backend"),
	})
	assert.ElementsMatch(t, []string{
		"core/a.go: stack is in a higher layer",
		"counter/a.go: sync/atomic goes around core",
		"deque/a.go: knows of the model checker",
		"hashmap/a.go: github.com/puzpuzpuz/xsync/v4 is neither the standard library nor x/sys",
		"internal/undercore/backend/a.go: core is in a higher layer",
		"internal/reclaim/a.go: internal/test/testenv is in a higher layer",
		"queue/internal/blocking/a.go: internal/undercore/backend goes around core",
	}, found)
}
