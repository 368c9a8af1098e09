package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"path"
	"slices"
	"strings"
)

// A Line is a line of a source file.
type Line struct {
	File string
	Line int
}

// A Use is a place where code does something that the checker cannot see or control.
type Use struct {
	At   Line
	Kind Kind
	What string // such as "sync/atomic", "sync.Mutex", "a channel" or "time.Now"
}

// A Kind is a class of Use.
type Kind uint8

const (
	Synchronizes Kind = iota
	StartsGoroutine
	StartsLater // a goroutine, which may be after the search
	Varies      // from run to run, by chance or with the clock
	Unreadable  // source, so that there may be any other
)

// Uses returns those of the functions at the given lines, and of the functions that they
// call. Synchronization counts only from the lines of threads, since it takes two: the
// body may keep its own books with a lock.
func (r *Reader) Uses(body, threads []Line) []Use {
	r.mu.Lock()
	defer r.mu.Unlock()
	all := r.newWalk()
	all.visit(r.functionsAt(slices.Concat(body, threads))...)
	concurrent := r.newWalk()
	concurrent.types = slices.Clone(all.types)
	concurrent.visit(r.functionsAt(threads)...)
	return slices.Concat(slices.DeleteFunc(all.uses, Use.synchronizes), concurrent.uses, r.unreadable(slices.Concat(body, threads)))
}

// unreadable returns a Use for the first source that was needed and is not there.
func (r *Reader) unreadable(lines []Line) []Use {
	for i, l := range lines {
		top, _, _ := strings.Cut(l.File, "/")
		standard := i > 0 && top != "" && !strings.ContainsAny(top, ".:") // as -trimpath leaves it
		if !standard && !isLibrary(l.File) && !r.load(l.File) {
			return []Use{{l, Unreadable, path.Base(l.File)}}
		}
	}
	if r.lacks != "" && r.synchronizes {
		return []Use{{Kind: Unreadable, What: "package " + r.lacks}}
	}
	return nil
}

func (u Use) synchronizes() bool { return u.Kind == Synchronizes }

// functionsAt returns the functions that start on each line, or else the innermost around it.
func (r *Reader) functionsAt(lines []Line) (functions []ast.Node) {
	for _, l := range lines {
		if isLibrary(l.File) || !r.load(l.File) {
			continue
		}
		var innermost ast.Node
		before := len(functions)
		for _, n := range r.around(l.File, l.Line) {
			switch n.(type) {
			case *ast.FuncDecl, *ast.FuncLit:
				if innermost = n; r.line(n.Pos()) == l.Line {
					functions = append(functions, n)
				}
			}
		}
		if len(functions) == before && innermost != nil {
			functions = append(functions, innermost)
		}
	}
	return functions
}

// A walk collects the Uses in some code and in all that it may call. A call through an
// interface may go to the method of that name of any type that the code mentions.
type walk struct {
	*Reader
	visited map[ast.Node]bool
	types   []*types.TypeName
	methods []*types.Func // of interfaces
	uses    []Use
}

func (r *Reader) newWalk() *walk { return &walk{Reader: r, visited: map[ast.Node]bool{}} }

func (w *walk) visit(nodes ...ast.Node) {
	for _, node := range nodes {
		if w.visited[node] {
			continue
		}
		w.visited[node] = true
		for n := range ast.Preorder(node) {
			if kind, what := w.classify(n); what != "" {
				p := w.fset.Position(n.Pos())
				w.uses = append(w.uses, Use{Line{p.Filename, p.Line}, kind, what})
			}
			if name, ok := n.(*ast.Ident); ok {
				w.follow(w.info.Uses[name])
			}
		}
	}
}

func (w *walk) follow(object types.Object) {
	switch o := object.(type) {
	case *types.TypeName:
		if o.Pkg() != nil && !types.IsInterface(o.Type()) && !slices.Contains(w.types, o) {
			w.types = append(w.types, o)
			w.dispatch([]*types.TypeName{o}, w.methods)
		}
	case *types.Func:
		object = o.Origin()
		if receiver := o.Signature().Recv(); receiver != nil && types.IsInterface(receiver.Type()) && !slices.Contains(w.methods, o) {
			w.methods = append(w.methods, o)
			w.dispatch(w.types, []*types.Func{o})
		}
	}
	w.visit(w.bodies[object]...)
}

func (w *walk) dispatch(receivers []*types.TypeName, methods []*types.Func) {
	for _, receiver := range receivers {
		for _, m := range methods {
			found, _, _ := types.LookupFieldOrMethod(receiver.Type(), true, m.Pkg(), m.Name())
			w.follow(found)
		}
	}
}

// classify returns what n uses, or "" if it is no Use.
func (w *walk) classify(n ast.Node) (Kind, string) {
	switch n := n.(type) {
	case *ast.GoStmt:
		return StartsGoroutine, "a go statement"
	case *ast.SendStmt:
		return Synchronizes, "a channel"
	case *ast.UnaryExpr:
		if n.Op == token.ARROW {
			return Synchronizes, "a channel"
		}
	case *ast.Ident:
		if f, ok := w.info.Uses[n].(*types.Func); ok && f.Pkg() != nil {
			return classifySync(f.Origin())
		}
	case *ast.CallExpr:
		if s, ok := n.Fun.(*ast.SelectorExpr); ok {
			name, _ := s.X.(*ast.Ident)
			if p, ok := w.info.Uses[name].(*types.PkgName); ok {
				return classifyCall(p.Imported().Path(), s.Sel.Name)
			}
		}
	}
	return 0, ""
}

func classifySync(f *types.Func) (Kind, string) {
	switch path, receiver := f.Pkg().Path(), f.Signature().Recv(); {
	case path == "sync/atomic":
		return Synchronizes, path
	case path != "sync":
	case f.Name() == "Go":
		return StartsGoroutine, "sync.WaitGroup.Go"
	case receiver == nil:
		return Synchronizes, "sync." + f.Name()
	case !types.IsInterface(receiver.Type()): // a Locker may be a stand-in
		return Synchronizes, strings.TrimPrefix(types.TypeString(receiver.Type(), nil), "*")
	}
	return 0, ""
}

func classifyCall(path, function string) (Kind, string) {
	switch name := path + "." + function; name {
	case "time.AfterFunc", "context.AfterFunc":
		return StartsLater, name
	case "time.Now", "time.Since", "time.Until", "time.After", "time.Tick", "time.NewTimer", "time.NewTicker",
		"context.WithTimeout", "context.WithDeadline":
		return Varies, name
	}
	if slices.Contains([]string{"math/rand", "math/rand/v2", "crypto/rand"}, path) && !strings.HasPrefix(function, "New") {
		return Varies, "rand." + function
	}
	return 0, ""
}
