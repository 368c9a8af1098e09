// Buffers reuses pooled buffers safely under their readers, with hazard pointers.
//
//	go run ./examples/buffers
//
// A pool spares the collector, but gives up its protection: a buffer can be
// handed out again while someone still reads it. Here a buffer returns to the
// pool only when no reader has it, and a stalled reader holds back just one.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"runtime"
	"sync"

	"github.com/fenceline-go/fenceline/core"
)

const usage = `usage: buffers

Reuses pooled buffers under their readers, and checks that no reader sees one change.`

func main() {
	flag.Usage = func() { fmt.Fprintln(os.Stderr, usage) }
	if flag.Parse(); flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}

	const frames = 20_000
	f := newFeed()
	views, torn := broadcast(f, frames)
	if torn > 0 {
		log.Fatalf("%d of %d views saw a frame being overwritten", torn, views)
	}
	fmt.Printf("%d frames in %d buffers; %d views, none overwritten\n", frames, f.allocated.Load(), views)
}

// broadcast publishes frames of one shade each, and counts the views that saw two shades.
func broadcast(f *feed, frames int) (views, torn int64) {
	var done core.Bool
	var viewCount, tornCount core.Int64
	look := func(picture *frame) {
		shade := picture[0]
		runtime.Gosched() // a slow viewer
		if bytes.Count(picture[:], []byte{shade}) != len(picture) {
			tornCount.Add(1)
		}
		viewCount.Add(1)
	}
	var viewers sync.WaitGroup
	for range 4 {
		viewers.Go(func() {
			for last := false; !last; {
				last = done.Load()
				f.view(look)
			}
		})
	}
	for i := range frames {
		f.publish(fill(byte(i)))
	}
	done.Store(true)
	viewers.Wait()
	return viewCount.Load(), tornCount.Load()
}

func fill(shade byte) func(*frame) {
	return func(picture *frame) {
		picture[0] = shade
		for n := 1; n < len(picture); n *= 2 {
			copy(picture[n:], picture[:n])
		}
	}
}
