//go:build modelcheck

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestFromAnotherModule follows the opening of the manual, and then goes on to a dependency in
// the module cache, a workspace and a vendor directory.
func TestFromAnotherModule(t *testing.T) {
	root, err := filepath.Abs("../..")
	require.NoError(t, err)
	read := func(name string) string {
		text, err := os.ReadFile(filepath.Join(root, name))
		require.NoError(t, err)
		return string(text)
	}
	dir := t.TempDir()
	write := func(name, text string) {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	goCommand := func(want int, args string) string {
		output, status := execute(t, dir, "go", strings.Fields(args)...)
		require.Equal(t, want, status, output)
		return output
	}
	block := func(language string) string {
		return regexp.MustCompile("(?s)```" + language + "\n(.*?)```").FindStringSubmatch(read("docs/modelcheck.md"))[1]
	}

	write("go.mod", "module example.com/bank\n\ngo 1.26.0\n\nreplace github.com/fenceline-go/fenceline => "+root+"\n")
	write("go.sum", read("go.sum"))
	write("bank_test.go", block("golang"))
	t.Setenv("GOPROXY", "off") // this checkout has fetched all that is needed
	goCommand(0, "get -tool github.com/fenceline-go/fenceline/cmd/modelcheck")
	_, shown, _ := strings.Cut(block("text"), "$ go tool modelcheck\n")
	times := regexp.MustCompile(`\d+\.\d+s`)
	assert.Equal(t, times.ReplaceAllString(shown, ""), times.ReplaceAllString(goCommand(1, "tool modelcheck"), ""))
	if testing.Short() {
		return
	}

	write("bank_test.go", `package bank
		import ("testing"; "golang.org/x/sync/errgroup")
		func TestGroup(*testing.T) {
			var g errgroup.Group
			total := 0
			for range 2 { g.Go(func() error { total++; return nil }) }
			g.Wait()
		}`)
	assert.Contains(t, goCommand(1, "tool modelcheck"), "data race")
	goCommand(0, "work init .")
	assert.Contains(t, goCommand(1, "tool modelcheck"), "data race")
	require.NoError(t, os.Remove(filepath.Join(dir, "go.work")))
	goCommand(0, "mod vendor")
	assert.Contains(t, goCommand(1, "tool modelcheck"), "data race")

	write("bank_test.go", "package bank\n\nvar n int = \"\"\n")
	assert.Regexp(t, `(?s)bank_test.go:3:13: cannot use "".*\[build failed\]`, goCommand(2, "tool modelcheck"))
}
