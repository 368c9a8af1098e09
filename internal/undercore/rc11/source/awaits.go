package source

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// An await is a loop that does nothing but make one atomic operation until it likes the
// result, perhaps with a pause at the end of each round:
//
//	for x.Load() != want { pause() }
//	for { v := x.Load(); if v == want { …; return }; pause() }
//
// A round that fails leaves no trace, so the search can leave it out. Any other form is
// taken for no await, which costs only time.

// Awaits reports whether the call of method on a line is the operation of an await. If the
// loop ends its rounds with a call, pause is that call's line. The caller must know that
// call to do nothing else, unless the loop is bare: it has no call, or only runtime.Gosched.
func (r *Reader) Awaits(file string, line int, method string) (pause int, bare, ok bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	var loop *ast.ForStmt
	for _, n := range r.around(file, line) {
		if f, isLoop := n.(*ast.ForStmt); isLoop {
			loop = f
		}
	}
	if loop == nil || loop.Init != nil || loop.Post != nil {
		return 0, false, false
	}
	body, bare := loop.Body.List, true
	if last := len(body) - 1; last >= 0 {
		if call := callWithoutArguments(body[last]); call != nil {
			body, pause, bare = body[:last], r.line(call.Lparen), types.ExprString(call.Fun) == "runtime.Gosched"
		}
	}
	var calls []*ast.CallExpr
	pure := func(e ast.Expr) bool { return e == nil || callsOnly(e, &calls) }
	if !pure(loop.Cond) || slices.ContainsFunc(body, func(s ast.Stmt) bool { return !leavesNoTrace(s, pure) }) || len(calls) != 1 {
		return 0, false, false
	}
	called, _ := calls[0].Fun.(*ast.SelectorExpr)
	return pause, bare, called != nil && called.Sel.Name == method && r.line(calls[0].Lparen) == line
}

func callWithoutArguments(s ast.Stmt) *ast.CallExpr {
	if e, ok := s.(*ast.ExprStmt); ok {
		var inner []*ast.CallExpr
		if call, ok := e.X.(*ast.CallExpr); ok && len(call.Args) == 0 && callsOnly(call.Fun, &inner) && inner == nil {
			return call
		}
	}
	return nil
}

// leavesNoTrace reports whether s only declares variables or leaves the loop.
func leavesNoTrace(s ast.Stmt, pure func(ast.Expr) bool) bool {
	switch s := s.(type) {
	case nil:
		return true
	case *ast.AssignStmt:
		return s.Tok == token.DEFINE && len(s.Rhs) == 1 && pure(s.Rhs[0])
	case *ast.IfStmt:
		return s.Else == nil && leavesNoTrace(s.Init, pure) && pure(s.Cond) && leaves(s.Body)
	}
	return false
}

// leaves reports whether a block always ends the loop around it.
func leaves(b *ast.BlockStmt) bool {
	for n := range ast.Preorder(b) {
		if jump, ok := n.(*ast.BranchStmt); ok && (jump.Tok != token.BREAK || jump.Label != nil) {
			return false
		}
	}
	if len(b.List) == 0 {
		return false
	}
	switch b.List[len(b.List)-1].(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	}
	return false
}

// callsOnly reports whether e can have no effect but through the calls that it adds to the list.
func callsOnly(e ast.Expr, calls *[]*ast.CallExpr) bool {
	for n := range ast.Preorder(e) {
		switch n := n.(type) {
		case *ast.FuncLit:
			return false
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return false
			}
		case *ast.CallExpr:
			name, _ := n.Fun.(*ast.Ident)
			if name == nil || !isConversion(name.Name) {
				*calls = append(*calls, n)
			}
		}
	}
	return true
}

func isConversion(function string) bool {
	_, isType := types.Universe.Lookup(function).(*types.TypeName)
	return isType && strings.Contains(function, "int")
}

// Loops returns how many loops lie around a line, in its own function. It returns a large
// number if it cannot tell.
func (r *Reader) Loops(file string, line int) int {
	const unknown = 1 << 10
	r.mu.Lock()
	defer r.mu.Unlock()
	loops := unknown
	for _, n := range r.around(file, line) {
		switch n.(type) {
		case *ast.ForStmt, *ast.RangeStmt:
			loops++
		case *ast.FuncDecl, *ast.FuncLit:
			if _, declared := n.(*ast.FuncDecl); declared || r.line(n.Pos()) < line && line < r.line(n.End()) {
				loops = 0
			}
			for inner := range ast.Preorder(n) {
				if jump, ok := inner.(*ast.BranchStmt); ok && jump.Tok == token.GOTO {
					return unknown
				}
			}
		}
	}
	return loops
}
