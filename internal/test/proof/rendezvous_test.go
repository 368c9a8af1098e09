//go:build modelcheck && !purego && !race

package proof

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/modelcheck"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/mpmc"
)

// rendezvousScenarios belong to the subject mpmc.Queue.
var rendezvousScenarios = []*scenario{
	onRendezvous("NoteAndEnqueue | NoteAndDequeue"),
	onRendezvous("Enqueue Enqueue | Dequeue Dequeue"),
	onRendezvous("Enqueue | Enqueue | Dequeue Dequeue").within(1),
	onRendezvous("EnqueueBatch | DequeueBatch Close"),
	onRendezvous("TryEnqueue TryEnqueueBatch Close | Dequeue"),
	onRendezvous("TryDequeue TryDequeueBatch Close | Enqueue"),
	onRendezvous("ForceEnqueue Close ForceEnqueue | Dequeue"),
	onRendezvous("ForceEnqueue | Close"),
	onRendezvous("Enqueue | Dequeue | Close"),
	onRendezvous("Close TryEnqueue Enqueue | Dequeue"),
	onRendezvous("Enqueue | Close TryDequeue Dequeue"),
	onRendezvous("Enqueue | Dequeue | Cancel"),
	onRendezvous("NotEmpty; Enqueue | Dequeue"),
	onRendezvous("NotEmpty; Enqueue Enqueue | Dequeue Dequeue").within(2), // the select gets a turn
	onRendezvous("NotFull; Enqueue Enqueue | Dequeue Dequeue").within(2),
}

// A rendezvousObject makes a queueObject's calls. A history has no step for two calls
// at once, so it checks them itself.
type rendezvousObject struct {
	queue          queueObject
	sent, received []item
	closer         int // the thread that has called Close, if positive
	notes          struct{ producer, consumer core.Plain[bool] }
}

func onRendezvous(script string) *scenario {
	return newScenario("capacity 0", func() object {
		o := &rendezvousObject{queue: queueObject{q: mpmc.New[item](0)}}
		o.queue.ctx, o.queue.cancel = modelcheck.WithCancel()
		return o
	}, script)
}

func (o *rendezvousObject) do(call string, id int) {
	switch call {
	case "NoteAndEnqueue":
		o.notes.producer.Set(true)
		o.do("Enqueue", id)
		check(o.notes.consumer.Get(), "the enqueue returned before the dequeue began")
	case "NoteAndDequeue":
		o.notes.consumer.Set(true)
		o.do("Dequeue", id)
		check(o.notes.producer.Get(), "the dequeue returned before the enqueue began")
	case "Cancel", "NotEmpty", "NotFull":
		o.queue.do(call, id)
	case "ForceEnqueue":
		evicted, ok, err := o.queue.q.(*mpmc.Queue[item]).ForceEnqueue(strconv.Itoa(id))
		check(!ok || evicted == strconv.Itoa(id), "ForceEnqueue evicted another item")
		o.note(id, []item{strconv.Itoa(id)}[:count(!ok && err == nil)], nil, err == queue.ErrClosed)
	case "Close":
		o.closer = threadOf(id)
		o.queue.q.Close()
	default:
		asked, reply := o.queue.apply(call, []item{strconv.Itoa(id), strconv.Itoa(id + 1)})
		o.note(id, asked.Enqueue[:reply.Enqueued], reply.Dequeued, reply.Closed)
	}
}

func (o *rendezvousObject) note(id int, sent, received []item, foundClosed bool) {
	check(!foundClosed || o.closer > 0, "an open queue returned ErrClosed")
	check(len(sent)+len(received) == 0 || o.closer != threadOf(id), "an item passed after the Close")
	o.sent, o.received = append(o.sent, sent...), append(o.received, received...)
}

func (o *rendezvousObject) verify() {
	// An item starts with its thread's number. Each producer's must keep their order.
	byProducer := func(a, b item) int { return cmp.Compare(a[0], b[0]) }
	slices.SortStableFunc(o.sent, byProducer)
	slices.SortStableFunc(o.received, byProducer)
	check(slices.Equal(o.sent, o.received), "%v went in, and %v came out", o.sent, o.received)
}
