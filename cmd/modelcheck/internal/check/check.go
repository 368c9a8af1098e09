// Package check builds the packages that the user names, has each test searched in a
// process of its own, and prints the verdicts in the form of go test.
package check

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/build"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/protocol"
)

// Options are the command's flags and arguments.
type Options struct {
	Patterns    []string
	Filter      protocol.Filter
	Verbose     bool
	Tags        string
	Budget      time.Duration
	Preemptions int // negative for no bound
	Replay      string
	Timers      bool
}

type checker struct {
	Options
	ctx            context.Context
	stdout, stderr io.Writer
	status         statusLine
	scratch        string
	tally          map[protocol.Outcome]int
}

// Packages reports whether no test has failed or been refused. An error means that not all could be run.
func Packages(ctx context.Context, o Options, stdout, stderr io.Writer) (passed bool, err error) {
	c := &checker{Options: o, ctx: ctx, stdout: stdout, stderr: stderr, status: newStatusLine(stderr), tally: map[protocol.Outcome]int{}}
	if c.scratch, err = os.MkdirTemp("", "modelcheck"); err != nil {
		return false, err
	}
	defer os.RemoveAll(c.scratch)
	packages, builder, err := c.load()
	if err != nil {
		return false, err
	}
	var unbuilt []string
	for _, p := range packages {
		switch err := c.checkPackage(builder, p); {
		case ctx.Err() != nil:
			return false, errors.New("interrupted")
		case errors.Is(err, errBuild):
			fmt.Fprintf(stdout, "FAIL\t%s [build failed]\n", p.Path)
			unbuilt = append(unbuilt, p.Path)
		case err != nil:
			return false, err
		}
	}
	c.printTally()
	if unbuilt != nil {
		return false, fmt.Errorf("could not build %s", strings.Join(unbuilt, ", "))
	}
	return c.faults() == 0, nil
}

func (c *checker) load() (packages []build.Package, builder *build.Builder, err error) {
	c.status.show("loading")
	defer c.status.clear()
	options, listed := build.Options{Tags: c.Tags}, make(chan error)
	go func() {
		var err error
		packages, err = build.List(c.Patterns, options)
		listed <- err
	}()
	builder, err = build.New(c.scratch, options)
	if err := <-listed; err != nil {
		return nil, nil, err
	}
	if c.Replay != "" && len(packages) > 1 {
		return nil, nil, errors.New("-replay needs one package")
	}
	return packages, builder, err
}

var errBuild = errors.New("build failed")

func (c *checker) faults() int { return c.tally[protocol.Failed] + c.tally[protocol.Refused] }

func (c *checker) checkPackage(builder *build.Builder, p build.Package) error {
	if !p.HasTests {
		fmt.Fprintf(c.stdout, "?   \t%s\t[no test files]\n", p.Path)
		return nil
	}
	b, err := c.build(builder, p)
	if err != nil {
		return err
	}
	start, faults := time.Now(), c.faults()
	tests, err := c.list(b)
	switch {
	case err != nil:
		c.tally[protocol.Failed]++
		fmt.Fprintln(c.stdout, err)
	case c.Replay != "" && p.Searches:
		return errors.New("these tests start their own searches: give the token to modelcheck.Replay, and not to -replay")
	case c.Replay != "" && len(tests) != 1:
		return fmt.Errorf("-replay needs -run to name one test, and it matches %d", len(tests))
	}
	for _, name := range tests {
		if c.ctx.Err() == nil {
			c.checkTest(b, name)
		}
	}
	verdict, note := "ok  ", ""
	if c.faults() > faults {
		verdict = "FAIL"
	} else if len(tests) == 0 {
		note = " [no tests to run]"
	}
	fmt.Fprintf(c.stdout, "%s\t%s\t%.3fs%s\n", verdict, p.Path, time.Since(start).Seconds(), note)
	return nil
}

func (c *checker) build(builder *build.Builder, p build.Package) (binary, error) {
	c.status.show("building " + p.Path)
	b := binary{Package: p, file: filepath.Join(c.scratch, "test.exe")}
	targets := []string{p.Path}
	if p.Path == "command-line-arguments" {
		targets = c.Patterns
	}
	output, err := builder.GoTest(p.Modules, append([]string{"-cover=false", "-c", "-o", b.file}, targets...)...).CombinedOutput()
	c.status.clear()
	if c.stderr.Write(output); err != nil {
		return b, errBuild
	}
	return b, nil
}

func (c *checker) printTally() {
	fmt.Fprintf(c.stdout, "modelcheck: %d complete, %d incomplete, %d refused, %d failed",
		c.tally[protocol.Complete], c.tally[protocol.Incomplete], c.tally[protocol.Refused], c.tally[protocol.Failed])
	if n := c.tally[protocol.Skipped]; n > 0 {
		fmt.Fprintf(c.stdout, ", %d skipped", n)
	}
	if n := c.tally[unsearched]; n > 0 {
		fmt.Fprintf(c.stdout, ", %d passed without a search", n)
	}
	fmt.Fprintln(c.stdout)
}
