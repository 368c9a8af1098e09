// Package rewrite turns a package's source into one that calls the models: for go
// statements, channels, maps and the parts of the standard library that have a stand-in.
// The result means the same outside a search, and keeps every line number.
package rewrite

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Module is fenceline's path, and Models that of the folder with the packages that rewritten code imports.
const (
	Module = "github.com/fenceline-go/fenceline"
	Models = Module + "/cmd/modelcheck/internal/model"
)

// A Package is what the compiler is about to be given.
type Package struct {
	Path      string
	GoVersion string            // such as go1.26
	Sources   map[string][]byte // by absolute file name
	Importer  types.Importer    // of the package's dependencies, as rewritten, and of the models

	// MemoryOnly leaves goroutines, channels and the standard library as they are.
	MemoryOnly bool
}

// Rewrite returns the new text of each file that has to change, or the package's errors.
func Rewrite(fset *token.FileSet, p Package) (map[string][]byte, error) {
	var files []*ast.File
	names := slices.Sorted(maps.Keys(p.Sources))
	for _, name := range names {
		syntax, err := parser.ParseFile(fset, name, p.Sources[name], parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, syntax)
	}
	imports := &standIns{real: p.Importer, off: p.MemoryOnly, made: map[string]*types.Package{}, origins: map[types.Object]string{}}
	info := &types.Info{
		Types:        map[ast.Expr]types.TypeAndValue{},
		Defs:         map[*ast.Ident]types.Object{},
		Uses:         map[*ast.Ident]types.Object{},
		Implicits:    map[ast.Node]types.Object{},
		Selections:   map[*ast.SelectorExpr]*types.Selection{},
		FileVersions: map[*ast.File]string{},
	}
	var faults []error
	config := types.Config{Importer: imports, GoVersion: p.GoVersion, Error: func(err error) { faults = append(faults, err) }}
	pkg, _ := config.Check(p.Path, fset, files, info)
	if faults != nil {
		return nil, errors.Join(faults[:min(len(faults), 10)]...)
	}
	weak := p.MemoryOnly || slices.ContainsFunc(pkg.Imports(), func(p *types.Package) bool { return p.Path() == Module+"/core" })
	rewritten := map[string][]byte{}
	for i, name := range names {
		if strings.HasPrefix(filepath.Base(name), "_cgo_") {
			continue
		}
		f := &file{
			editor: editor{file: fset.File(files[i].Pos()), source: p.Sources[name]},
			Info:   info, syntax: files[i], standIns: imports, memoryOnly: p.MemoryOnly, allocations: weak,
			models: map[string]bool{}, handled: map[ast.Node]bool{}, stillImported: map[string]bool{}, recovers: map[ast.Node]bool{},
		}
		if f.rewrite(); len(f.edits) > 0 {
			text := bytes.TrimPrefix([]byte(f.text(files[i].FileStart, files[i].FileEnd)), []byte("\ufeff"))
			rewritten[name] = append(fmt.Appendf(nil, "//line %s:1:1\n", name), text...)
		}
	}
	return rewritten, nil
}

// A file is rewritten from the leaves up, so that each rule finds its operands done.
type file struct {
	editor
	*types.Info
	syntax      *ast.File
	standIns    *standIns
	memoryOnly  bool
	allocations bool // are announced. Only a weak atomic can publish one without a race on the pointer

	path          []ast.Node        // the ancestors of the node at hand
	handled       map[ast.Node]bool // by the rule for an ancestor
	recovers      map[ast.Node]bool // the bodies that call recover
	models        map[string]bool   // to import
	stillImported map[string]bool   // the paths of the packages that the result refers to
}

func (f *file) rewrite() {
	ast.Inspect(f.syntax, func(n ast.Node) bool {
		if n != nil {
			f.enter(n)
			f.path = append(f.path, n)
			return true
		}
		n, f.path = f.path[len(f.path)-1], f.path[:len(f.path)-1]
		if f.handled[n] {
			return true
		}
		if f.watchMemory(n); !f.memoryOnly {
			f.modelConcurrency(n)
			f.modelLibrary(n)
		}
		return true
	})
	f.fixImports()
}

// enter claims the parts of n that n's own rule rewrites.
func (f *file) enter(n ast.Node) {
	if clause, ok := n.(*ast.CommClause); ok && clause.Comm != nil && !f.memoryOnly {
		f.handled[communication(clause)] = true
	}
	for _, target := range assigned(n) {
		if index := f.mapIndex(target); index != nil {
			f.handled[index] = true
		}
	}
}

func (f *file) parent() ast.Node { return f.path[len(f.path)-1] }

// function returns the body of the innermost function around the node at hand, or nil.
func (f *file) function() *ast.BlockStmt {
	for _, n := range slices.Backward(f.path) {
		switch n := n.(type) {
		case *ast.FuncLit:
			return n.Body
		case *ast.FuncDecl:
			return n.Body
		}
	}
	return nil
}

// model returns the name by which the file can refer to a member of a model, such as "channel.Recv".
func (f *file) model(member string) string {
	pkg, _, _ := strings.Cut(member, ".")
	f.models[pkg] = true
	return "_mc" + member
}

// wrap passes e through a function of a model.
func (f *file) wrap(e ast.Expr, function string) {
	f.replace(e, "%s(%s)", f.model(function), e)
}

func (f *file) fixImports() {
	for _, spec := range f.syntax.Imports {
		if name := f.PkgNameOf(spec); name != nil && f.standIns.made[name.Imported().Path()] != nil && !f.stillImported[name.Imported().Path()] {
			f.replace(spec, "_ %s", spec.Path.Value)
		}
	}
	var imports string
	for _, pkg := range slices.Sorted(maps.Keys(f.models)) {
		imports += fmt.Sprintf("; import _mc%s %q", pkg, Models+"/"+pkg)
	}
	if imports != "" {
		f.replace(f.syntax.Name, "%s%s", f.syntax.Name.Name, imports)
	}
}
