// Modelcheck runs a package's ordinary tests, unchanged, under every schedule and memory order.
//
//	go get -tool github.com/fenceline-go/fenceline/cmd/modelcheck
//	go tool modelcheck [flags] [packages]
//
// It finds failed assertions, panics, data races, deadlocks and livelocks. The status is 0 if
// there is none, 1 if a test has failed or could not be checked, and 2 for bad usage or a
// build error. The manual is at
// https://github.com/fenceline-go/fenceline/blob/main/docs/modelcheck.md.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strconv"
	"syscall"
	"time"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/build"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/check"
)

const usage = `usage: go tool modelcheck [flags] [packages]

Modelcheck runs each test once for every way in which its goroutines can interleave.
The status is 1 if a test fails or cannot be checked, and 2 for bad usage or a build error.

`

func main() {
	build.ServeGoCommand()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	options, err := parse(args, stdout)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		fmt.Fprintf(stderr, "modelcheck: %v\nrun go tool modelcheck -h for the flags\n", err)
		return 2
	}
	passed, err := check.Packages(ctx, options, stdout, stderr)
	if err != nil {
		fmt.Fprintln(stderr, "modelcheck:", err)
		return 2
	} else if !passed {
		return 1
	}
	return 0
}

// parse takes flags before and after the packages, as go test does.
func parse(args []string, help io.Writer) (check.Options, error) {
	o := check.Options{Preemptions: -1}
	flags := flag.NewFlagSet("modelcheck", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&o.Filter.Run, "run", "", "run only the tests and subtests that match the `pattern`")
	flags.StringVar(&o.Filter.Skip, "skip", "", "skip the tests and subtests that match the `pattern`")
	flags.BoolVar(&o.Verbose, "v", false, "give the verdict of every test")
	flags.StringVar(&o.Tags, "tags", "", "a `list` of build tags, besides modelcheck")
	flags.DurationVar(&o.Budget, "budget", 10*time.Second, "the `time` for each test's search")
	flags.StringVar(&o.Replay, "replay", "", "run only the execution whose failure printed the `token`")
	flags.BoolVar(&o.Timers, "timers", false, "let a timer also fire while goroutines can still run")
	flags.Func("preemptions", "explore only the executions with at most `n` preemptions", func(text string) (err error) {
		if o.Preemptions, err = strconv.Atoi(text); err != nil || o.Preemptions < 0 {
			return errors.New("want a whole number, from 0 up")
		}
		return nil
	})
	for len(args) > 0 {
		if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
			io.WriteString(help, usage)
			flags.SetOutput(help)
			flags.PrintDefaults()
			return o, err
		} else if err != nil {
			return o, err
		}
		if args = flags.Args(); len(args) > 0 {
			o.Patterns, args = append(o.Patterns, args[0]), args[1:]
		}
	}
	if o.Budget <= 0 {
		return o, fmt.Errorf("-budget: %v is not a positive time", o.Budget)
	}
	_, err := o.Filter.Compile()
	return o, err
}
