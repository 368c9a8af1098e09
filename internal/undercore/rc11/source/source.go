// Package source reads the code under test, to learn what running it cannot show: the
// names of its variables, and where it synchronizes without package core.
//
// It is a best effort. It needs the files to be where they were compiled, and follows
// calls only within their own module.
package source

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
)

// A Reader caches what it has parsed. The zero value is ready to use, from any goroutine.
type Reader struct {
	mu       sync.Mutex
	fset     *token.FileSet
	files    map[string]*ast.File      // nil where there is none to read
	packages map[string]*types.Package // by directory, or by path if they have only declarations
	info     types.Info
	bodies   map[types.Object][]ast.Node // of functions, and of the literals that variables are given

	lacks        string // a package whose declarations could not be read
	synchronizes bool   // some package imports sync or sync/atomic
}

// Receivers returns the operands of the calls of method on a line, in the order of the calls.
func (r *Reader) Receivers(file string, line int, method string) (receivers []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var calls []*ast.CallExpr
	for _, node := range r.around(file, line) {
		if call, ok := node.(*ast.CallExpr); ok {
			if s, ok := call.Fun.(*ast.SelectorExpr); ok && s.Sel.Name == method && r.line(call.Lparen) == line {
				calls = append(calls, call)
			}
		}
	}
	slices.SortFunc(calls, func(a, b *ast.CallExpr) int { return int(a.End() - b.End()) })
	for _, call := range calls {
		receivers = append(receivers, types.ExprString(call.Fun.(*ast.SelectorExpr).X))
	}
	return receivers
}

func (r *Reader) line(p token.Pos) int { return r.fset.Position(p).Line }

// around returns the nodes that include a line, each before those inside it.
func (r *Reader) around(file string, line int) (nodes []ast.Node) {
	f := r.parse(locate(file))
	if f == nil {
		return nil
	}
	ast.Inspect(f, func(n ast.Node) bool {
		includes := n != nil && r.line(n.Pos()) <= line && line <= r.line(n.End())
		if includes {
			nodes = append(nodes, n)
		}
		return includes
	})
	return nodes
}

// locate undoes -trimpath for the module under test, in which the working directory lies.
func locate(file string) string {
	if filepath.IsAbs(file) {
		return filepath.FromSlash(file)
	}
	wd, _ := os.Getwd()
	root, module := moduleOf(wd)
	if rest, ours := strings.CutPrefix(file, module+"/"); ours {
		return filepath.Join(root, rest)
	}
	return filepath.FromSlash(file)
}

func (r *Reader) parse(file string) *ast.File {
	if r.files == nil {
		r.fset, r.files, r.packages = token.NewFileSet(), map[string]*ast.File{}, map[string]*types.Package{}
		r.info = types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
		r.bodies = map[types.Object][]ast.Node{}
	}
	f, ok := r.files[file]
	if !ok {
		if parsed, err := parser.ParseFile(r.fset, file, nil, parser.SkipObjectResolution); err == nil {
			f = parsed
		}
		r.files[file] = f
	}
	return f
}

// packagesIn returns the files of a directory that are built under the checker, by package name.
func (r *Reader) packagesIn(dir string, tests bool) map[string][]*ast.File {
	context := build.Default
	context.BuildTags = []string{"modelcheck"}
	packages := map[string][]*ast.File{}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := entry.Name()
		if !strings.HasSuffix(name, ".go") || !tests && strings.HasSuffix(name, "_test.go") {
			continue
		}
		if built, _ := context.MatchFile(dir, name); built {
			if f := r.parse(filepath.Join(dir, name)); f != nil {
				packages[f.Name.Name] = append(packages[f.Name.Name], f)
			}
		}
	}
	return packages
}
