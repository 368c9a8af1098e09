package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"go/version"
	"strings"
)

// modelConcurrency hands go statements, channel operations and ranges over maps to the models.
func (f *file) modelConcurrency(n ast.Node) {
	switch n := n.(type) {
	case *ast.GoStmt:
		f.goStatement(n)
	case *ast.SendStmt:
		f.replace(n, "%s(%s, %s).Send(%s)", f.model("channel.To"), n.Chan, f.name(n.Chan), n.Value)
	case *ast.UnaryExpr:
		if n.Op == token.ARROW {
			f.receive(n)
		}
	case *ast.SelectStmt:
		f.selectStatement(n)
	case *ast.RangeStmt:
		if is[*types.Chan](f, n.X) {
			f.rangeStatement(n, f.format("%s(%s, %s)", f.model("channel.Range"), n.X, f.name(n.X)), "_mcrange.Next()")
		} else if is[*types.Map](f, n.X) {
			f.rangeStatement(n, f.format("%s(%s)", f.model("order.Range"), n.X), f.model("watched.Next")+"(_mcrange)")
		}
	case *ast.CompositeLit:
		if is[*types.Map](f, n) && f.function() != nil {
			for _, element := range n.Elts {
				f.rankKey(element.(*ast.KeyValueExpr).Key)
			}
		}
	case *ast.CallExpr:
		f.builtinCall(n)
	case *ast.BlockStmt:
		if f.recovers[n] {
			f.replace(span{n.Lbrace, n.Lbrace + 1}, "{ var _mcrecovery %s; defer _mcrecovery.Resume();", f.model("goroutine.Recovery"))
		}
	}
}

func (f *file) builtinCall(call *ast.CallExpr) {
	switch name := f.builtin(call); {
	case name == "make" && is[*types.Chan](f, call):
		f.replace(call, "%s(%s, %d)", f.model("channel.Made"), call, f.file.Line(call.Pos()))
	case name == "close":
		f.replace(call.Fun, "%s(%s)", f.model("channel.Closer"), f.name(call.Args[0]))
	case name == "len" && is[*types.Chan](f, call.Args[0]):
		f.replace(call, "%s(%s, %s)", f.model("channel.Len"), call.Args[0], f.name(call.Args[0]))
	case name == "recover" && f.function() != nil && !f.postponed(call):
		f.recovers[f.function()] = true
		f.replace(call, "_mcrecovery.Filter(recover())")
	}
}

func (f *file) receive(e *ast.UnaryExpr) {
	function := "channel.Receive"
	if _, two := f.TypeOf(e).(*types.Tuple); two {
		function = "channel.ReceiveOK"
	}
	f.replace(e, "%s(%s, %s)", f.model(function), e.X, f.name(e.X))
}

// goStatement evaluates the function and its arguments at once, and calls it in a new thread.
func (f *file) goStatement(s *ast.GoStmt) {
	call := s.Call
	var names, values, args []string
	bind := func(e ast.Expr, count int) string {
		for range count {
			names = append(names, fmt.Sprint("_mc", len(names)))
		}
		values = append(values, f.format("%s", e))
		return strings.Join(names[len(names)-count:], ", ")
	}
	start := f.model("goroutine.Go")
	function := f.format("%s", call.Fun)
	if declared := f.declared(call.Fun); f.builtin(call) == "" && (declared == nil || declared.Signature().Recv() != nil) {
		function = bind(call.Fun, 1)
	}
	var statements string
	for _, arg := range call.Args {
		if results, several := f.TypeOf(arg).(*types.Tuple); several {
			if len(names) > 0 { // several results must be assigned on their own
				statements, values = fmt.Sprintf("%s := %s; ", names[0], values[0]), nil
			}
			args = append(args, bind(arg, results.Len()))
		} else if f.untyped(arg) {
			args = append(args, f.format("%s", arg))
		} else {
			args = append(args, bind(arg, 1))
		}
	}
	if len(values) > 0 {
		if statements != "" {
			names = names[1:]
		}
		statements += fmt.Sprintf("%s := %s; ", strings.Join(names, ", "), strings.Join(values, ", "))
	}
	if call.Ellipsis.IsValid() {
		args[len(args)-1] += "..."
	}
	if f.builtin(call) == "delete" && len(args) == 2 {
		args[0] = fmt.Sprintf("%s(%s)", f.model("watched.WriteMap"), args[0])
	}
	here := f.directive(s.Pos())
	f.replace(s, "{ %s%s%s(func() { %s%s(%s) }) }", statements, here, start, function, here, strings.Join(args, ", "))
}

