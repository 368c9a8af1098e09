//go:build modelcheck && !purego && !race

package proof

import (
	"fmt"
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/containers"
)

const module = containers.Module + "/"

// coverProfile is the file with the coverage of the proofs, or "" if it was not measured.
var coverProfile string

// A block is a run of statements without a branch. Its names survive edits that only move it.
type block struct {
	file, function, code string // code is the start of the first statement
	line                 int
	reached              bool
}

// names returns what unreached/ may list the block under: itself, its function and its file.
func (b block) names() []string {
	return []string{b.file + ": " + b.function + ": " + b.code, b.file + ": " + b.function, b.file}
}

func TestEveryStatementIsReachedOrExcused(t *testing.T) {
	if coverProfile == "" {
		t.Skip("coverage was not measured: add -coverpkg with the packages to check, and leave out -run")
	}
	blocks := readProfile(t, coverProfile)
	measured := map[string]bool{}
	for _, b := range blocks {
		measured[path.Dir(b.file)] = true
	}
	excuses := excusesIn(t, "unreached")
	if *only != "" {
		excuses = slices.DeleteFunc(excuses, func(name string) bool {
			file, _, _ := strings.Cut(name, ":")
			return !measured[path.Dir(file)]
		})
	}
	for _, dir := range shippedPackages() {
		if measured[dir] || *only == "" {
			blocks = append(blocks, missingFrom(blocks, dir)...)
		}
	}
	if problems := compare(blocks, excuses); len(problems) > 0 {
		t.Errorf("add a scenario, or list the block with a reason in unreached/:\n%s", strings.Join(problems, "\n"))
	}
	reached := 0
	for _, b := range blocks {
		reached += count(b.reached)
	}
	t.Logf("the proofs reach %d of %d blocks", reached, len(blocks))
}

