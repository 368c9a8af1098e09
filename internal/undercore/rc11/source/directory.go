package source

import (
	"errors"
	"go/ast"
	"go/types"
	"maps"
	"os"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
)

// load type-checks the package of a file, and reports whether the file can be read.
func (r *Reader) load(file string) bool {
	if file = locate(file); r.parse(file) == nil {
		return false
	}
	r.check(filepath.Dir(file), strings.HasSuffix(file, "_test.go"))
	return true
}

// check type-checks a directory once, as far as that is possible with the imports that
// importInto finds. Only the package under test has tests that matter.
func (r *Reader) check(dir string, tests bool) *types.Package {
	if p, begun := r.packages[dir]; begun {
		return p
	}
	r.packages[dir] = nil
	wd, _ := os.Getwd()
	packages := r.packagesIn(dir, tests || dir == wd)
	config := types.Config{Error: func(error) {}, Importer: importer(func(path string) *types.Package { return r.importInto(dir, path) })}
	for _, name := range slices.Sorted(maps.Keys(packages)) { // a package comes before its _test
		if p, _ := config.Check("checked/"+name, r.fset, packages[name], &r.info); r.packages[dir] == nil {
			r.packages[dir] = p
		}
		for _, f := range packages[name] {
			if !isLibrary(r.fset.File(f.Pos()).Name()) {
				ast.Inspect(f, r.noteBody)
			}
		}
	}
	return r.packages[dir]
}

// importInto finds the standard packages that have Uses, the packages of dir's own module, and
// this library's, through which a program may reach its own types.
func (r *Reader) importInto(dir, imported string) *types.Package {
	switch imported {
	case "sync", "sync/atomic":
		r.synchronizes = true
		return r.declarations(imported, filepath.Join(standardLibrary, imported))
	case "math/rand/v2": // its name cannot be guessed from its path
		p := types.NewPackage(imported, "rand")
		p.MarkComplete()
		return p
	}
	if rest, ours := strings.CutPrefix(imported, callers.Module); ours && isLibrary(libraryRoot+rest+"/") {
		return r.declarations(imported, locate(libraryRoot+rest))
	}
	root, module := moduleOf(dir)
	rest, ours := strings.CutPrefix(imported+"/", module+"/")
	if dir = filepath.Join(root, rest); !ours || isLibrary(dir+"/") {
		return nil
	}
	return r.check(dir, false)
}

var moduleLine = regexp.MustCompile(`(?m)^module\s+"?([^\s"]+)`)

// moduleOf returns the directory and the path of the module that contains dir.
func moduleOf(dir string) (root, module string) {
	text, _ := os.ReadFile(filepath.Join(dir, "go.mod"))
	if match := moduleLine.FindSubmatch(text); match != nil {
		return dir, string(match[1])
	}
	if parent := filepath.Dir(dir); parent != dir {
		return moduleOf(parent)
	}
	return "", ""
}

func (r *Reader) noteBody(n ast.Node) bool {
	assign := func(target, value ast.Expr) {
		name, isName := target.(*ast.Ident)
		if literal, ok := value.(*ast.FuncLit); ok && isName && r.info.ObjectOf(name) != nil {
			r.bodies[r.info.ObjectOf(name)] = append(r.bodies[r.info.ObjectOf(name)], literal)
		}
	}
	switch n := n.(type) {
	case *ast.FuncDecl:
		if object := r.info.Defs[n.Name]; object != nil && n.Body != nil {
			r.bodies[object] = []ast.Node{n.Body}
		}
	case *ast.AssignStmt:
		for i := range min(len(n.Lhs), len(n.Rhs)) {
			assign(n.Lhs[i], n.Rhs[i])
		}
	case *ast.ValueSpec:
		for i := range min(len(n.Names), len(n.Values)) {
			assign(n.Names[i], n.Values[i])
		}
	}
	return true
}

// declarations returns a package without the bodies of its functions, or nil.
func (r *Reader) declarations(name, dir string) *types.Package {
	if _, tried := r.packages[name]; !tried {
		config := types.Config{Error: func(error) {}, IgnoreFuncBodies: true, Importer: importer(func(string) *types.Package { return nil })}
		if files := r.packagesIn(dir, false)[path.Base(name)]; files != nil {
			r.packages[name], _ = config.Check(name, r.fset, files, nil)
		} else {
			r.packages[name], r.lacks = nil, name
		}
	}
	return r.packages[name]
}

type importer func(path string) *types.Package

func (f importer) Import(path string) (*types.Package, error) {
	if p := f(path); p != nil {
		return p, nil
	}
	return nil, errors.ErrUnsupported
}

func fileOf(function any) string {
	pc := reflect.ValueOf(function).Pointer()
	file, _ := runtime.FuncForPC(pc).FileLine(pc)
	return file
}

// standardLibrary is the directory of its source. A build with -trimpath does not record
// that, but go test puts the directory of its own go command first in PATH.
var standardLibrary = func() string {
	if dir := strings.TrimSuffix(fileOf(sync.NewCond), "sync/cond.go"); dir != "" {
		return dir
	}
	bin, _, _ := strings.Cut(os.Getenv("PATH"), string(os.PathListSeparator))
	return filepath.Join(bin, "..", "src")
}()

var libraryRoot = strings.TrimSuffix(fileOf(fileOf), "internal/undercore/rc11/source/directory.go")

// isLibrary reports whether a file is part of this module's library. Where that uses
// package sync, it is on paths that the checker's threads do not take.
func isLibrary(file string) bool {
	rest, ours := strings.CutPrefix(filepath.ToSlash(file), libraryRoot)
	return ours && !strings.HasSuffix(rest, "_test.go") && !strings.HasPrefix(rest, "examples/")
}
