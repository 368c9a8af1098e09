//go:build modelcheck && !purego && !race

package proof

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	"github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/modelcheck"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/mpmc"
	"github.com/fenceline-go/fenceline/queue/spsc"
)

func init() { prove(spscSubject, ringSubject, unboundedSubject) }

var spscSubject = subject{
	name:    "spsc",
	sources: []string{"queue/spsc/*.go", "queue/internal/blocking/flags.go", "queue/internal/blocking/asymmetric.go"},
	scenarios: []*scenario{
		onSPSC(1, "TryEnqueue TryEnqueue TryEnqueue | TryDequeue TryDequeue TryDequeue"),
		onSPSC(1, "Lap Lap; TryEnqueue TryEnqueue TryEnqueue | TryDequeue Peek TryDequeue"),
		onSPSC(2, "Lap Lap TryEnqueue; TryEnqueue TryEnqueue TryEnqueue | TryDequeue TryDequeue TryDequeue"),
		onSPSC(2, "Lap Lap; TryEnqueueBatch TryEnqueueBatch | TryDequeueBatch TryDequeueBatch"),
		onSPSC(2, "Lap Lap TryEnqueue; TryEnqueueBatch | TryDequeue"), // the batch reaches head from behind
		onSPSC(3, "Lap Lap; TryEnqueue TryEnqueue | TryDequeue TryDequeue | Len"),
		onSPSC(2, "TryEnqueueBatch; TryEnqueue | TryDequeue | Len"), // an old head with a new tail would look empty
		onSPSC(1, "TryEnqueue; TryEnqueue | Peek Peek"),
		onSPSC(1, "NoteAndClose | Closed"),
		onSPSC(1, "Enqueue Enqueue | Dequeue Dequeue"),
		onSPSC(1, "Lap Lap; Enqueue Enqueue | Dequeue Dequeue"),
		onSPSC(1, "Lap Lap; TryEnqueue Close | Dequeue Dequeue"),
		onSPSC(1, "Lap Lap; EnqueueBatch Close | DequeueBatch DequeueBatch"),
		onSPSC(1, "Lap Lap; TryEnqueue | Dequeue | Cancel"),
		onSPSC(1, "TryEnqueue; Enqueue | TryDequeue | Cancel"),
		onSPSC(1, "Enqueue | Dequeue | Cancel"),
		onSPSC(1, "TryEnqueue | Dequeue"),
		onSPSC(1, "Lap Lap; Close Enqueue | Dequeue"), // nothing is handed over after the Close
		onSPSC(1, "TryEnqueue Close | All"),
		onSPSC(2, "TryEnqueue Close TryEnqueue | TryDequeue"),        // the producer knows of room when it closes
		onSPSC(2, "Lap; TryEnqueue TryEnqueue | TryDequeue Dequeue"), // the queue leaves its alert state meanwhile
		onSPSC(1, "TryEnqueue Close Enqueue | Drained TryDequeue Drained"),
		onSPSC(1, "TryEnqueue | NotEmpty"),
		onSPSC(1, "Lap Lap; TryEnqueueBatch | NotEmpty NotEmpty"),
		onSPSC(1, "Lap Lap; Close | NotEmpty"),
		onSPSC(1, "Lap Lap TryEnqueue; NotFull | TryDequeueBatch"),
		onSPSC(1, "TryEnqueue; NotFull Enqueue | NotEmpty Dequeue NotEmpty"),
	},
	lockFree: []*scenario{
		onSPSC(1, "TryEnqueue TryEnqueueBatch Close | TryDequeue Peek TryDequeueBatch Len"),
		onSPSC(1, "TryEnqueue; TryDequeue TryDequeueBatch | TryEnqueue TryEnqueueBatch Close"),
	},
}