// compare lists the blocks that are neither reached nor excused, and the excuses that are
// not needed. An excuse stands for one block, or for a function or file of which none is reached.
func compare(blocks []block, excuses []string) (problems []string) {
	unused, entered := map[string]int{}, map[string]bool{}
	for _, name := range excuses {
		unused[name]++
	}
	for _, b := range blocks {
		for _, name := range b.names()[1:] {
			entered[name] = entered[name] || b.reached
		}
	}
	usedWhole := map[string]bool{}
	for _, b := range blocks {
		names := b.names()
		whole := slices.IndexFunc(names[1:], func(name string) bool { return !entered[name] && (unused[name] > 0 || usedWhole[name]) })
		switch {
		case b.reached:
		case whole >= 0:
			if name := names[1+whole]; !usedWhole[name] {
				usedWhole[name] = true
				unused[name]--
			}
		case unused[names[0]] > 0:
			unused[names[0]]--
		case !entered[names[2]]:
			problems = append(problems, "not reached (whole file): "+names[2])
		case !entered[names[1]]:
			problems = append(problems, "not reached (whole function): "+names[1])
		default:
			problems = append(problems, fmt.Sprintf("not reached (line %d): %s", b.line, names[0]))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(unused)) {
		if unused[name] > 0 {
			problems = append(problems, "listed, but reached or gone: "+name)
		}
	}
	return slices.Compact(problems)
}

func TestCoverageIsComparedBothWays(t *testing.T) {
	blocks := []block{
		{"a.go", "F", "if x", 1, true}, {"a.go", "F", "return", 2, false}, {"a.go", "F", "return", 3, false},
		{"a.go", "G", "if x", 4, false}, {"a.go", "G", "return", 5, false},
		{"b.go", "H", "return", 1, false},
	}
	assert.Empty(t, compare(blocks, []string{"a.go: F: return", "a.go: F: return", "a.go: G", "b.go"}))
	assert.Equal(t, []string{
		"not reached (line 3): a.go: F: return",
		"not reached (whole function): a.go: G",
		"not reached (whole file): b.go",
		"listed, but reached or gone: a.go",
		"listed, but reached or gone: a.go: F",
		"listed, but reached or gone: a.go: F: if x",
		"listed, but reached or gone: c.go",
	}, compare(blocks, []string{"a.go: F: return", "a.go", "a.go: F", "a.go: F: if x", "c.go"}))
}

func readProfile(t *testing.T, profile string) (blocks []block) {
	files := map[string]*sourceFile{}
	for _, entry := range strings.Split(strings.TrimSpace(string(must(os.ReadFile(profile)))), "\n")[1:] {
		file, rest, _ := strings.Cut(strings.TrimPrefix(entry, module), ":")
		var line, column, endLine, endColumn, statements, runs int
		_, err := fmt.Sscanf(rest, "%d.%d,%d.%d %d %d", &line, &column, &endLine, &endColumn, &statements, &runs)
		require.NoError(t, err, entry)
		if statements == 0 || !slices.Contains(shippedPackages(), path.Dir(file)) {
			continue
		}
		if files[file] == nil {
			files[file] = parseSource(file)
		}
		b := files[file].blockAt(line, column)
		b.reached = runs > 0
		blocks = append(blocks, b)
	}
	require.NotEmpty(t, blocks, "-coverpkg names no container")
	return blocks
}

// missingFrom returns a block for each file of a package that has code but was not measured,
// because it is for another build or no proof imports it.
func missingFrom(blocks []block, dir string) (missing []block) {
	for _, file := range must(filepath.Glob(filepath.Join(root, dir, "*.go"))) {
		file = path.Join(dir, filepath.Base(file))
		if strings.HasSuffix(file, "_test.go") || slices.ContainsFunc(blocks, func(b block) bool { return b.file == file }) {
			continue
		}
		if b := parseSource(file).blockAt(1, 1); b.code != "" {
			missing = append(missing, b)
		}
	}
	return missing
}

type sourceFile struct {
	name  string // from the module's root
	text  []byte
	lines *token.File
	tree  *ast.File
}

func parseSource(name string) *sourceFile {
	positions := token.NewFileSet()
	text := must(os.ReadFile(filepath.Join(root, name)))
	tree := must(parser.ParseFile(positions, name, text, 0))
	return &sourceFile{name, text, positions.File(tree.Pos()), tree}
}

// blockAt names the block that begins with the first statement from the given place on.
func (f *sourceFile) blockAt(line, column int) block {
	start := f.lines.LineStart(line) + token.Pos(column-1)
	for _, declaration := range f.tree.Decls {
		for node := range ast.Preorder(declaration) {
			statement, ok := node.(ast.Stmt)
			if _, braces := node.(*ast.BlockStmt); !ok || braces || statement.Pos() < start {
				continue
			}
			code := string(f.text[f.lines.Offset(statement.Pos()):f.lines.Offset(statement.End())])
			return block{file: f.name, function: nameOf(declaration), code: firstLine(code), line: f.lines.Line(statement.Pos())}
		}
	}
	return block{}
}

// firstLine leaves out a comment, and a brace that ends the line.
func firstLine(code string) string {
	code, _, _ = strings.Cut(code, "\n")
	code, _, _ = strings.Cut(code, " //")
	return strings.Trim(code, "\t {")
}

func nameOf(declaration ast.Decl) string {
	f, ok := declaration.(*ast.FuncDecl)
	if !ok {
		return "var"
	}
	if f.Recv != nil {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if receiver, ok := node.(*ast.Ident); ok {
				return receiver.Name + "." + f.Name.Name
			}
		}
	}
	return f.Name.Name
}

// replacedByTheModel are the packages that implement atomic operations.
var replacedByTheModel = []string{"core", "internal/undercore/backend", "internal/undercore/machine", "internal/undercore/rc11"}

// shippedPackages returns the directories of the containers and of all that they import.
var shippedPackages = sync.OnceValue(func() []string {
	dirs := containers.Dirs()
	for _, s := range subjects { // one that is being written may not be listed yet
		if dir := path.Dir(s.sources[0]); !slices.Contains(dirs, dir) {
			dirs = append(dirs, dir)
		}
	}
	for i := 0; i < len(dirs); i++ {
		for _, imported := range must(build.ImportDir(filepath.Join(root, dirs[i]), 0)).Imports {
			if dir, ours := strings.CutPrefix(imported, module); ours && !slices.Contains(replacedByTheModel, dir) && !slices.Contains(dirs, dir) {
				dirs = append(dirs, dir)
			}
		}
	}
	return dirs
})
