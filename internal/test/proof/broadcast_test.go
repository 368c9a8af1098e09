//go:build modelcheck && !purego && !race

package proof

import (
	"fmt"
	"strings"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/test/broadcasttest"
	"github.com/fenceline-go/fenceline/modelcheck"
)

func init() { prove(broadcastSubject) }

// In these scripts a call that ends in a digit is for that subscriber, and any other
// subscriber's call is for number 0. Leave is a subscriber's Close.
var broadcastSubject = subject{
	name:    "broadcast",
	sources: []string{"queue/broadcast/*.go", "queue/internal/blocking/audience.go"},
	scenarios: []*scenario{
		// Streams.
		onBroadcast(1, "Subscribe; TryEnqueue TryEnqueue | TryDequeue TryDequeue"),
		onBroadcast(2, "SubscribeLossy; TryEnqueue | TryEnqueue | TryDequeue"),
		onBroadcast(2, "Subscribe Subscribe1; TryEnqueue | TryDequeue | TryDequeue1"),
		onBroadcast(1, "Subscribe Subscribe1 TryEnqueue; TryEnqueue | TryDequeue | TryDequeue1"),
		onBroadcast(4, "Subscribe Subscribe1 TryEnqueueBatch TryEnqueueBatch TryDequeue1; TryEnqueue TryEnqueue | TryDequeue"), // no check-in is due
		onBroadcast(2, "Subscribe TryEnqueue; TryEnqueueBatch | TryDequeueBatch"),
		onBroadcast(2, "Subscribe TryEnqueueBatch; TryEnqueueBatch | TryDequeue"), // there is room for half the batch
		onBroadcast(3, "Subscribe; TryEnqueueBatch | TryEnqueueBatch"),
		onBroadcast(1, "SubscribeLossy; TryEnqueue | TryEnqueue"), // one slot, two laps
		onBroadcast(1, "SubscribeLossy; TryEnqueueBatch | TryEnqueue").within(2),
		onBroadcast(1, "Subscribe TryEnqueue; TryDequeue | TryEnqueue | TryEnqueue"),

		// Being overtaken.
		onBroadcast(1, "SubscribeLossy TryEnqueue; TryEnqueue | TryDequeue TryDequeue"),
		onBroadcast(1, "SubscribeLossy TryEnqueueBatch; TryEnqueue TryEnqueue | TryDequeue"),
		onBroadcast(2, "SubscribeLossy TryEnqueueBatch; TryEnqueueBatch | TryDequeueBatch"),
		onBroadcast(2, "SubscribeLossy TryEnqueueBatch TryEnqueue; TryEnqueue TryEnqueue | TryDequeueBatch"),
		onBroadcast(1, "SubscribeLossy; TryEnqueueBatch | TryDequeue | Len"),

		// Coming and going.
		onBroadcast(1, "TryEnqueue TryEnqueue | Subscribe TryDequeue"),
		onBroadcast(2, "TryEnqueue; TryEnqueueBatch TryEnqueue | Subscribe"),
		onBroadcast(1, "TryEnqueue TryEnqueue | SubscribeLossy TryDequeue"),
		onBroadcast(1, "TryEnqueue Close | Subscribe Drained TryDequeue Drained"),
		onBroadcast(1, "Subscribe TryEnqueue; TryDequeue | Leave TryEnqueue"),
		onBroadcast(1, "Subscribe TryEnqueue; TryDequeueBatch | Leave | TryEnqueue"),
		onBroadcast(1, "SubscribeLossy TryEnqueueBatch; TryDequeue Drained | Leave"),
		onBroadcast(1, "Subscribe Subscribe1 Subscribe2 TryEnqueue Leave2; Leave | Leave Leave1 TryEnqueue"),
		onBroadcast(1, "Subscribe TryEnqueue Subscribe1; Leave Drained1 | Close Drained"), // each must not miss the other
		onBroadcast(1, "Subscribe; TryEnqueue | Close TryDequeue"),
		onBroadcast(1, "NoteAndClose | Closed"),

		// Parked subscribers.
		onBroadcast(1, "Subscribe; Enqueue Enqueue | Dequeue Dequeue").within(1),
		onBroadcast(2, "Subscribe SubscribeLossy1; TryEnqueue | Dequeue | DequeueBatch1").within(1),
		onBroadcast(2, "Subscribe; TryEnqueueBatch | DequeueBatch"),
		onBroadcast(1, "SubscribeLossy; TryEnqueueBatch | Dequeue").within(2),
		onBroadcast(1, "Subscribe; TryEnqueue Close | All"),
		onBroadcast(1, "Subscribe Subscribe1; Close | Dequeue | DequeueBatch1"),
		onBroadcast(1, "Subscribe; Leave | Dequeue"),
		onBroadcast(1, "SubscribeLossy; Leave | DequeueBatch | TryEnqueue"),
		onBroadcast(1, "Subscribe; TryEnqueue | DequeueBatch | Cancel"),
		onBroadcast(2, "SubscribeLossy; TryEnqueue TryEnqueue | Dequeue DequeueForever | Cancel").within(1), // woken and cancelled, then parked again

		// Parked producers.
		onBroadcast(1, "Subscribe TryEnqueue; Enqueue | TryDequeue"),
		onBroadcast(4, "Subscribe TryEnqueueBatch TryEnqueueBatch; Enqueue | TryDequeue"), // no check-in takes the lock
		onBroadcast(1, "Subscribe; EnqueueBatch | DequeueBatch").within(1),
		onBroadcast(2, "Subscribe TryEnqueueBatch; Enqueue | TryDequeueBatch | TryEnqueue").within(1),
		onBroadcast(1, "Subscribe Subscribe1 TryEnqueue TryDequeue1; Enqueue | TryDequeue | Dequeue1").within(1), // whoever serves the producer wakes the other
		onBroadcast(1, "Subscribe; TryEnqueue | Enqueue | Dequeue").within(1),                                    // the room is made on behalf of a parked subscriber
		onBroadcast(1, "Subscribe TryEnqueue; Enqueue | Leave"),
		onBroadcast(1, "Subscribe; TryEnqueue | Enqueue | Leave").within(1), // the slot is still being filled when the producer is served
		onBroadcast(1, "Subscribe TryEnqueue; Enqueue | Close"),
		onBroadcast(1, "Subscribe TryEnqueue; Enqueue | TryDequeue | Cancel"),

		// Selects.
		onBroadcast(1, "Subscribe; TryEnqueue | NotEmpty NotEmpty"),
		onBroadcast(1, "Subscribe SubscribeLossy1; TryEnqueue | NotEmpty | NotEmpty1"),
		onBroadcast(1, "Subscribe; TryEnqueue | NotEmpty Dequeue"),
		onBroadcast(1, "Subscribe Subscribe1 NotEmpty1; Leave | NotEmpty"),
		onBroadcast(1, "Subscribe; Close | NotEmpty"),
	},
	lockFree: []*scenario{
		onBroadcast(1, "SubscribeLossy Subscribe1 TryEnqueue; TryDequeue TryDequeueBatch | TryDequeue1 TryEnqueue Close"),
	},
	blocking: []*scenario{
		onBroadcast(2, "SubscribeLossy; TryEnqueue | TryDequeue"),
		onBroadcast(1, "Subscribe TryEnqueue; TryDequeue | TryEnqueue"),
	},
	generated: scriptsOnSized(func(capacity int, script string) *scenario {
		return onBroadcast(capacity, "Subscribe SubscribeLossy1 "+script)
	}, "TryEnqueue TryEnqueueBatch TryDequeue",
		"TryEnqueue TryEnqueue TryEnqueueBatch Leave Leave1 Close Len",
		"TryEnqueue TryEnqueueBatch TryDequeue TryDequeueBatch Drained Subscribe2 SubscribeLossy2",
		"TryEnqueue TryDequeue1 TryDequeue1 TryDequeueBatch1 Drained1"),
}

