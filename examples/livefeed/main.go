// Livefeed serves the time as server-sent events, to any number of clients on this machine.
// A client that reads too slowly holds up nobody, and is told how many events it has missed.
//
//	go run ./examples/livefeed -every 1ms -padding 10000
//	curl -sN http://127.0.0.1:8080 | grep '^id'                              # keeps up
//	curl -sN --limit-rate 2M http://127.0.0.1:8080 | grep -A1 '^event: missed' # does not
//
// The padding makes the events large, so that the kernel's buffers soon fill.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"time"
)

const (
	maxBacklog = 1 << 20
	maxPadding = 1 << 20
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	flags := flag.NewFlagSet("livefeed", flag.ContinueOnError)
	flags.SetOutput(stderr)
	port := flags.Int("port", 8080, "the port on 127.0.0.1; 0 picks a free one")
	interval := flags.Duration("every", 100*time.Millisecond, "the time between events; above zero")
	backlog := flags.Int("backlog", 256, fmt.Sprint("how far a client may fall behind before it misses events; 1 to ", maxBacklog))
	padding := flags.Int("padding", 0, fmt.Sprint("bytes to add to each event; up to ", maxPadding))
	flags.Usage = func() {
		fmt.Fprintln(stderr, "usage: livefeed [flags]\n\nLivefeed serves the time as server-sent events, until it is interrupted.")
		flags.PrintDefaults()
	}
	if err := flags.Parse(args); err == flag.ErrHelp {
		return 0
	} else if err != nil {
		return 2
	}
	if *interval <= 0 || *backlog < 1 || *backlog > maxBacklog || *padding < 0 || *padding > maxPadding || flags.NArg() > 0 {
		flags.Usage()
		return 2
	}

	listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", *port))
	if err == nil {
		fmt.Fprintf(stdout, "serving http://%v\n", listener.Addr())
		err = serveClock(ctx, listener, newFeed(*backlog), *interval, strings.Repeat(".", *padding))
	}
	if err != nil {
		fmt.Fprintln(stderr, "livefeed:", err)
		return 1
	}
	return 0
}

// grace is how long the clients get at the end, to read what is left.
const grace = time.Second

// serveClock publishes the time at each tick, until ctx ends.
func serveClock(ctx context.Context, listener net.Listener, f *feed, interval time.Duration, padding string) error {
	server := &http.Server{Handler: f, ReadHeaderTimeout: patience}
	defer server.Close()
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()

	for ticks := time.Tick(interval); ; {
		select {
		case now := <-ticks:
			f.publish(now.Format(time.RFC3339Nano) + padding)
		case err := <-failed:
			return err
		case <-ctx.Done():
			f.close()
			ending, cancel := context.WithTimeout(context.Background(), grace)
			defer cancel()
			if err := server.Shutdown(ending); !errors.Is(err, context.DeadlineExceeded) {
				return err
			}
			return nil
		}
	}
}
