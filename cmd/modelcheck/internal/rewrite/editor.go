package rewrite

import (
	"fmt"
	"go/ast"
	"go/token"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// An editor replaces parts of a file. Line directives tie each piece of the original to
// its place, wherever it is moved to.
type editor struct {
	file   *token.File
	source []byte
	edits  []edit // in order, and not overlapping
}

type edit struct {
	span
	text string
}

// A span is any part of the file, as an [ast.Node].
type span struct{ from, to token.Pos }

func (s span) Pos() token.Pos { return s.from }
func (s span) End() token.Pos { return s.to }

// replace puts formatted text in place of n. An argument that is a node stands for its text as edited so far.
func (e *editor) replace(n ast.Node, format string, args ...any) {
	text := e.format(format, args...) + e.directive(n.End())
	i, j := e.within(n.Pos(), n.End())
	e.edits = slices.Replace(e.edits, i, j, edit{span{n.Pos(), n.End()}, text})
}

func (e *editor) format(format string, args ...any) string {
	var texts []any
	for _, arg := range args {
		if n, ok := arg.(ast.Node); ok {
			arg = e.directive(n.Pos()) + e.text(n.Pos(), n.End())
		}
		texts = append(texts, arg)
	}
	return fmt.Sprintf(format, texts...)
}

// within returns the range of the edits between two positions.
func (e *editor) within(from, to token.Pos) (i, j int) {
	i = sort.Search(len(e.edits), func(i int) bool { return e.edits[i].from >= from })
	j = sort.Search(len(e.edits), func(j int) bool { return e.edits[j].from >= to })
	return i, j
}

func (e *editor) text(from, to token.Pos) string {
	var b strings.Builder
	i, j := e.within(from, to)
	for _, edit := range e.edits[i:j] {
		b.Write(e.original(from, edit.from))
		b.WriteString(edit.text)
		from = edit.to
	}
	b.Write(e.original(from, to))
	return b.String()
}

func (e *editor) original(from, to token.Pos) []byte {
	return e.source[e.file.Offset(from):e.file.Offset(to)]
}

// name returns a string literal with n as the user wrote it, on one line.
func (e *editor) name(n ast.Node) string {
	const longest = 60
	name := []rune(strings.Join(strings.Fields(string(e.original(n.Pos(), n.End()))), " "))
	if len(name) > longest {
		name = append(name[:longest], '…')
	}
	return strconv.Quote(string(name))
}

func (e *editor) directive(pos token.Pos) string {
	p := e.file.Position(pos)
	return fmt.Sprintf(" /*line %s:%d:%d*/", p.Filename, p.Line, max(p.Column, 1))
}
