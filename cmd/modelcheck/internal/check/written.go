package check

import (
	"io"
	"regexp"
	"strings"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/protocol"
)

// unsearched is the outcome of a test that ran as written, passed, and logged no search.
const unsearched protocol.Outcome = "unsearched"

var (
	lastWord    = regexp.MustCompile(`(?m)^(PASS|FAIL)\n`)
	bookkeeping = regexp.MustCompile(`(?m)^=== [A-Z]+ .*\n`)
)

// runAsWritten runs a test that starts its own searches, and reads their verdicts from its log.
func (c *checker) runAsWritten(b binary, name string) {
	c.status.show(name)
	output, err := b.run(c.ctx, protocol.Request{AsWritten: true, Timers: c.Timers}, "-test.v", "-test.run="+c.Filter.Within(name).Run, "-test.skip="+c.Filter.Skip)
	c.status.clear()
	outcome := unsearched
	switch has := func(words string) bool { return strings.Contains(output, words) }; {
	case err != nil && has("modelcheck: "+refusedWords):
		outcome = protocol.Refused
	case err != nil:
		outcome = protocol.Failed
	case has("--- SKIP: " + name + " "):
		outcome = protocol.Skipped
	case has("the search is incomplete"):
		outcome = protocol.Incomplete
	case has("the search is complete"):
		outcome = protocol.Complete
	}
	c.tally[outcome]++
	if output = lastWord.ReplaceAllString(output, ""); c.Verbose {
		io.WriteString(c.stdout, output)
	} else if err != nil || outcome == protocol.Incomplete {
		io.WriteString(c.stdout, verdictFirst(bookkeeping.ReplaceAllString(output, ""), name))
	}
}

// verdictFirst moves a test's verdict above its log, where go test has it without -v.
func verdictFirst(output, name string) string {
	verdict := regexp.MustCompile(`(?m)^--- [A-Z]+: ` + regexp.QuoteMeta(name) + ` .*\n`).FindString(output)
	return verdict + strings.Replace(output, verdict, "", 1)
}