var ringSubject = subject{
	name:    "mpmc.Queue",
	sources: []string{"queue/mpmc/ring*.go", "queue/internal/blocking/await.go", "queue/internal/blocking/[cirstw]*.go"},
	scenarios: append([]*scenario{
		onRing(1, "TryEnqueue TryEnqueue | TryDequeue TryDequeue"),
		onRing(2, "TryEnqueue TryDequeue | TryEnqueue TryDequeue"),
		onRing(2, "TryEnqueue | TryEnqueue | TryDequeue TryDequeue"),
		onRing(2, "TryEnqueue; TryEnqueue TryEnqueue | TryDequeue TryDequeue"),
		onRing(2, "TryEnqueueBatch; TryDequeue | TryDequeue | TryEnqueue"),
		onRing(2, "TryEnqueue; TryEnqueueBatch | TryDequeueBatch"),
		onRing(3, "TryEnqueueBatch | TryEnqueueBatch | TryDequeue"),
		onRing(1, "TryEnqueue | Close TryDequeue | TryDequeue"),
		onRing(3, "TryEnqueue TryDequeue TryEnqueue | Len"),
		onRing(1, "TryEnqueue TryDequeue TryEnqueue | Len"),
		onRing(2, "TryEnqueueBatch; TryDequeue TryEnqueue | TryDequeue TryEnqueue"),
		onRing(2, "TryEnqueueBatch | TryEnqueue TryDequeue | TryDequeue"), // needs position's SeqCst
		onRing(1, "NoteAndClose | Closed"),
		onRing(1, "Enqueue Enqueue | Dequeue Dequeue"),
		onRing(1, "TryEnqueue Close | Dequeue Dequeue"),
		onRing(1, "EnqueueBatch Close | DequeueBatch DequeueBatch").within(2),
		onRing(2, "TryEnqueueBatch | Dequeue | Dequeue").within(1),
		onRing(2, "TryEnqueueBatch; TryDequeueBatch | Enqueue | Enqueue").within(1),
		onRing(1, "Close | Dequeue | Dequeue"),
		onRing(1, "TryEnqueue; Close | Enqueue | Enqueue"),
		onRing(1, "TryEnqueue; Enqueue | TryDequeue | Cancel"),
		onRing(2, "Cancel TryEnqueue | DequeueAndReplace | DequeueForever").within(1),
		onRing(1, "Enqueue | Dequeue | Cancel"),
		onRing(1, "Enqueue Close | Dequeue | TryEnqueue").within(1),
		onRing(2, "Enqueue | Dequeue | TryEnqueue TryDequeue").within(1),
		onRing(1, "Cancel | Dequeue | Dequeue"),
		onRing(1, "DequeueForever | Dequeue DequeueForever | Cancel Close").within(2), // a second waiter is reused
		onRing(1, "TryEnqueue | DequeueBatch | Cancel"),
		onRing(2, "TryEnqueueBatch | First"),
		onRing(2, "TryEnqueue TryEnqueue | Cancel | Dequeue DequeueForever").within(2), // served and cancelled, then parked again
		onRing(1, "TryEnqueue TryDequeue TryEnqueue | Dequeue | Close").within(2),      // a parked call loses its item
		onRing(1, "TryEnqueue Close | TryDequeue | Drained"),
		onRing(1, "TryEnqueue | NotEmpty NotEmpty"),
		onRing(1, "TryEnqueue; TryDequeue | NotFull"),
		onRing(1, "TryEnqueue; NotEmpty | NotEmpty"),
		onRing(2, "TryEnqueueBatch | NotEmpty | Dequeue"),
		onRing(2, "TryEnqueueBatch; TryDequeueBatch | NotFull | Enqueue"),
		onRing(1, "Close | NotEmpty | Dequeue"),
		onRing(1, "TryEnqueue; Close | NotFull"),
		onRing(1, "Cancel Enqueue | NotEmpty | Dequeue"),
		onRing(1, "NotEmpty; Enqueue Enqueue | Dequeue Dequeue").within(2), // the select gets a turn, and does not come
		onRing(1, "TryEnqueue NotFull; Enqueue Enqueue | Dequeue Dequeue").within(2),
		onRing(1, "NotEmpty; TryEnqueue TryEnqueue Close | Dequeue Dequeue").within(2),
		onRing(1, "Enqueue | Dequeue | Stop"),
		onRing(1, "ForceEnqueue | ForceEnqueue | TryDequeue"),
		onRing(1, "TryEnqueue; ForceEnqueue | TryDequeue TryEnqueue"),
		onRing(2, "TryEnqueueBatch; ForceEnqueue | TryEnqueue | TryDequeueBatch"),
		onRing(1, "TryEnqueue; ForceEnqueue | Close TryDequeue Drained"),
		onRing(2, "TryEnqueueBatch; ForceEnqueue ForceEnqueue | Len"),
		onRing(1, "ForceEnqueue ForceEnqueue | Dequeue"),
		onRing(1, "TryEnqueue; ForceEnqueue TryDequeue | Enqueue"),
	}, rendezvousScenarios...),
	blocking: []*scenario{
		onRing(2, "TryEnqueue | TryDequeue"),
		onRing(1, "TryEnqueue; TryDequeue | TryEnqueue"),
	},
}

