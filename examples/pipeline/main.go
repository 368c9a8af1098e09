// Pipeline streams every line of a directory tree through queues to several
// workers, and prints the totals that wc -lc gives for the same files.
//
//	go run ./examples/pipeline DIR
//
// It reads regular files, and follows no symbolic link except DIR itself. Like
// wc, it reports what it cannot read, counts the rest, and exits with status 1.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
)

const usage = `usage: pipeline DIR

Counts the lines and bytes of the files under DIR.`

func main() { os.Exit(run(os.Args[1:], os.Stdout, os.Stderr)) }

func run(args []string, stdout, stderr io.Writer) (status int) {
	flags := flag.NewFlagSet("pipeline", flag.ContinueOnError)
	flags.SetOutput(stderr)
	flags.Usage = func() { fmt.Fprintln(stderr, usage) }
	switch err := flags.Parse(args); {
	case err == flag.ErrHelp:
		return 0
	case err != nil:
		return 2
	case flags.NArg() != 1:
		flags.Usage()
		return 2
	}
	dir := flags.Arg(0)
	info, err := os.Stat(dir)
	if err == nil && !info.IsDir() {
		err = fmt.Errorf("%s is not a directory", dir)
	}
	if err != nil {
		fmt.Fprintln(stderr, "pipeline:", err)
		return 1
	}

	total, problems := count(context.Background(), dir, max(2, runtime.GOMAXPROCS(0)))
	for _, err := range problems {
		fmt.Fprintln(stderr, "pipeline:", err)
		status = 1
	}
	fmt.Fprintf(stdout, "lines: %d\nbytes: %d\n", total.lines, total.bytes)
	return status
}