// communication returns the send statement or the receive expression of a case.
func communication(clause *ast.CommClause) ast.Node {
	switch s := clause.Comm.(type) {
	case *ast.ExprStmt:
		return ast.Unparen(s.X)
	case *ast.AssignStmt:
		return ast.Unparen(s.Rhs[0])
	}
	return clause.Comm
}

// selectStatement makes a switch on the number of the chosen case, in which break works alike.
func (f *file) selectStatement(s *ast.SelectStmt) {
	var names, cases []string
	blocks := true
	for _, statement := range s.Body.List {
		clause := statement.(*ast.CommClause)
		if clause.Comm == nil {
			blocks = false
			continue
		}
		name, assignment := fmt.Sprint("_mccase", len(names)), ""
		switch c := communication(clause).(type) {
		case *ast.SendStmt:
			cases = append(cases, f.format("%s(%s, %s).Case(%s)", f.model("channel.To"), c.Chan, f.name(c.Chan), c.Value))
		case *ast.UnaryExpr:
			cases = append(cases, f.format("%s(%s, %s)", f.model("channel.From"), c.X, f.name(c.X)))
		}
		if a, ok := clause.Comm.(*ast.AssignStmt); ok {
			results := []string{name + ".Value()", name + ".OK() == true"} // which is untyped, as the original is
			assignment = f.format(" %s %s %s;", span{a.Pos(), a.Lhs[len(a.Lhs)-1].End()}, a.Tok.String(), strings.Join(results[:len(a.Lhs)], ", "))
		}
		f.replace(span{clause.Pos(), clause.Colon + 1}, "case %d:%s", len(names), assignment)
		names = append(names, name)
	}
	var declare, otherwise string
	if len(names) > 0 {
		declare = fmt.Sprintf("%s := %s; ", strings.Join(names, ", "), strings.Join(cases, ", "))
	}
	if blocks { // so that it can still be a terminating statement
		otherwise = ` default: for {};`
	}
	f.replace(span{s.Pos(), s.Body.Lbrace + 1}, "switch %s%s%s(%t, %s) {%s",
		declare, f.directive(s.Pos()), f.model("channel.Select"), blocks, strings.Join(names, ", "), otherwise)
}

// rangeStatement loops over an iterator, whose First and Second give the variables' values.
func (f *file) rangeStatement(s *ast.RangeStmt, iterator, next string) {
	var variables, values []string
	for i, variable := range assigned(s) {
		if !blank(variable) {
			variables = append(variables, f.format("%s", variable))
			values = append(values, []string{"_mcrange.First()", "_mcrange.Second()"}[i])
		}
	}
	declare, assign := "_mcrange := "+iterator, ""
	if len(variables) > 0 {
		token := s.Tok.String()
		if v := f.FileVersions[f.syntax]; token == ":=" && v != "" && version.Compare(v, "go1.22") < 0 {
			declare, token = f.sharedVariables(s, iterator), "="
		}
		assign = fmt.Sprintf("%s %s %s;", strings.Join(variables, ", "), token, strings.Join(values, ", "))
	}
	f.replace(s, "for %s;%s%s; { %s %s }", declare, f.directive(s.Pos()), next, assign, s.Body)
}

// sharedVariables declares the variables once for the whole loop, as before Go 1.22.
func (f *file) sharedVariables(s *ast.RangeStmt, iterator string) string {
	names := []string{"_", "_"}
	for i, variable := range assigned(s) {
		if variable != nil {
			names[i] = variable.(*ast.Ident).Name
		}
	}
	return fmt.Sprintf("_mcrange, %s := %s.Declare()", strings.Join(names, ", "), iterator)
}