var unboundedSubject = subject{
	name:    "mpmc.Unbounded",
	sources: []string{"queue/mpmc/unbounded*.go"},
	scenarios: []*scenario{
		onUnbounded("TryEnqueue TryEnqueue | TryDequeue TryDequeue"),
		onUnbounded("TryEnqueue TryDequeue | TryEnqueue TryDequeue"),
		onUnbounded("Lap Lap; TryEnqueue TryDequeue | TryEnqueue TryDequeue"),
		onUnbounded("TryEnqueue; TryEnqueue | TryEnqueue | TryDequeue TryDequeue"),
		onUnbounded("Lap Lap; TryEnqueue TryEnqueue | TryDequeue | TryDequeue"),
		onUnbounded("Lap; TryEnqueue | TryDequeue | TryDequeue"),
		onUnbounded("Lap; TryEnqueueBatch | TryDequeueBatch"),
		onUnbounded("Lap Lap; TryEnqueueBatch TryDequeue | TryEnqueue TryDequeueBatch"),
		onUnbounded("TryEnqueue TryEnqueue | Close TryDequeueBatch"),
		onUnbounded("Lap Lap; TryEnqueue | TryEnqueue TryDequeue | Close"),
		onUnbounded("TryEnqueue TryDequeue TryEnqueue | Len"),
		onUnbounded("TryEnqueue | TryDequeue | Len"),
		onUnbounded("TryEnqueue TryEnqueue; TryEnqueue TryDequeue | Len | TryDequeueBatch"), // Len moves head
		onUnbounded("NoteAndClose | Closed"),
		onUnbounded("TryEnqueue TryEnqueue | Dequeue Dequeue"),
		onUnbounded("Lap Lap; TryEnqueue Close | Dequeue Dequeue"),
		onUnbounded("Lap Lap; TryEnqueueBatch | Dequeue | Dequeue").within(1),
		onUnbounded("Close | Dequeue | DequeueBatch"),
		onUnbounded("Enqueue EnqueueBatch | Close"),
		onUnbounded("Enqueue | Dequeue | TryEnqueue TryDequeue").within(2), // an item is handed straight over
		onUnbounded("Enqueue | Dequeue | Close"),
		onUnbounded("TryEnqueue Enqueue | Dequeue | Close").within(2), // but not once another has been refused
		onUnbounded("TryEnqueue Close | All"),
		onUnbounded("Enqueue EnqueueBatch | Dequeue | Cancel"),
		onUnbounded("TryEnqueue; Close NotFull | TryDequeue Drained"),
		onUnbounded("TryEnqueue | NotEmpty NotEmpty"),
		onUnbounded("Lap; TryEnqueue | NotEmpty"), // the item comes in a new segment
		onUnbounded("TryEnqueue TryEnqueue | NotEmpty | Dequeue").within(2),
		onUnbounded("Close | NotEmpty | Dequeue"),
		// The cells of the third segment are reused, beside a call that is still on it.
		onUnbounded("SixLaps TryEnqueue TryEnqueueBatch TryEnqueueBatch; TryDequeue | TryDequeue TryEnqueueBatch TryEnqueueBatch"),
		onUnbounded("SixLaps; TryEnqueue | TryDequeue TryEnqueueBatch TryEnqueueBatch TryDequeue TryEnqueueBatch TryEnqueueBatch"),
		onUnbounded("SixLaps Lap TryEnqueueBatch TryEnqueueBatch; TryDequeue | TryEnqueue | TryEnqueue"),
	},
	lockFree: []*scenario{
		onUnbounded("TryEnqueue TryEnqueue | TryEnqueue TryDequeue TryDequeue"),
		onUnbounded("Lap Lap; TryEnqueueBatch | TryEnqueue TryDequeueBatch Len"),
		onUnbounded("TryEnqueueBatch; TryDequeue TryDequeueBatch | TryEnqueue TryDequeue"),
		onUnbounded("Lap Lap; Close | TryEnqueue TryDequeue Close"),
		onUnbounded("SixLaps TryEnqueue TryEnqueueBatch TryEnqueueBatch; TryDequeue TryEnqueue | TryDequeue TryEnqueue"),
	},
}

