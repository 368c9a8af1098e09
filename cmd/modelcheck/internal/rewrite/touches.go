package rewrite

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// The standard library is not watched. These tables say what its commonest data
// structures and algorithms do to what they are given.

// sliceWriters write each element of their first argument, and sliceReaders read each.
var (
	sliceWriters = []string{"sort.Ints", "sort.Strings", "sort.Float64s", "sort.Slice", "sort.SliceStable"}
	sliceReaders = []string{"slices.Clone", "bytes.Clone", "strings.Join"}
)

// mapReaders are the packages whose functions read any map that they are given.
var mapReaders = []string{"fmt", "encoding/json"}

// unsynchronized lists types that are not safe for concurrent use, with their methods that only read.
// A method in neither list does not always do the same.
var unsynchronized = map[string]struct{ reads, writes string }{
	"bytes.Buffer":        {"Bytes String Len Cap Available", "Write WriteString WriteByte WriteRune Read ReadByte ReadRune ReadString ReadBytes Next Reset Truncate"},
	"strings.Builder":     {"String Len Cap", "Write WriteString WriteByte WriteRune Reset"},
	"container/list.List": {"Len Front Back", "Init PushFront PushBack InsertBefore InsertAfter Remove MoveToFront MoveToBack MoveBefore MoveAfter"},
	"bufio.Writer":        {"Buffered Available", "Write WriteString WriteByte WriteRune Reset"},
}

func (f *file) watchLibrary(call *ast.CallExpr) {
	function := f.declared(call.Fun)
	if function == nil || function.Pkg() == nil || f.postponed(call) || slices.ContainsFunc(call.Args, func(e ast.Expr) bool { return f.calls(e) && len(call.Args) > 1 }) {
		return // the access would be announced too early
	}
	switch name := function.FullName(); {
	case slices.Contains(sliceWriters, name) && is[*types.Slice](f, call.Args[0]):
		f.wrap(call.Args[0], "watched.WriteSlice")
	case slices.Contains(sliceReaders, name) && is[*types.Slice](f, call.Args[0]):
		f.wrap(call.Args[0], "watched.ReadSlice")
	case function.Signature().Recv() != nil:
		f.watchReceiver(call, function)
	case slices.Contains(mapReaders, function.Pkg().Path()):
		for _, arg := range call.Args {
			if is[*types.Map](f, arg) {
				f.wrap(arg, "watched.ReadMap")
			}
		}
	}
}

func (f *file) watchReceiver(call *ast.CallExpr, method *types.Func) {
	selector, ok := call.Fun.(*ast.SelectorExpr)
	if !ok || f.Selections[selector] == nil || f.Selections[selector].Kind() != types.MethodVal || len(f.Selections[selector].Index()) > 1 {
		return
	}
	methods := unsynchronized[strings.TrimPrefix(method.Signature().Recv().Type().String(), "*")]
	var announce string
	switch {
	case slices.Contains(strings.Fields(methods.reads), method.Name()):
		announce = "watched.ReadObject"
	case slices.Contains(strings.Fields(methods.writes), method.Name()):
		announce = "watched.WriteObject"
	default:
		return
	}
	address := "&"
	if is[*types.Pointer](f, selector.X) {
		address = ""
	}
	if len(call.Args) == 0 || !f.calls(call.Args[0]) {
		f.replace(selector.X, "%s(%s%s)", f.model(announce), address, selector.X)
	} else if _, several := f.TypeOf(call.Args[0]).(*types.Tuple); !several && f.repeatable(selector.X) && !f.untyped(call.Args[0]) {
		f.replace(call.Args[0], "%s(%s, %s(%s%s))", f.model("watched.First"), call.Args[0], f.model(announce), address, selector.X)
	}
}
