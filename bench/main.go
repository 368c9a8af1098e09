package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path"
	"runtime/pprof"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/catalog"
	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/bench/internal/report"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second interrupt kills the process
	c := command{workloads: catalog.All(catalog.Cores()), patience: time.Minute, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(c.main(ctx, os.Args[1:]))
}

// A command is the program and its surroundings.
type command struct {
	workloads      []measure.Workload
	patience       time.Duration
	stdout, stderr io.Writer
}

// main returns the exit status.
func (c command) main(ctx context.Context, args []string) int {
	opts, err := parseOptions(args, c.workloads, c.stdout)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	}
	if err != nil {
		fmt.Fprintf(c.stderr, "bench: %v\nRun with -h for the flags.\n", err)
		return 2
	}
	if err := c.run(ctx, opts); err != nil {
		fmt.Fprintln(c.stderr, "bench:", err)
		return 1
	}
	return 0
}

func (c command) run(ctx context.Context, opts options) error {
	if opts.list {
		return c.list(opts.selected)
	}
	for _, out := range opts.outputs {
		if err := checkWritable(out.path); err != nil {
			return fmt.Errorf("-%s: %w", out.flag, err)
		}
	}
	stopProfile, err := startProfile(opts.cpuProfile)
	if err != nil {
		return fmt.Errorf("-cpuprofile: %w", err)
	}
	rows, err := c.measure(ctx, opts)
	err = errors.Join(err, stopProfile())
	if len(rows) == 0 {
		return err
	}
	r := report.Report{Command: opts.commandLine, Machine: report.ThisMachine(), Duration: opts.duration.String(), Rows: rows}
	err = errors.Join(err, r.WriteText(c.stdout, report.IsTerminal(c.stdout) && os.Getenv("NO_COLOR") == ""))
	for _, out := range opts.outputs {
		err = errors.Join(err, out.save(r))
	}
	return err
}

// list prints the name of each row, and its contenders.
func (c command) list(workloads []measure.Workload) error {
	table := tabwriter.NewWriter(c.stdout, 0, 0, 2, ' ', 0)
	for _, w := range workloads {
		var contenders []string
		for _, contender := range w.Contenders {
			contenders = append(contenders, contender.Name)
		}
		for _, metric := range w.Metrics {
			fmt.Fprintf(table, "%s\t%s\n", path.Join(w.Name, metric.Name), strings.Join(contenders, ", "))
		}
	}
	return table.Flush()
}

// measure runs the selected workloads. It returns no rows after a wrong result,
// and the finished rounds after an interrupt.
func (c command) measure(ctx context.Context, opts options) ([]measure.Row, error) {
	progress := report.Progress{W: c.stderr}
	defer progress.Clear()
	runner := measure.Runner{Duration: opts.duration, Patience: c.patience, Progress: progress.Show}
	rows, err := runner.Run(ctx, opts.selected)
	switch {
	case errors.Is(err, context.Canceled):
		return rows, errors.New("interrupted; any figures are from the rounds that were finished")
	case err != nil:
		return nil, err
	}
	return rows, nil
}

func startProfile(file string) (stop func() error, err error) {
	if file == "" {
		return func() error { return nil }, nil
	}
	f, err := os.Create(file)
	if err != nil {
		return nil, err
	}
	if err := pprof.StartCPUProfile(f); err != nil {
		return nil, errors.Join(err, f.Close())
	}
	return func() error {
		pprof.StopCPUProfile()
		return f.Close()
	}, nil
}