type (
	item       = string // it has a pointer, so the queues clear its slot
	queueCall  = linearizability.QueueCall[item]
	queueReply = linearizability.QueueReply[item]
)

func onSPSC(capacity int, script string) *scenario {
	return onQueue(fmt.Sprint("capacity ", capacity), func() queue.Selectable[item] { return spsc.New[item](capacity) }, script)
}

func onRing(capacity int, script string) *scenario {
	return onQueue(fmt.Sprint("capacity ", capacity), func() queue.Selectable[item] { return mpmc.New[item](capacity) }, script)
}

// In the model, segments have one, two, and from then on four cells, so these scripts cross them.
func onUnbounded(script string) *scenario {
	return onQueue("", func() queue.Selectable[item] { return mpmc.NewUnbounded[item]() }, script)
}

func onQueue(variant string, newQueue func() queue.Selectable[item], script string) *scenario {
	return newScenario(variant, func() object {
		o := &queueObject{q: newQueue(), ctx: context.Background()}
		o.model = linearizability.QueueModel[item](o.q.Cap() % math.MaxInt)
		if strings.Contains(script, "Cancel") {
			o.ctx, o.cancel = modelcheck.WithCancel()
		}
		if strings.Contains(script, "Stop") {
			ctx, cancel := modelcheck.WithCancel()
			o.ctx, o.cancel = queue.Until(ctx.Done()), cancel
		}
		return o
	}, script)
}

// A queueObject's batches have two items. Its call Lap enqueues an item and dequeues
// it; two of them leave an spsc queue on its path without read-modify-writes.
type queueObject struct {
	history[linearizability.QueueState[item], queueCall, queueReply]
	q                 queue.Selectable[item]
	ctx               context.Context
	cancel            func()
	lengths           []int
	refused           int
	notEmpty, notFull []<-chan struct{} // what selects are waiting on
	note              core.Plain[bool]  // set before Close
}

func (o *queueObject) do(call string, id int) {
	switch call {
	case "Lap":
		o.q.TryEnqueue("lap")
		o.q.TryDequeue()
	case "SixLaps":
		for range 6 {
			o.do("Lap", id)
		}
	case "DequeueAndReplace": // unless cancelled, so that one item is left for DequeueForever
		if o.do("Dequeue", id); o.lastReply().Dequeued != nil {
			o.do("TryEnqueue", id)
		}
	case "Cancel", "Stop":
		o.cancel()
	case "NoteAndClose":
		o.note.Set(true)
		o.do("Close", id)
	case "Closed":
		check(!o.q.Closed() || o.note.Get(), "Closed came before the Close")
	case "NotEmpty":
		c := o.q.NotEmpty() // first, since another thread may append meanwhile
		o.notEmpty = append(o.notEmpty, c)
	case "NotFull":
		c := o.q.NotFull()
		o.notFull = append(o.notFull, c)
	case "Len":
		o.lengths = append(o.lengths, o.q.Len())
	case "Peek":
		var v item
		var ok bool
		o.recordIf(func() (queueCall, queueReply, bool) { // finding nothing is a TryDequeue that fails
			v, ok = o.q.(*spsc.Queue[item]).Peek()
			return queueCall{Dequeue: 1}, queueReply{}, !ok
		})
		if ok {
			o.do("TryDequeue", id)
			got := o.lastReply().Dequeued
			check(len(got) == 1 && got[0] == v, "Peek saw %s, and then TryDequeue took %v", v, got)
		}
	default:
		o.record(func() (queueCall, queueReply) {
			input, output := o.apply(call, []item{strconv.Itoa(id), strconv.Itoa(id + 1)})
			o.refused += len(input.Enqueue) - output.Enqueued
			return input, output
		})
	}
}

// lastReply returns the calling thread's, or the zero reply if it has had none.
func (o *queueObject) lastReply() (reply queueReply) {
	for _, s := range o.steps {
		if s.op.Client == rc11.Current().ID() {
			reply = s.op.Output
		}
	}
	return reply
}

