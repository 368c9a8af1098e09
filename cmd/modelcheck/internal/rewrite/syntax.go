package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
)

// is reports whether e is a value whose underlying type, or that of each type in its constraint, is a T.
func is[T types.Type](f *file, e ast.Expr) bool {
	tv := f.Types[e]
	if tv.Type == nil || tv.IsType() {
		return false
	}
	_, ok := coreType(tv.Type).(T)
	return ok
}

// isValue reports whether e is a value of the type with the given full name.
func (f *file) isValue(e ast.Expr, typeName string) bool {
	tv := f.Types[e]
	return tv.IsValue() && types.Unalias(tv.Type).String() == typeName
}

// coreType returns the underlying type that all of t's instances share, or nil.
func coreType(t types.Type) (core types.Type) {
	if _, generic := types.Unalias(t).(*types.TypeParam); !generic {
		return t.Underlying()
	}
	for _, term := range terms(t) {
		_, channel := term.(*types.Chan) // they may differ in direction
		if _, also := core.(*types.Chan); core != nil && !types.Identical(core, term) && !(channel && also) {
			return nil
		}
		core = term
	}
	return core
}

// terms lists the underlying types that a constraint names.
func terms(t types.Type) (all []types.Type) {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for embedded := range t.EmbeddedTypes() {
			all = append(all, terms(embedded)...)
		}
	case *types.Union:
		for term := range t.Terms() {
			all = append(all, terms(term.Type())...)
		}
	default:
		all = append(all, t)
	}
	return all
}

// builtin returns the name of the built-in function that call calls, or "".
func (f *file) builtin(call *ast.CallExpr) string {
	if id, ok := ast.Unparen(call.Fun).(*ast.Ident); ok {
		if b, ok := f.Uses[id].(*types.Builtin); ok {
			return b.Name()
		}
	}
	return ""
}

// declared returns the declared function or method that e names, or nil.
func (f *file) declared(e ast.Expr) *types.Func {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		return f.declared(e.X)
	case *ast.IndexListExpr:
		return f.declared(e.X)
	case *ast.SelectorExpr:
		return f.declared(e.Sel)
	case *ast.Ident:
		function, _ := f.Uses[e].(*types.Func)
		return function
	}
	return nil
}

// calls reports whether evaluating n can run other code or receive from a channel.
func (f *file) calls(n ast.Node) (found bool) {
	ast.Inspect(n, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.CallExpr:
			name := f.builtin(n)
			found = found || !f.Types[n.Fun].IsType() && name != "len" && name != "cap"
		case *ast.UnaryExpr:
			found = found || n.Op == token.ARROW
		}
		return !found
	})
	return found
}

// repeatable reports whether e gives the same again, with no effect.
func (f *file) repeatable(e ast.Expr) bool {
	literal := false
	ast.Inspect(e, func(n ast.Node) bool {
		_, is := n.(*ast.CompositeLit)
		literal = literal || is
		return !literal
	})
	return !literal && !f.calls(e)
}

// untyped reports whether e may take its type from where it stands, and so cannot be moved.
func (f *file) untyped(e ast.Expr) bool {
	if tv := f.Types[e]; tv.Value != nil || tv.IsNil() {
		return true
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.UnaryExpr:
		return e.Op != token.ARROW && e.Op != token.AND && f.untyped(e.X)
	case *ast.BinaryExpr:
		switch e.Op {
		case token.SHL, token.SHR:
			return f.untyped(e.X)
		case token.EQL, token.NEQ, token.LSS, token.LEQ, token.GTR, token.GEQ:
			return !types.Identical(f.TypeOf(e), types.Typ[types.Bool])
		}
		return f.untyped(e.X) && f.untyped(e.Y)
	}
	_, instantiated := f.TypeOf(e).(*types.Signature)
	return instantiated && f.declared(e) != nil && f.declared(e).Signature().TypeParams() != nil
}

// assigned returns what the statement n assigns to.
func assigned(n ast.Node) []ast.Expr {
	switch n := n.(type) {
	case *ast.AssignStmt:
		return n.Lhs
	case *ast.IncDecStmt:
		return []ast.Expr{n.X}
	case *ast.RangeStmt:
		return []ast.Expr{n.Key, n.Value}
	}
	return nil
}

func (f *file) mapIndex(e ast.Expr) *ast.IndexExpr {
	if index, ok := ast.Unparen(e).(*ast.IndexExpr); ok && is[*types.Map](f, index.X) {
		return index
	}
	return nil
}

// inList reports whether another statement can follow the statement at hand.
func (f *file) inList(n ast.Node) bool {
	switch parent := f.parent().(type) {
	case *ast.BlockStmt, *ast.CaseClause, *ast.LabeledStmt:
		return true
	case *ast.CommClause:
		return parent.Comm != n
	}
	return false
}

func blank(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return e == nil || ok && id.Name == "_"
}

// started reports whether call is that of a go statement.
func (f *file) started(call *ast.CallExpr) bool {
	s, ok := f.parent().(*ast.GoStmt)
	return ok && s.Call == call
}

// postponed reports whether call is that of a go or defer statement.
func (f *file) postponed(call *ast.CallExpr) bool {
	s, ok := f.parent().(*ast.DeferStmt)
	return ok && s.Call == call || f.started(call)
}
