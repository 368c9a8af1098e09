package source

import (
	"go/ast"
	"slices"
)

// Polls reports whether a line is in a loop that waits for a variable that the checker
// cannot see: one that synchronizes to decide whether to go on, or that changes nothing.
func (r *Reader) Polls(file string, line int) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.load(file) && slices.ContainsFunc(r.around(file, line), func(n ast.Node) bool {
		loop, ok := n.(*ast.ForStmt)
		if !ok {
			return false
		}
		w := r.newWalk()
		if loop.Cond != nil {
			w.visit(loop.Cond)
		} else {
			w.visit(loop.Body)
		}
		mayEndByItself := slices.ContainsFunc(w.uses, func(u Use) bool { return u.Kind == Varies })
		return !mayEndByItself && slices.ContainsFunc(w.uses, Use.synchronizes) || changesNothing(loop)
	})
}

func changesNothing(loop *ast.ForStmt) bool {
	for n := range ast.Preorder(loop) {
		switch n := n.(type) {
		case *ast.AssignStmt, *ast.IncDecStmt:
			return false
		case *ast.CallExpr:
			if s, ok := n.Fun.(*ast.SelectorExpr); !ok || s.Sel.Name != "Gosched" && s.Sel.Name != "Sleep" {
				return false
			}
		}
	}
	return true
}
