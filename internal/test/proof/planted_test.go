//go:build modelcheck && !purego && !race

package proof

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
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
)

// A bug is a mistake of logic that the proofs must catch. Its entry in planted/ has the subject
// and what goes wrong, then the file and the function, then a piece of that function with the
// bug inserted between « and ». BUG is true while this bug is turned on. The first match in the
// function is used. A last line may name the scenario to try first, which only saves time.
type bug struct{ subject, name, file, function, edit, script string }

// The proofs are built once more, with every bug in the containers and a switch that turns one on.
func TestPlantedBugsAreCaught(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the proofs again")
	}
	bugs := slices.DeleteFunc(readBugs(t), func(b bug) bool { return !chosen(b.subject) })
	if len(bugs) == 0 {
		t.Skip("left out by -subject")
	}
	binary := buildWith(t, bugs)
	run := func(bug int, arguments ...string) (string, error) {
		cmd := exec.Command(binary, arguments...)
		cmd.Env = append(os.Environ(), fmt.Sprint("PLANTED_BUG=", bug))
		output, err := cmd.CombinedOutput()
		return string(output), err
	}
	failure := regexp.MustCompile(`(?s)--- FAIL: (Test\w+/\S+).*?modelcheck: ([^:]+):`)
	for i, b := range bugs {
		t.Run(b.subject+"/"+b.name, func(t *testing.T) {
			t.Parallel()
			subject := "-subject=^" + regexp.QuoteMeta(b.subject) + "$"
			var found []string
			var runs string
			for _, try := range b.searches() {
				output, _ := run(i, subject, "-test.failfast", "-test.run="+try.tests, try.runs)
				if found, runs = failure.FindStringSubmatch(output), try.runs; found != nil {
					break
				}
			}
			require.NotNil(t, found, "no scenario fails")
			assert.NotEqual(t, "cannot check this test", found[2])
			t.Logf("%s: %s", found[1], found[2])

			output, err := run(-1, subject, runs, "-test.run=^"+strings.ReplaceAll(regexp.QuoteMeta(found[1]), "/", "$/^")+"$")
			assert.NoError(t, err, "the scenario fails without the bug too:\n%s", output)
		})
	}
}

type search struct{ tests, runs string }

// searches lists the ways to look for the bug, cheapest first. Most show early in some scenario.
func (b bug) searches() (list []search) {
	if b.script != "" {
		list = append(list, search{"^TestScenarios$//" + regexp.QuoteMeta(strings.ReplaceAll(b.script, " ", "_")) + "$", "-runs=0"})
	}
	const all = "^Test(Scenarios|AStoppedThreadStopsNobody)$"
	return append(list, search{all, "-runs=100"}, search{all, "-runs=2000"}, search{all, "-runs=0"})
}

func readBugs(t *testing.T) (bugs []bug) {
	entry := regexp.MustCompile(`(?s)^([^:\n]+): ([^\n]+)\n(\S+): (\S+)\n(.+?)(?:\ntry first: (.+))?$`)
	for _, file := range must(filepath.Glob("planted/*.txt")) {
		for text := range strings.SplitSeq(strings.TrimSpace(string(must(os.ReadFile(file)))), "\n\n") {
			fields := entry.FindStringSubmatch(text)
			require.NotNil(t, fields, "malformed:\n%s", text)
			bugs = append(bugs, bug{fields[1], fields[2], fields[3], fields[4], fields[5], fields[6]})
		}
	}
	return bugs
}

type insertion struct {
	offset int
	text   string
}

// insertions finds the bug's place in a file. on is the condition that stands for BUG.
func (b bug) insertions(t *testing.T, f *sourceFile, on string) (list []insertion) {
	function := slices.IndexFunc(f.tree.Decls, func(d ast.Decl) bool { return nameOf(d) == b.function })
	require.NotEqual(t, -1, function, "planted/ is out of date: %s has no %s", b.file, b.function)
	start, end := f.lines.Offset(f.tree.Decls[function].Pos()), f.lines.Offset(f.tree.Decls[function].End())

	var original string
	for i, piece := range regexp.MustCompile(`«|»`).Split(b.edit, -1) {
		if i%2 == 0 {
			original += piece
		} else {
			list = append(list, insertion{len(original), strings.ReplaceAll(piece, "BUG", on)})
		}
	}
	at := strings.Index(string(f.text[start:end]), original)
	require.NotEqual(t, -1, at, "planted/ is out of date: %s in %s has no %q", b.function, b.file, original)
	for i := range list {
		list[i].offset += start + at
	}
	return list
}

// buildWith returns a binary of the proofs in which PLANTED_BUG is an index into bugs.
func buildWith(t *testing.T, bugs []bug) string {
	const switchFile = "package %s\nimport \"os\"\nvar plantedBug = os.Getenv(\"PLANTED_BUG\")\n"
	dir, overlay := t.TempDir(), map[string]string{}
	replace := func(file string, text []byte) {
		scratch := filepath.Join(dir, strings.ReplaceAll(file, "/", "_"))
		require.NoError(t, os.WriteFile(scratch, text, 0o666))
		overlay[filepath.Join(root, file)] = scratch
	}
	byFile := map[string][]insertion{}
	for i, b := range bugs {
		byFile[b.file] = append(byFile[b.file], b.insertions(t, parseSource(b.file), fmt.Sprintf(`(plantedBug == "%d")`, i))...)
	}
	for file, insertions := range byFile {
		f := parseSource(file)
		slices.SortStableFunc(insertions, func(a, b insertion) int { return cmp.Compare(a.offset, b.offset) })
		for _, in := range slices.Backward(insertions) {
			f.text = slices.Insert(f.text, in.offset, []byte(in.text)...)
		}
		replace(file, f.text)
		replace(path.Join(path.Dir(file), "planted.go"), fmt.Appendf(nil, switchFile, f.tree.Name))
	}
	description, binary := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "planted.exe")
	require.NoError(t, os.WriteFile(description, must(json.Marshal(map[string]any{"Replace": overlay})), 0o666))
	output, err := exec.Command("go", "run", filepath.Join(root, watchtest), "-c", "-overlay", description, "-o", binary).CombinedOutput()
	require.NoError(t, err, "%s", output)
	return binary
}
