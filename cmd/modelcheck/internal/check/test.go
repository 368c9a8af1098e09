package check

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/protocol"
)

// A result is the verdict on a test or a subtest.
type result struct {
	protocol.Verdict
	name     string
	output   string // of the failing execution
	elapsed  time.Duration
	subtests []result
}

func (c *checker) checkTest(b binary, name string) {
	if b.Searches {
		c.runAsWritten(b, name)
		return
	}
	if c.Verbose {
		fmt.Fprintf(c.stdout, "=== RUN   %s\n", name)
	}
	start := time.Now()
	request := protocol.Request{Budget: c.Budget, Preemptions: c.Preemptions, Timers: c.Timers, Replay: c.Replay, Filter: c.Filter.Within(name), MaySplit: c.Replay == ""}
	r := c.searchAndConfirm(b, name, request)
	if request.MaySplit = false; r.Split != nil {
		r = c.searchApart(b, r, request)
	}
	if r.elapsed = time.Since(start); c.ctx.Err() == nil {
		c.tally[r.Outcome]++
		c.print(r, "")
	}
}

// searchAndConfirm believes a failure only if it also happens in a new process, where no
// earlier run can have left anything behind.
func (c *checker) searchAndConfirm(b binary, name string, request protocol.Request) result {
	start := time.Now()
	v, output := c.search(b, name, request)
	if v.Timed && request.Replay == "" && !request.Late && c.needsExactSleeps(b, name, request, v.Token) {
		request.Late = true
		return c.searchAndConfirm(b, name, request)
	}
	if v.Outcome == protocol.Failed && v.Token != "" && request.Replay == "" {
		request.Replay, request.MaySplit = v.Token, false
		var again protocol.Verdict
		switch again, output = c.search(b, name, request); {
		case again.Outcome == protocol.Failed:
			v.Failure = again.Failure
		case again.Outcome == protocol.Refused && !strings.Contains(again.Failure, "replay token"):
			v = again
		default:
			seen, _, _ := strings.Cut(v.Failure, "\nstep ")
			v = refusal("an execution failed, but not when it ran alone in a new process. The test may depend on what its earlier runs leave " +
				"in the standard library or in files, or on addresses or hash seeds. The failure was:\n" + seen)
		}
	}
	r := result{Verdict: v, name: name, elapsed: time.Since(start)}
	if v.Outcome == protocol.Failed && v.Token != "" {
		r.output = output
		r.Coverage += "\nto run this execution alone: " + c.replayCommand(b, request.Filter, v.Token)
	}
	return r
}

// needsExactSleeps reports whether an execution fails only because a sleep has lasted exactly as
// long as was asked, which on a real clock it never does.
func (c *checker) needsExactSleeps(b binary, name string, request protocol.Request, token string) bool {
	request.Replay, request.Late, request.MaySplit = token, true, false
	v, _ := c.search(b, name, request)
	return v.Outcome != protocol.Failed
}

// searchApart gives each subtest a search of its own, since together their executions
// multiply. The whole test then gets the time that is left, and its verdict stands.
func (c *checker) searchApart(b binary, whole result, request protocol.Request) result {
	const shortest = 10 * time.Millisecond
	left := c.Budget - whole.elapsed
	var subtests []result
	for i, name := range whole.Split {
		alone := request
		alone.Filter, alone.Budget = c.Filter.Only(name), max(left*3/4/time.Duration(len(whole.Split)-i), shortest).Round(shortest)
		r := c.searchAndConfirm(b, name, alone)
		if r.Outcome == protocol.Failed && r.FirstRun || r.Outcome == protocol.Refused {
			r = result{name: name, Verdict: protocol.Verdict{Outcome: protocol.Incomplete, Coverage: "it does not run without the other subtests"}}
		}
		if subtests, left = append(subtests, r), left-r.elapsed; r.Outcome == protocol.Failed {
			return result{name: whole.name, Verdict: protocol.Verdict{Outcome: protocol.Failed}, subtests: subtests}
		} else if left <= 0 {
			break
		}
	}
	request.Budget = max(left, c.Budget/10, shortest).Round(shortest)
	whole = c.searchAndConfirm(b, whole.name, request)
	if whole.Outcome == protocol.Incomplete {
		whole.subtests, whole.Coverage = subtests, whole.Coverage+"\nits subtests were also searched one at a time"
	}
	return whole
}

func (c *checker) print(r result, indent string) {
	word := "PASS"
	switch r.Outcome {
	case protocol.Failed, protocol.Refused:
		word = "FAIL"
	case protocol.Skipped:
		word = "SKIP"
	}
	if !c.Verbose && (r.Outcome == protocol.Complete || r.Outcome == protocol.Skipped) {
		return
	}
	fmt.Fprintf(c.stdout, "%s--- %s: %s (%.2fs)\n", indent, word, r.name, r.elapsed.Seconds())
	for _, text := range []string{r.output, r.Failure, r.Coverage} {
		for line := range strings.Lines(text) {
			fmt.Fprintf(c.stdout, "%s    %s\n", indent, strings.TrimRight(line, " \n"))
		}
	}
	for _, subtest := range r.subtests {
		c.print(subtest, indent+"    ")
	}
}

func (c *checker) replayCommand(b binary, filter protocol.Filter, token string) string {
	words := []string{"go tool modelcheck -run", quote(filter.Run)}
	if filter.Skip != "" {
		words = append(words, "-skip", quote(filter.Skip))
	}
	if c.Tags != "" {
		words = append(words, "-tags", quote(c.Tags))
	}
	if c.Preemptions >= 0 {
		words = append(words, fmt.Sprint("-preemptions ", c.Preemptions))
	}
	if c.Timers {
		words = append(words, "-timers")
	}
	target := b.Path
	if here, _ := os.Getwd(); b.Path == "command-line-arguments" {
		target = strings.Join(c.Patterns, " ")
	} else if relative, err := filepath.Rel(here, b.Dir); err == nil && filepath.IsLocal(relative) {
		target = strings.TrimSuffix("./"+filepath.ToSlash(relative), "/.")
	}
	return strings.Join(append(words, "-replay", quote(token), target), " ")
}

var plainWord = regexp.MustCompile(`^[\w.,+/:-]+$`)

// quote protects a word from a POSIX shell.
func quote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
