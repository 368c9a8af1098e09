// Litmus prints every outcome that the RC11 memory model allows for a litmus test: a
// tiny C program of a few threads, followed by a question about its final state. It
// reads and writes the formats of herd7, the usual tool for such tests. RC11 is the
// model of C++ without load buffering, and a warning lists outcomes that this adds.
//
// Usage:
//
//	litmus [-hardware] FILE...
//
// With -hardware it also runs each test on this machine, using package core, and fails
// if it sees an outcome that the model forbids. The manual is
// https://github.com/fenceline-go/fenceline/blob/main/docs/litmus.md.
package main

import (
	"bufio"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"time"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/hardware"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/model"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
)

const (
	exitOK        = 0
	exitForbidden = 1 // it outranks exitBadInput
	exitBadInput  = 2
)

const usage = `usage: litmus [-hardware] FILE...

Prints the outcomes that the RC11 memory model allows each C litmus test.
C++ also allows load buffering; a warning lists outcomes that it adds.

`

func main() {
	c := command{
		stdout:     os.Stdout,
		stderr:     os.Stderr,
		machine:    hardware.Config{Operations: hardware.Core, Runs: 1_000_000, Time: 3 * time.Second},
		searchTime: 5 * time.Second,
	}
	os.Exit(c.run(os.Args[1:]))
}

type command struct {
	stdout, stderr io.Writer
	machine        hardware.Config
	searchTime     time.Duration // for tests whose runs are few but long
}

func (c command) run(args []string) (status int) {
	flags := flag.NewFlagSet("litmus", flag.ContinueOnError)
	flags.SetOutput(c.stderr)
	onHardware := flags.Bool("hardware", false, "also run each test on this machine, and fail on an outcome that the model forbids")
	flags.Usage = func() {
		fmt.Fprint(c.stderr, usage)
		flags.PrintDefaults()
	}
	paths, err := parseInterleaved(flags, args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		return exitOK
	case err != nil:
		return exitBadInput
	case len(paths) == 0:
		flags.Usage()
		return exitBadInput
	}
	for _, path := range paths {
		err := c.check(path, *onHardware)
		if err == nil {
			continue
		}
		c.complain(path, err)
		if errors.Is(err, errForbidden) {
			status = exitForbidden
		} else if status == exitOK {
			status = exitBadInput
		}
	}
	return status
}

// parseInterleaved returns the arguments that are not flags, which may stand anywhere before a "--".
func parseInterleaved(flags *flag.FlagSet, args []string) (paths []string, err error) {
	var literal []string
	if i := slices.Index(args, "--"); i >= 0 {
		args, literal = args[:i], args[i+1:]
	}
	for {
		if err := flags.Parse(args); err != nil || flags.NArg() == 0 {
			return append(paths, literal...), err
		}
		paths, args = append(paths, flags.Arg(0)), flags.Args()[1:]
	}
}

func (c command) check(path string, onHardware bool) error {
	test, err := load(path)
	if err != nil {
		return err
	}
	for _, warning := range test.Warnings {
		fmt.Fprintf(c.stderr, "%s:%d: warning: %s\n", path, warning.Line, warning.Cause)
	}
	ctx, cancel := c.startSearch()
	defer cancel()
	allowed, err := model.Explore(ctx, test)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(c.stdout)
	printAllowed(out, test, allowed)
	if err := out.Flush(); err != nil {
		return err
	}
	c.warnOfLoadBuffering(path, test, allowed)
	if !onHardware {
		return nil
	}
	seen := hardware.Run(test, c.machine)
	ctx, cancel = c.startSearch()
	defer cancel()
	marks, verdict := judge(ctx, test, allowed, seen)
	printHistogram(out, test, seen, marks)
	return errors.Join(verdict, out.Flush())
}

// warnOfLoadBuffering keeps a reader from taking RC11's "Never" for C++'s.
func (c command) warnOfLoadBuffering(path string, test *syntax.Test, allowed model.Result) {
	if !allowed.MayBuffer || allowed.Racy {
		return
	}
	const warning = "%s: warning: load buffering, which C++ allows and RC11 does not, "
	ctx, cancel := c.startSearch()
	defer cancel()
	buffered, err := model.WithLoadBuffering(ctx, test)
	if err != nil {
		fmt.Fprintf(c.stderr, warning+"may add states: %v\n", path, err)
	} else if added := without(buffered, allowed.States); len(added) > 0 {
		fmt.Fprintf(c.stderr, warning+"adds:\n", path)
		printAdded(c.stderr, added)
	}
}

func (c command) startSearch() (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(context.Background(), c.searchTime, fmt.Errorf("it reached its limit of %v", c.searchTime))
}

func load(path string) (*syntax.Test, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return syntax.Parse(file)
}

func (c command) complain(path string, err error) {
	if located, ok := errors.AsType[*syntax.Error](err); ok {
		fmt.Fprintf(c.stderr, "%s:%d: %s\n", path, located.Line, located.Cause)
		return
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == path {
		err = failed.Err
	}
	fmt.Fprintf(c.stderr, "%s: %v\n", path, err)
}
