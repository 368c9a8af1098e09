// Refresh measures what the documentation shows, and rewrites the figures in place.
// Run it from the module's root, on an idle amd64 machine:
//
//	go run ./bench/internal/refresh
//
// In the README and the pages under docs, it rewrites what lies between
// "<!-- figures: tuned -->" and "<!-- end -->". There, a table's column "Row" names a
// row of the benchmark, and the columns after it are filled in according to their
// headings. A line that starts with "Measured on" gets the machine. It redraws the plot,
// and says where the list of losses no longer fits the figures.
//
// Then it runs the litmus tests that "<!-- figures: litmus -->" names, and lastly itself
// with -tags purego, which rewrites "<!-- figures: portable -->" and nothing else.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/catalog"
	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/bench/internal/report"
)

const (
	pagePath, plotPath = "docs/benchmarks.md", "docs/headline.svg"

	// passes multiplies the rounds of a usual run, so that every row meets
	// the machine's fast and slow periods in about the same proportions.
	passes = 5
)

func main() {
	log.SetFlags(0)
	log.SetPrefix("refresh: ")
	if len(os.Args) > 1 {
		log.Fatal("takes no arguments; see go doc ./bench/internal/refresh")
	}
	if err := refresh(); err != nil {
		log.Fatal(err)
	}
}

func refresh() error {
	if _, err := os.Stat(pagePath); err != nil {
		return fmt.Errorf("run this from the module's root: %w", err)
	}
	paths, _ := filepath.Glob("docs/*.md") // the pattern is valid
	paths = append(paths, "README.md")
	r := report.Report{Machine: report.ThisMachine()}
	backend, _, _ := strings.Cut(r.Machine.Backend, " ")

	all := page{backend: backend}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		all.text += string(text)
	}
	workloads, err := all.workloads(catalog.All(catalog.Cores()))
	if err != nil {
		return err
	}
	if r.Rows, err = run(workloads); err != nil {
		return err
	}
	for _, path := range paths {
		err = errors.Join(err, rewrite(path, backend, r))
	}
	if err != nil || backend != "tuned" {
		return err
	}
	var plot bytes.Buffer
	if err := r.WriteSVG(&plot); err != nil {
		return err
	}
	if err := os.WriteFile(plotPath, plot.Bytes(), 0o666); err != nil {
		return err
	}
	if err := refreshLitmus(r.Machine); err != nil {
		return err
	}
	return goRun(os.Stdout, "-tags", "purego", "./bench/internal/refresh")
}

func goRun(stdout io.Writer, args ...string) error {
	command := exec.Command("go", append([]string{"run"}, args...)...)
	command.Stdout, command.Stderr = stdout, os.Stderr
	if err := command.Run(); err != nil {
		return fmt.Errorf("%v: %w", command, err)
	}
	return nil
}

func run(workloads []measure.Workload) ([]measure.Row, error) {
	progress := report.Progress{W: os.Stderr}
	defer progress.Clear()
	return measure.Runner{
		Duration: passes * measure.UsualDuration, Rounds: passes * measure.Rounds,
		Patience: time.Minute, Progress: progress.Show,
	}.Run(context.Background(), workloads)
}

// rewrite reads the page afresh, to keep any edits made during the run.
func rewrite(path, backend string, r report.Report) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	p := page{string(old), backend}
	if p.text = p.with(r); p.text == string(old) {
		return nil
	}
	if path == pagePath && backend == "tuned" {
		for _, misfit := range p.misfits() {
			log.Printf("%s: %s", path, misfit)
		}
	}
	return os.WriteFile(path, []byte(p.text), 0o666)
}
