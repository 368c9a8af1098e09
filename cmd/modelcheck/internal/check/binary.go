package check

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/build"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/protocol"
)

// A binary is a package's tests, built.
type binary struct {
	build.Package
	file string
}

// run returns the end of what the binary has printed.
func (b binary) run(ctx context.Context, r protocol.Request, args ...string) (string, error) {
	var output tail
	cmd := exec.CommandContext(ctx, b.file, append(args, "-test.paniconexit0", fmt.Sprint("-test.timeout=", r.Budget+10*time.Minute))...)
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = b.Dir, &output, &output, time.Second
	cmd.Env = append(cmd.Environ(), r.Environ())
	err := cmd.Run()
	return string(output), err
}

// A tail keeps the last of what it is given, since a test prints in each of its runs.
type tail []byte

func (t *tail) Write(text []byte) (int, error) {
	const kept = 1 << 20
	if *t = append(*t, text...); len(*t) > 2*kept {
		*t = append((*t)[:0], (*t)[len(*t)-kept:]...)
	}
	return len(text), nil
}

// list returns the top-level tests that are to run.
func (c *checker) list(b binary) (tests []string, err error) {
	output, err := b.run(c.ctx, protocol.Request{AsWritten: true}, "-test.list=^Test")
	admitted, _ := c.Filter.Compile()
	listed := false
	for line := range strings.Lines(output) {
		if name := strings.TrimSpace(line); strings.HasPrefix(name, "Test") && !strings.ContainsAny(name, " \t:") {
			if listed = true; admitted(name) {
				tests = append(tests, name)
			}
		}
	}
	if err != nil && !listed { // once it has listed them, TestMain may only miss what they would have done
		return nil, fmt.Errorf("%sthe tests could not start: %w", output, err)
	}
	return tests, nil
}

// search has one top-level test searched, and also returns what it has printed.
func (c *checker) search(b binary, name string, r protocol.Request) (protocol.Verdict, string) {
	r.VerdictFile = filepath.Join(c.scratch, "verdict")
	os.Remove(r.VerdictFile)
	if c.status.terminal != nil {
		r.ProgressFile = filepath.Join(c.scratch, "progress")
		defer c.status.follow(name, r.ProgressFile)()
	}
	top, _, _ := strings.Cut(name, "/")
	output, exit := b.run(c.ctx, r, "-test.run="+r.Filter.Only(top).Run)
	v, err := protocol.Read(r.VerdictFile)
	switch {
	case err == nil:
		return v, strings.TrimSuffix(output, "PASS\n")
	case exit == nil:
		return refusal("the test binary did not run it as a search. Does TestMain call m.Run?"), output
	}
	return protocol.Verdict{Outcome: protocol.Failed, Failure: fmt.Sprintf("the test's process ended in the search: %v\n%s", exit, excerpt(output))}, ""
}

const refusedWords = "cannot check this test"

func refusal(why string) protocol.Verdict {
	return protocol.Verdict{Outcome: protocol.Refused, Failure: refusedWords + ": " + why}
}

// excerpt returns the part of a dead process's output that is most likely to say why.
func excerpt(output string) string {
	const most = 30
	lines := strings.Split(strings.TrimSpace(output), "\n")
	first := max(len(lines)-most, 0)
	for i, line := range lines {
		if strings.HasPrefix(line, "fatal error: ") || strings.HasPrefix(line, "panic: ") {
			first = i
			break
		}
	}
	return strings.Join(lines[first:min(first+most, len(lines))], "\n")
}
