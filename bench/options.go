package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/bench/internal/report"
)

const maxDuration = time.Hour

// options is a command line that has been checked.
type options struct {
	commandLine string
	selected    []measure.Workload
	list        bool
	duration    time.Duration
	outputs     []output
	cpuProfile  string
}

// parseOptions returns flag.ErrHelp after writing the usage to help.
func parseOptions(args []string, workloads []measure.Workload, help io.Writer) (options, error) {
	opts := options{commandLine: commandLine(args), duration: measure.UsualDuration, outputs: slices.Clone(formats)}
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	full := flags.Bool("full", false, "choose from the full matrix, not only the default rows")
	filter := flags.String("filter", "", "run only the workloads whose names match this `regexp`")
	flags.BoolVar(&opts.list, "list", false, "print the names of the chosen rows, and measure nothing")
	// DurationVar would answer a missing unit with a bare "parse error".
	usage := fmt.Sprintf("measure each contender in each row for this `duration` (default %v)", opts.duration)
	flags.Func("duration", usage, func(s string) (err error) {
		opts.duration, err = time.ParseDuration(s)
		return err
	})
	flags.StringVar(&opts.cpuProfile, "cpuprofile", "", "write a CPU profile, tagged by workload and impl, to this `file`")
	for i, out := range opts.outputs {
		flags.StringVar(&opts.outputs[i].path, out.flag, "", "write "+out.contents+" to this `file`")
	}

	err := flags.Parse(args)
	switch {
	case errors.Is(err, flag.ErrHelp):
		fmt.Fprintln(help, "Bench measures fenceline beside its Go peers. The page docs/benchmarks.md gives the method.\n\nFlags:")
		flags.SetOutput(help)
		flags.PrintDefaults()
		return opts, err
	case err != nil:
		return opts, err
	case flags.NArg() > 0:
		return opts, fmt.Errorf("unexpected argument %q: use -filter to choose workloads", flags.Arg(0))
	case opts.duration <= 0 || opts.duration > maxDuration:
		return opts, fmt.Errorf("-duration %v: must be above zero and at most %v", opts.duration, maxDuration)
	}
	opts.outputs = slices.DeleteFunc(opts.outputs, func(out output) bool { return out.path == "" })
	if opts.selected, err = choose(workloads, *full, *filter); err != nil {
		return opts, err
	}
	return opts, opts.checkOutputs()
}

// choose returns the workloads that match filter. Unless full is set it keeps to
// the default run, provided that some of that run matches.
func choose(workloads []measure.Workload, full bool, filter string) ([]measure.Workload, error) {
	pattern, err := regexp.Compile(filter)
	if err != nil {
		return nil, fmt.Errorf("-filter: %w", err)
	}
	var matches, defaults []measure.Workload
	for _, w := range workloads {
		if w.Matches(pattern) {
			matches = append(matches, w)
			if w.Default {
				defaults = append(defaults, w)
			}
		}
	}
	switch {
	case len(matches) == 0:
		return nil, fmt.Errorf("-filter %q matches no workload; -full -list prints their names", filter)
	case full || len(defaults) == 0:
		return matches, nil
	}
	return defaults, nil
}

// checkOutputs finds the mistakes that would otherwise show only after the run.
func (opts options) checkOutputs() error {
	writers := map[string]string{}
	if opts.cpuProfile != "" {
		writers[filepath.Clean(opts.cpuProfile)] = "cpuprofile"
	}
	if opts.list && len(writers)+len(opts.outputs) > 0 {
		return errors.New("-list measures nothing, so there is nothing to write to a file")
	}
	hasPeer := func(w measure.Workload) bool { return len(w.Contenders) > 1 }
	for _, out := range opts.outputs {
		path := filepath.Clean(out.path)
		if other, taken := writers[path]; taken {
			return fmt.Errorf("-%s and -%s both name the file %s", other, out.flag, out.path)
		}
		writers[path] = out.flag
		if out.flag == "svg" && !slices.ContainsFunc(opts.selected, hasPeer) {
			return fmt.Errorf("-svg: %w", report.ErrNoPeers)
		}
	}
	return nil
}

var plainWord = regexp.MustCompile(`^[\w./=:,+-]+$`)

// commandLine returns the command that repeats this run in a POSIX shell.
func commandLine(args []string) string {
	line := "go run ./bench"
	for _, arg := range args {
		if !plainWord.MatchString(arg) {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		line += " " + arg
	}
	return line
}
