package rewrite

import (
	"go/ast"
	"go/token"
	"go/types"
)

// watchMemory announces the accesses that the compiler leaves to the runtime.
func (f *file) watchMemory(n ast.Node) {
	switch n := n.(type) {
	case *ast.IndexExpr:
		if f.mapIndex(n) != nil {
			f.readMap(n)
		}
	case *ast.AssignStmt, *ast.IncDecStmt:
		f.writeMaps(n)
	case *ast.RangeStmt:
		if f.writeMaps(n); f.memoryOnly && is[*types.Map](f, n.X) {
			f.wrap(n.X, "watched.ReadMap")
		}
	case *ast.UnaryExpr:
		if _, literal := ast.Unparen(n.X).(*ast.CompositeLit); literal && n.Op == token.AND {
			f.allocate(n, "watched.New")
		}
	case *ast.CallExpr:
		if f.Types[n].Value == nil {
			f.watchCall(n)
		}
	}
}

func (f *file) readMap(index *ast.IndexExpr) {
	if f.calls(index.Index) && f.repeatable(index.X) && !f.untyped(index.Index) {
		f.replace(index.Index, "%s(%s, %s)", f.model("watched.ReadMapAt"), index.X, index.Index)
	} else {
		f.wrap(index.X, "watched.ReadMap")
	}
}

// writeMaps rewrites an assignment. A call in it may synchronize, so the write is then announced afterwards.
func (f *file) writeMaps(statement ast.Node) {
	_, loop := statement.(*ast.RangeStmt)
	var after string
	for _, target := range assigned(statement) {
		index := f.mapIndex(target)
		if index == nil {
			continue
		}
		if f.rankKey(index.Index); !loop && f.calls(statement) && f.repeatable(index.X) {
			after += f.format("; %s(%s)", f.model("watched.WriteMap"), index.X)
		} else {
			f.wrap(index.X, "watched.WriteMap")
		}
	}
	switch clause, selects := f.parent().(*ast.CommClause); {
	case after == "":
	case f.inList(statement):
		f.replace(statement, "%s%s", statement, after)
	case selects && clause.Comm == statement: // the select moves it to where the value has arrived
		for _, target := range assigned(statement) {
			if index := f.mapIndex(target); index != nil {
				f.wrap(index.X, "watched.WriteMap")
			}
		}
	default:
		f.replace(statement, "func() { %s%s }()", statement, after)
	}
}

func (f *file) allocate(e ast.Expr, function string) {
	if f.allocations && f.function() != nil {
		f.wrap(e, function)
	}
}

func (f *file) watchCall(call *ast.CallExpr) {
	if len(call.Args) == 0 {
		f.watchLibrary(call)
		return
	}
	first, last := call.Args[0], call.Args[len(call.Args)-1]
	if _, several := f.TypeOf(first).(*types.Tuple); several || f.Types[last].IsNil() && call.Ellipsis.IsValid() {
		return
	}
	with := func(function string) { f.replace(call.Fun, "%s", f.model("watched."+function)) }
	switch name := f.builtin(call); {
	case name == "len" && is[*types.Map](f, first):
		f.wrap(first, "watched.ReadMap")
	case name == "delete" && is[*types.Map](f, first) && !f.started(call):
		f.replace(call, "%s(%s)(%s)", f.model("watched.Deleter"), first, last)
	case name == "clear" && is[*types.Map](f, first):
		with("ClearMap")
	case name == "clear" && is[*types.Slice](f, first):
		with("ClearSlice")
	case name == "copy" && is[*types.Slice](f, last):
		with("CopySlice")
	case name == "copy":
		with("CopyText")
	case name == "append" && call.Ellipsis.IsValid() && is[*types.Slice](f, last):
		with("Append")
	case name == "append" && call.Ellipsis.IsValid():
		f.replace(call, "%s(%s, %s)", f.model("watched.AppendText"), first, last)
	case name == "append" && f.repeatable(first): // the compiler announces the new elements
		f.replace(call, "%s(%s, %s)", f.model("watched.Grown"), call, first)
	case name == "new":
		f.allocate(call, "watched.New")
	case name == "make" && is[*types.Slice](f, call):
		f.allocate(call, "watched.Made")
	case f.Types[call.Fun].IsType() && is[*types.Basic](f, call) && is[*types.Slice](f, first): // string(bytes)
		f.wrap(first, "watched.ReadSlice")
	case name == "":
		f.watchLibrary(call)
	}
}

// rankKey lets a range over the map put keys that hold addresses in a repeatable order.
func (f *file) rankKey(key ast.Expr) {
	if literal, ok := key.(*ast.CompositeLit); ok && literal.Type == nil || f.memoryOnly || f.untyped(key) {
		return
	}
	if holdsAddress(f.TypeOf(key)) {
		f.wrap(key, "order.Rank")
	}
}

func holdsAddress(t types.Type) bool {
	switch t := t.Underlying().(type) {
	case *types.Basic:
		return t.Kind() == types.UnsafePointer
	case *types.Array:
		return holdsAddress(t.Elem())
	case *types.Struct:
		for field := range t.Fields() {
			if holdsAddress(field.Type()) {
				return true
			}
		}
		return false
	}
	return true
}
