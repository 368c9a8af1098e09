package main

import (
	"fmt"
	"net/http"
	"time"

	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// A feed is an http.Handler that streams each event to every client. An event is encoded
// once, and stored once.
type feed struct {
	events    *broadcast.Queue[[]byte]
	published int // the publisher's own
}

func newFeed(backlog int) *feed { return &feed{events: broadcast.New[[]byte](backlog)} }

// publish sends one line of text. It never waits, because every subscriber is lossy.
func (f *feed) publish(line string) {
	f.published++
	f.events.TryEnqueue(fmt.Appendf(nil, "id: %d\ndata: %s\n\n", f.published, line))
}

// close ends each client's stream, after the events that it has yet to read.
func (f *feed) close() { f.events.Close() }

// patience is how long a client may read nothing before it is cut off.
const patience = time.Minute

func (f *feed) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	sub := f.events.SubscribeLossy() // before the headers, so a client that has them is subscribed
	defer sub.Close()
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("Cache-Control", "no-cache")

	var (
		response = http.NewResponseController(w)
		batch    [32][]byte // one flush serves them all
		reported uint64
	)
	for response.Flush() == nil && r.Method != http.MethodHead { // a write that failed shows here too
		n, err := sub.DequeueBatch(r.Context(), batch[:])
		if response.SetWriteDeadline(time.Now().Add(patience)) != nil || err != nil {
			return // the client has gone, or the feed is over
		}
		if missed := sub.Missed(); missed > reported { // the gap is just before the batch
			fmt.Fprintf(w, "event: missed\ndata: %d\n\n", missed-reported)
			reported = missed
		}
		for _, event := range batch[:n] {
			w.Write(event)
		}
	}
}
