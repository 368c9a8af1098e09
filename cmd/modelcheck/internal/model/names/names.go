// Package names reads a line of the program under test, to name the variable that it uses.
// The compiler's instrumentation gives only the line, so this is a best effort.
package names

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"
	"strings"
	"unsafe"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

var (
	fset  = token.NewFileSet()
	files = map[string]*ast.File{}
)

func parse(name string) *ast.File {
	if files[name] == nil {
		if files[name], _ = parser.ParseFile(fset, name, nil, parser.SkipObjectResolution); files[name] == nil {
			files[name] = new(ast.File)
		}
	}
	return files[name]
}

// visit calls f for each node that includes the line, for as long as f returns true of its ancestors.
func visit(file string, line int, f func(n ast.Node, starts bool) bool) {
	for _, declaration := range parse(file).Decls {
		ast.Inspect(declaration, func(n ast.Node) bool {
			if n == nil {
				return false
			}
			first := fset.Position(n.Pos()).Line
			return first <= line && line <= fset.Position(n.End()).Line && f(n, first == line)
		})
	}
}

// Variable returns the expression on a line that is most likely to be written, or read.
// If several are as likely, it lists them.
func Variable(file string, line int, write bool) string {
	names := written(file, line)
	if !write || names == nil {
		names = mentioned(file, line)
	}
	if len(names) > 3 {
		return ""
	}
	return strings.Join(names, " or ")
}

func add(names []string, e ast.Expr) []string {
	if name := types.ExprString(e); name != "_" && !slices.Contains(names, name) {
		return append(names, name)
	}
	return names
}

func written(file string, line int) (names []string) {
	var declared []string
	visit(file, line, func(n ast.Node, starts bool) bool {
		switch n := n.(type) {
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				if starts && n.Tok == token.DEFINE {
					declared = add(declared, target)
				} else if starts {
					names = add(names, target)
				}
			}
		case *ast.IncDecStmt:
			names = add(names, n.X)
		case *ast.CallExpr:
			if id, ok := n.Fun.(*ast.Ident); ok && len(n.Args) > 0 && slices.Contains([]string{"delete", "clear", "copy"}, id.Name) {
				names = add(names, n.Args[0])
			}
		}
		return true
	})
	if names == nil {
		return declared
	}
	return names
}

// mentioned returns the longest expressions on a line that can be variables.
func mentioned(file string, line int) (names []string) {
	var packages []string
	for _, spec := range parse(file).Imports {
		if packages = append(packages, filepath.Base(strings.Trim(spec.Path.Value, `"`))); spec.Name != nil {
			packages = append(packages, spec.Name.Name)
		}
	}
	skipped := map[ast.Node]bool{}
	visit(file, line, func(n ast.Node, starts bool) bool {
		if skipped[n] {
			return false
		}
		switch n := n.(type) {
		case *ast.FuncType, *ast.FieldList, *ast.ArrayType, *ast.MapType, *ast.ChanType:
			return false
		case *ast.FuncDecl:
			skipped[n.Name] = true
		case *ast.CompositeLit:
			skipped[n.Type] = true
		case *ast.KeyValueExpr:
			skipped[n.Key] = true
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				_, plain := target.(*ast.Ident)
				skipped[target] = plain && (n.Tok == token.DEFINE || n.Tok == token.ASSIGN)
			}
		case *ast.CallExpr:
			if method, ok := n.Fun.(*ast.SelectorExpr); ok {
				skipped[method.Sel], skipped[method] = true, true
				if id, ok := method.X.(*ast.Ident); !ok || !slices.Contains(packages, id.Name) && id.Name != "t" {
					names = add(names, method.X)
				}
			} else if _, ok := n.Fun.(*ast.Ident); ok {
				skipped[n.Fun] = true
			}
		case *ast.Ident:
			if types.Universe.Lookup(n.Name) == nil && n.Name != "t" {
				names = add(names, n)
			}
		case *ast.SelectorExpr, *ast.IndexExpr, *ast.StarExpr:
			if starts {
				names = add(names, n.(ast.Expr))
				return false
			}
		}
		return true
	})
	return names
}

// Global returns the package-level variable that a line mentions, or "".
func Global(file string, line int) (name string) {
	declared := map[string]bool{}
	siblings, _ := filepath.Glob(filepath.Join(filepath.Dir(file), "*.go"))
	for _, sibling := range siblings {
		for _, declaration := range parse(sibling).Decls {
			if d, ok := declaration.(*ast.GenDecl); ok && d.Tok == token.VAR {
				for _, spec := range d.Specs {
					for _, id := range spec.(*ast.ValueSpec).Names {
						declared[id.Name] = id.Name != "_"
					}
				}
			}
		}
	}
	var found []string
	visit(file, line, func(n ast.Node, _ bool) bool {
		if id, ok := n.(*ast.Ident); ok && declared[id.Name] {
			found = add(found, id)
		}
		return true
	})
	return strings.Join(found, " or ")
}

type atomics struct {
	named map[unsafe.Pointer]bool
	last  rc11.Position
	seen  []unsafe.Pointer // on that line
}

var atomicsInRun run.State[atomics]

// Atomic names the variable at p, on which t is about to call sync/atomic.
func Atomic(t *rc11.Thread, p unsafe.Pointer, kind string) {
	a, at := atomicsInRun.Get(), t.Where()
	if a.last != at {
		a.last, a.seen = at, nil
	}
	if !slices.Contains(a.seen, p) {
		a.seen = append(a.seen, p)
	}
	if a.named == nil {
		a.named = map[unsafe.Pointer]bool{}
	}
	if !a.named[p] {
		a.named[p] = true
		name := "an atomic"
		if operands := atomicOperands(at.File, at.Line); len(operands) > 0 {
			name = operands[slices.Index(a.seen, p)%len(operands)]
		}
		t.Name(p, name, kind)
	}
}

// atomicOperands returns the variables of the atomic operations on a line, in the order of the calls.
func atomicOperands(file string, line int) (names []string) {
	var calls []*ast.CallExpr
	visit(file, line, func(n ast.Node, _ bool) bool {
		if call, ok := n.(*ast.CallExpr); ok {
			calls = append(calls, call)
		}
		return true
	})
	slices.SortFunc(calls, func(a, b *ast.CallExpr) int { return int(a.End() - b.End()) })
	for _, call := range calls {
		callee, ok := call.Fun.(*ast.SelectorExpr)
		for _, operation := range []string{"Load", "Store", "Swap", "Add", "And", "Or", "CompareAndSwap"} {
			if ok && callee.Sel.Name == operation {
				names = add(names, callee.X)
			} else if ok && strings.HasPrefix(callee.Sel.Name, operation) && types.ExprString(callee.X) == "atomic" && len(call.Args) > 0 {
				operand := call.Args[0]
				if address, ok := operand.(*ast.UnaryExpr); ok {
					operand = address.X
				}
				names = add(names, operand)
			}
		}
	}
	return names
}
