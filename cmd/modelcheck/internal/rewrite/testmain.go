package rewrite

import (
	"fmt"
	"regexp"
)

var (
	packageClause = regexp.MustCompile(`(?m)^package main$`)
	listedTest    = regexp.MustCompile(`(?m)^(\s*\{"Test[^"]*", )(_x?test\.[^}]+)\},$`)
)

// TestMain rewrites the file that go test generates, so that each test runs as a search.
// With memoryOnly it only links in the functions that instrumented code calls.
func TestMain(source []byte, memoryOnly bool) []byte {
	if memoryOnly {
		return packageClause.ReplaceAll(source, fmt.Appendf(nil, "$0; import _ %q", Models+"/watched"))
	}
	source = listedTest.ReplaceAll(source, []byte("${1}_mctesting.Wrap($2)},"))
	source = packageClause.ReplaceAll(source, fmt.Appendf(nil, "$0; import _mctesting %q", Models+"/testing"))
	return append(source, "\nvar _ *_mctesting.T\n"...)
}