func (o *queueObject) apply(call string, items []item) (queueCall, queueReply) {
	var ok bool
	var err error
	switch call {
	case "TryEnqueue":
		return queueCall{Enqueue: items[:1]}, queueReply{Enqueued: count(o.q.TryEnqueue(items[0]))}
	case "TryEnqueueBatch":
		return queueCall{Enqueue: items}, queueReply{Enqueued: o.q.TryEnqueueBatch(items)}
	case "TryDequeue":
		items[0], ok = o.q.TryDequeue()
		return queueCall{Dequeue: 1}, queueReply{Dequeued: items[:count(ok)]}
	case "TryDequeueBatch":
		return queueCall{Dequeue: len(items)}, queueReply{Dequeued: items[:o.q.TryDequeueBatch(items)]}
	case "Enqueue":
		err = o.q.Enqueue(o.ctx, items[0])
		return enqueued(items, count(err == nil), err)
	case "EnqueueBatch":
		n, err := o.q.EnqueueBatch(o.ctx, items)
		check(err != nil || n == len(items), "EnqueueBatch added %d items and returned no error", n)
		return enqueued(items, n, err)
	case "DequeueForever":
		items[0], err = o.q.Dequeue(context.Background())
		return dequeued(items[:count(err == nil)], err)
	case "Dequeue":
		items[0], err = o.q.Dequeue(o.ctx)
		return dequeued(items[:count(err == nil)], err)
	case "DequeueBatch":
		n, err := o.q.DequeueBatch(o.ctx, items)
		return dequeued(items[:n], err)
	case "All": // which ends at the Close
		return dequeued(slices.Collect(o.q.All(o.ctx)), queue.ErrClosed)
	case "First":
		for items[0] = range o.q.All(o.ctx) {
			break
		}
		return dequeued(items[:1], nil)
	case "ForceEnqueue":
		items[1], ok, err = o.q.(*mpmc.Queue[item]).ForceEnqueue(items[0])
		return queueCall{Enqueue: items[:1], Dequeue: linearizability.EvictIfFull},
			queueReply{Enqueued: count(err == nil), Dequeued: items[1 : 1+count(ok)], Closed: err != nil}
	case "Drained":
		return queueCall{Dequeue: linearizability.AskDrained}, queueReply{Closed: o.q.Drained()}
	case "Close":
		o.q.Close()
	default:
		unknown(call)
	}
	return queueCall{Close: true}, queueReply{}
}

// A waiting call claims only the items that it moved and, with ErrClosed, that one more could not move.

func enqueued(items []item, n int, err error) (queueCall, queueReply) {
	closed := err == queue.ErrClosed
	return queueCall{Enqueue: items[:n+count(closed)]}, queueReply{Enqueued: n, Closed: closed}
}

func dequeued(items []item, err error) (queueCall, queueReply) {
	closed := err == queue.ErrClosed
	return queueCall{Dequeue: len(items) + count(closed)}, queueReply{Dequeued: items, Closed: closed}
}

func (o *queueObject) verify() {
	var accepted, atStart, removed int
	for _, s := range o.steps {
		accepted += s.op.Output.Enqueued
		atStart += s.op.Output.Enqueued * count(s.op.Client == 0)
		removed += len(s.op.Output.Dequeued)
	}
	most := min(accepted, o.q.Cap())
	if o.q.Cap() == math.MaxInt { // Unbounded may count an enqueue that Close then refuses
		most += o.refused
	}
	for _, n := range o.lengths {
		check(max(atStart-removed, 0) <= n && n <= most, "Len returned %d, though %d items went in and %d came out", n, accepted, removed)
	}
	length := o.q.Len()
	check(length == accepted-removed, "Len returned %d at rest, though %d items went in and %d came out", length, accepted, removed)
	if len(o.notEmpty)+len(o.notFull) > 0 {
		canTake, canPut := length > 0 || o.q.Closed(), length < o.q.Cap() || o.q.Closed()
		check(!canTake || allReady(o.notEmpty...), "a select missed an item or the Close")
		check(!canPut || allReady(o.notFull...), "a select missed room or the Close")
		check(allReady(o.q.NotEmpty()) == canTake && allReady(o.q.NotFull()) == canPut, "a new select is wrong about a queue at rest")
	}
	o.record(func() (queueCall, queueReply) { // nothing may be lost
		rest := make([]item, accepted+1)
		return queueCall{Dequeue: len(rest)}, queueReply{Dequeued: rest[:o.q.TryDequeueBatch(rest)]}
	})
	o.history.verify()
}

func allReady(channels ...<-chan struct{}) bool {
	for _, c := range channels {
		select {
		case <-c:
		default:
			return false
		}
	}
	return true
}

func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}
