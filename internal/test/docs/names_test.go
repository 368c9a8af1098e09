package docs

import (
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/containers"
)

// library lists the packages that a page may name without importing them.
var library = append(containers.Dirs(), "core", "queue", "linearizability", "linearizability/scenario", "modelcheck")

// The compiler never sees the code in a sentence or a table, so its names are looked up.
func TestNamesInProseExist(t *testing.T) {
	declared := declaredNames(t)
	for _, p := range readPages(t) {
		assert.Empty(t, unknownNames(p, declared), p.path)
	}
	broken := parsePage("README.md", "`mpmc.New[T](n)`, `mpmc.Old[T](n)`, `sync.Map`, `stack.go` and `rcu.Retire`")
	assert.Equal(t, []string{"mpmc.Old", "rcu.Retire"}, unknownNames(broken, declared))
}

func TestEachContainerIsInTheReadmesTable(t *testing.T) {
	_, section, _ := strings.Cut(readPage(t, "README.md").prose, "## Which container")
	section, _, _ = strings.Cut(section, "\n#")
	assert.Empty(t, containers.Lacking(func(c containers.Container) bool {
		return strings.Contains(section, "| `"+c.Name()+".")
	}))
}

func TestEachContainersAlgorithmIsInInternals(t *testing.T) {
	links := readPage(t, "docs/internals.md").links()
	assert.Empty(t, containers.Lacking(func(c containers.Container) bool {
		return slices.ContainsFunc(links, func(link string) bool { return path.Dir(link) == "../"+c.Dir })
	}))
}

var qualifiedName = regexp.MustCompile(`\b([a-z]+)\.([A-Z]\w*)`)

func unknownNames(p page, declared map[string]map[string]bool) (unknown []string) {
	for _, code := range codeSpan.FindAllString(p.prose, -1) {
		for _, match := range qualifiedName.FindAllStringSubmatch(code, -1) {
			if names, ours := declared[match[1]]; ours && !names[match[2]] {
				unknown = append(unknown, match[0])
			}
		}
	}
	return unknown
}

// declaredNames returns each package's top-level names, under any build tags.
func declaredNames(t *testing.T) map[string]map[string]bool {
	declared := map[string]map[string]bool{}
	for _, dir := range library {
		names := map[string]bool{}
		declared[path.Base(dir)] = names
		sources, err := filepath.Glob(filepath.Join(root, dir, "*.go"))
		require.NoError(t, err)
		for _, source := range sources {
			if strings.HasSuffix(source, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), source, nil, parser.SkipObjectResolution)
			require.NoError(t, err)
			ast.Inspect(file, func(node ast.Node) bool {
				switch node := node.(type) {
				case *ast.File, *ast.GenDecl:
					return true
				case *ast.FuncDecl:
					if node.Recv == nil {
						names[node.Name.Name] = true
					}
				case *ast.TypeSpec:
					names[node.Name.Name] = true
				case *ast.ValueSpec:
					for _, name := range node.Names {
						names[name.Name] = true
					}
				}
				return false
			})
		}
	}
	return declared
}
