package docs

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/containers"
)

// A snippet is either a whole file, or top-level declarations. Those under one heading
// make up one package, and need not show their imports. A program must print what its
// "// prints" comments say.
func TestSnippetsCompileAndRun(t *testing.T) {
	pages := slices.DeleteFunc(readPages(t), func(p page) bool {
		return p.path == "docs/modelcheck.md" // package modelcheck has a test that follows it step by step
	})
	require.NotEmpty(t, pages[0].snippets, "the README has no program")
	require.NoError(t, compileAndRun(t, pages...))
}

func TestBrokenSnippetsAreFound(t *testing.T) {
	for want, code := range map[string]string{
		`guide.md:4: n.Increment undefined`:       "var n core.Int\nfunc f() { n.Increment() }",
		`guide.md:3: printed "2\n" and not "3\n"`: "package main\nfunc main() {\nprintln(1 + 1) // prints 3\n}",
	} {
		assert.ErrorContains(t, compileAndRun(t, parsePage("guide.md", "# Guide\n```go\n"+code+"\n```\n")), want)
	}
}

var (
	packageClause = regexp.MustCompile(`(?m)^package (\w+)`)
	importBlock   = regexp.MustCompile(`(?m)^import\b`)
	printsComment = regexp.MustCompile(`// prints (.*\n)`)
)

// compileAndRun builds all the snippets at once. An overlay puts them in folders that
// do not exist, and whose names do not change, so that the build cache can keep them.
func compileAndRun(t *testing.T, pages ...page) error {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	type program struct{ where, dir, output string }
	var programs []program
	scratch, files, dirs := t.TempDir(), map[string]string{}, map[string]bool{}
	for _, p := range pages {
		for _, s := range p.snippets {
			where, name := fmt.Sprintf("%s:%d", p.path, s.line), strings.TrimSuffix(path.Base(p.path), ".md")
			dir, source := fmt.Sprintf("./snippets/%s/line%d", name, s.line), "//line "+where+"\n"+s.text
			switch clause := packageClause.FindStringSubmatch(s.text); {
			case clause == nil:
				dir, source = fmt.Sprintf("./snippets/%s/section%d", name, s.section), "package snippet\n"+s.imports()+source
			case clause[1] == "main":
				programs = append(programs, program{where, dir, s.output()})
			}
			file := filepath.Join(scratch, fmt.Sprint(len(files)))
			require.NoError(t, os.WriteFile(file, []byte(source), 0o666))
			files[fmt.Sprintf("%s/line%d.go", dir, s.line)], dirs[dir] = file, true
		}
	}
	replacements, err := json.Marshal(map[string]any{"Replace": files})
	require.NoError(t, err)
	overlay := filepath.Join(scratch, "overlay.json")
	require.NoError(t, os.WriteFile(overlay, replacements, 0o666))

	build := append([]string{"build", "-overlay", overlay, "-o", os.DevNull}, slices.Sorted(maps.Keys(dirs))...)
	if _, err := runGo(build...); err != nil {
		return err
	}
	for _, p := range programs {
		if output, err := runGo("run", "-overlay", overlay, p.dir); err != nil {
			return fmt.Errorf("%s: %w", p.where, err)
		} else if output != p.output {
			return fmt.Errorf("%s: printed %q and not %q", p.where, output, p.output)
		}
	}
	return nil
}

func runGo(args ...string) (string, error) {
	command := exec.Command("go", args...)
	command.Dir = root
	output, err := command.CombinedOutput()
	if err != nil {
		err = fmt.Errorf("go %s: %w\n%s", args[0], err, output)
	}
	return string(output), err
}

// imports returns the declarations that the snippet has left out.
func (s snippet) imports() (declarations string) {
	if importBlock.MatchString(s.text) {
		return ""
	}
	known := []string{"context", "fmt", "math/rand/v2", "sync", "sync/atomic", "testing", "time"}
	for _, dir := range library {
		known = append(known, containers.Module+"/"+dir)
	}
	used := map[string]bool{}
	for _, match := range qualifiedName.FindAllStringSubmatch(s.text, -1) {
		used[match[1]] = true
	}
	for _, importPath := range known {
		if used[path.Base(strings.TrimSuffix(importPath, "/v2"))] {
			declarations += fmt.Sprintf("import %q\n", importPath)
		}
	}
	return declarations
}

func (s snippet) output() (output string) {
	for _, match := range printsComment.FindAllStringSubmatch(s.text, -1) {
		output += match[1]
	}
	return output
}
