// Routes swaps a routing table under its readers, with an rcu.Value.
//
//	go run ./examples/routes
//
// Two networks keep failing over from one link to the other, always together.
// The readers take no lock, and never find one network moved without the other.
package main

import (
	"flag"
	"fmt"
	"log"
	"net/netip"
	"os"
	"runtime"
	"sync"

	"github.com/fenceline-go/fenceline/core"
)

var office, lab = netip.MustParsePrefix("192.0.2.0/24"), netip.MustParsePrefix("198.51.100.0/24")

const usage = `usage: routes

Swaps a routing table under its readers, and checks that no reader sees half a change.`

func main() {
	flag.Usage = func() { fmt.Fprintln(os.Stderr, usage) }
	if flag.Parse(); flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}

	const failovers = 20_000
	reads, split := failOver(failovers)
	if split > 0 {
		log.Fatalf("%d of %d reads saw half a failover", split, reads)
	}
	fmt.Printf("%d reads during %d failovers, and none saw half of one\n", reads, failovers)
}

// failOver returns how often the table was read, and how often the two networks disagreed.
func failOver(times int) (reads, split int64) {
	t := newTable()
	var done core.Bool
	var readCount, splitCount core.Int64
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			for last := false; !last; runtime.Gosched() {
				last = done.Load()
				if r := t.snapshot(); r.lookup(office.Addr()) != r.lookup(lab.Addr()) {
					splitCount.Add(1)
				}
				readCount.Add(1)
			}
		})
	}
	for i := range times {
		link := []string{"fibre", "radio"}[i%2]
		t.announce(routes{office: link, lab: link})
		runtime.Gosched() // lets the readers in, even on one processor
	}
	done.Store(true)
	readers.Wait()
	return readCount.Load(), splitCount.Load()
}
