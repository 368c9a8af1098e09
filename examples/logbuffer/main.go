// Logbuffer copies lines from its input to its output, and never holds up the program
// that writes them. If the output falls behind, it drops the oldest lines and counts them.
//
//	seq 1000000 | go run ./examples/logbuffer -lines 100 | (sleep 3; tail -n 1)
//
// It keeps each buffered line whole in memory, however long it is.
package main

import (
	"bufio"
	"cmp"
	"flag"
	"fmt"
	"io"
	"os"
)

const maxLines = 1 << 24

func main() { os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) }

func run(args []string, stdin io.Reader, stdout, stderr io.Writer) (status int) {
	flags := flag.NewFlagSet("logbuffer", flag.ContinueOnError)
	flags.SetOutput(stderr)
	capacity := flags.Int("lines", 10000, "how many lines to hold")
	if err := flags.Parse(args); err == flag.ErrHelp {
		return 0
	} else if err != nil {
		return 2
	}
	if *capacity < 1 || *capacity > maxLines || flags.NArg() > 0 {
		fmt.Fprintf(stderr, "usage: logbuffer [-lines N], with N from 1 to %d\n", maxLines)
		return 2
	}

	b := newBuffer(*capacity)
	flushed := make(chan error)
	go func() { flushed <- b.flushTo(stdout) }()
	readErr := copyLines(b, stdin)
	b.close()
	err := cmp.Or(<-flushed, readErr)

	if dropped := b.dropped.Load(); dropped > 0 {
		fmt.Fprintln(stderr, "logbuffer: lines dropped:", dropped)
	}
	if err != nil {
		fmt.Fprintln(stderr, "logbuffer:", err)
		return 1
	}
	return 0
}

// copyLines makes one Write for each line of src.
func copyLines(dst io.Writer, src io.Reader) error {
	for r := bufio.NewReader(src); ; {
		line, readErr := r.ReadBytes('\n')
		if len(line) > 0 {
			if _, err := dst.Write(line); err != nil {
				return err
			}
		}
		if readErr == io.EOF {
			return nil
		} else if readErr != nil {
			return fmt.Errorf("reading: %w", readErr)
		}
	}
}