func onBroadcast(capacity int, script string) *scenario {
	return newScenario(fmt.Sprint("capacity ", capacity), func() object {
		o := &broadcastObject{Subject: broadcasttest.New(capacity)}
		o.model = broadcasttest.Model(capacity)
		if strings.Contains(script, "Cancel") {
			o.Context, o.cancel = modelcheck.WithCancel()
		}
		return o
	}, script)
}

type broadcastObject struct {
	history[broadcasttest.State, broadcasttest.Call, []broadcasttest.Step]
	*broadcasttest.Subject
	cancel   func()
	selected [broadcasttest.Seats]<-chan struct{} // what a select is waiting on, since the last dequeue
	note     core.Plain[bool]                     // set before Close
}

func (o *broadcastObject) do(call string, id int) {
	name, seat := strings.TrimRight(call, "0123"), 0
	if name != call {
		seat = int(call[len(name)] - '0')
	}
	switch name {
	case "Cancel":
		o.cancel()
	case "NoteAndClose":
		o.note.Set(true)
		o.do("Close", id)
	case "Closed":
		check(!o.Queue.Closed() || o.note.Get(), "Closed came before the Close")
	case "Len":
		n := o.Subscribers[seat].Len()
		check(0 <= n && n <= o.Queue.Cap(), "Len returned %d", n)
	case "NotEmpty":
		o.selected[seat] = o.Subscribers[seat].NotEmpty()
	default:
		if strings.Contains(name, "Dequeue") {
			o.selected[seat] = nil
		}
		o.apply(broadcasttest.Call{Name: name, Seat: seat, Item: id})
	}
}

// apply returns how many items the call moved.
func (o *broadcastObject) apply(call broadcasttest.Call) (moved int) {
	o.record(func() (broadcasttest.Call, []broadcasttest.Step) {
		steps := o.Apply(call)
		for _, step := range steps {
			moved += count(step.OK)
		}
		return call, steps
	})
	return moved
}

// verify has each subscriber read what is left, so that the model notices if any of it is lost.
func (o *broadcastObject) verify() {
	for seat, s := range o.Subscribers {
		if s == nil {
			continue
		}
		length, left := s.Len(), 0
		if c := o.selected[seat]; c != nil {
			check(allReady(c) == (length > 0 || s.Drained()), "a select is wrong about subscriber %d at rest", seat)
		}
		for o.apply(broadcasttest.Call{Name: "TryDequeue", Seat: seat}) > 0 {
			left++
		}
		check(length == left, "Len returned %d at rest, though %d items were left", length, left)
	}
	o.apply(broadcasttest.Call{Name: "TryEnqueue", Item: 1})
	o.history.verify()
}
