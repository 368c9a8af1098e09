// Fanin gathers events from three queues in one select loop, beside a ticker and a
// shutdown. It prints its tally at each tick, until it is interrupted or its time is up.
//
//	go run ./examples/fanin -for 2s -every 500ms
//
// The last line shows that the shutdown lost no event that a queue had accepted.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"time"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	flags := flag.NewFlagSet("fanin", flag.ContinueOnError)
	flags.SetOutput(stderr)
	duration := flags.Duration("for", 2*time.Second, "how long to run")
	interval := flags.Duration("every", 500*time.Millisecond, "the time between reports")
	if err := flags.Parse(args); err == flag.ErrHelp {
		return 0
	} else if err != nil {
		return 2
	}
	if *duration <= 0 || *interval <= 0 || flags.NArg() > 0 {
		fmt.Fprintln(stderr, "usage: fanin [-for DURATION] [-every DURATION], with both above zero")
		return 2
	}
	ctx, cancel := context.WithTimeout(ctx, *duration)
	defer cancel()

	s := newStreams()
	sent := s.produce(ctx)
	received := s.gather(ctx, *interval, func(t tally) { fmt.Fprintln(stdout, "so far:", t) })
	fmt.Fprintf(stdout, "sent: %v\nreceived: %v\n", <-sent, received)
	return 0
}
