//go:build modelcheck && !purego && !race

package proof

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the rows of the table in docs/proofs.md")

// row returns the subject's line in the table of docs/proofs.md.
func (s subject) row(t *testing.T) string {
	var executions, complete, caught int
	for _, scenario := range s.scenarios {
		executions += scenario.result.Executions
		complete += count(scenario.result.Complete)
	}
	all := s.mutants(t)
	for _, m := range all {
		caught += count(m.Caught)
	}
	bugs := slices.DeleteFunc(readBugs(t), func(b bug) bool { return b.subject != s.name })
	return fmt.Sprintf("| %s | %d | %d | %d | %d of %d | %d |",
		s.name, len(s.scenarios), complete, executions, caught, len(all), len(bugs))
}

func TestTheDocsGiveTheResults(t *testing.T) {
	needMutation(t)
	runScenarios(t)
	const file = "../../../docs/proofs.md"
	const firstPart = "| wait and notify |" // the containers' rows come before it
	page := string(must(os.ReadFile(file)))
	for _, s := range subjects {
		shown := regexp.MustCompile(`(?m)^\| ` + regexp.QuoteMeta(s.name) + ` \| \d.*`).FindString(page)
		switch {
		case !*update:
			assert.Equal(t, s.row(t), shown, "docs/proofs.md is out of date; -update rewrites it")
		case shown == "":
			page = strings.Replace(page, firstPart, s.row(t)+"\n"+firstPart, 1)
		default:
			page = strings.Replace(page, shown, s.row(t), 1)
		}
	}
	if *update && !t.Failed() {
		require.NoError(t, os.WriteFile(file, []byte(page), 0o666))
	}
}
