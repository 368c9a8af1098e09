package linearizability

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// A QueueCall is an input of [QueueModel]. A queue's methods are recorded like this:
//
//	QueueCall[T]{Enqueue: []T{v}}                       // Enqueue, TryEnqueue; more values for a batch
//	QueueCall[T]{Dequeue: 1}                            // Dequeue, TryDequeue; more for a batch
//	QueueCall[T]{Enqueue: []T{v}, Dequeue: EvictIfFull} // ForceEnqueue
//	QueueCall[T]{Dequeue: AskDrained}                   // Drained
//	QueueCall[T]{Close: true}                           // Close
//
// Any other call that sets several fields does them in the order below.
type QueueCall[T any] struct {
	// Enqueue offers these values, in order.
	Enqueue []T
	// Dequeue, if positive, asks for up to this many values. The negative constants
	// [EvictIfFull] and [AskDrained] are not counts: each selects another kind of call.
	Dequeue int
	// Close closes the queue.
	Close bool
}

// Special values for the Dequeue field of a [QueueCall].
const (
	// EvictIfFull makes the call a ForceEnqueue. If the queue is full, it takes
	// out the oldest value and adds the new one in a single step. The reply lists
	// the evicted value in Dequeued. A closed queue accepts and evicts nothing.
	EvictIfFull = math.MinInt32 + iota

	// AskDrained asks whether the queue is both closed and empty. The answer,
	// true or false, is the reply's Closed.
	AskDrained
)

// A QueueReply is an output of [QueueModel]. Moving fewer values than the call
// asked for claims that an enqueue saw the queue full or closed, or that a
// dequeue saw it empty.
type QueueReply[T any] struct {
	Enqueued int // how many of the values were accepted
	Dequeued []T
	// Closed claims that the queue was closed when the call fell short. Leaving
	// it false claims nothing, which suits calls that do not say why they failed.
	Closed bool
}

// A QueueState is a state of [QueueModel].
type QueueState[T any] struct {
	Items  []T // oldest first
	Closed bool
}

// QueueModel returns the model of a first-in, first-out queue with batches and
// Close. It starts empty and holds up to capacity values, or any number if
// capacity is 0. It panics if capacity is negative.
//
// A batch is not atomic: each of its values is one operation, and they keep
// their order. A call with [EvictIfFull] or [AskDrained] is one atomic step. A
// closed queue accepts nothing, but still delivers what it holds.
func QueueModel[T comparable](capacity int) Model[QueueState[T], QueueCall[T], QueueReply[T]] {
	if capacity < 0 {
		panic(fmt.Sprintf("linearizability: QueueModel: capacity %d is negative", capacity))
	}
	return Model[QueueState[T], QueueCall[T], QueueReply[T]]{
		Init: func() QueueState[T] { return QueueState[T]{} },
		Allow: func(q QueueState[T], op Operation[QueueCall[T], QueueReply[T]]) (QueueState[T], bool) {
			return allowQueueCall(q, capacity, op)
		},
		Equal:    func(a, b QueueState[T]) bool { return a.Closed == b.Closed && slices.Equal(a.Items, b.Items) },
		Hash:     func(q QueueState[T]) uint64 { return hashSlice(q.Items) },
		Split:    splitQueueCall[T],
		Describe: describeQueueCall[T],
	}
}

// allowQueueCall applies op atomically.
func allowQueueCall[T comparable](q QueueState[T], capacity int, op Operation[QueueCall[T], QueueReply[T]]) (QueueState[T], bool) {
	call, reply := op.Input, op.Output
	if call.Dequeue == EvictIfFull {
		return allowEviction(q, capacity, op)
	}
	accepted := len(call.Enqueue)
	if q.Closed {
		accepted = 0
	} else if capacity > 0 {
		accepted = min(accepted, capacity-len(q.Items))
	}
	if !op.Pending && reply.Enqueued != accepted {
		return q, false
	}
	if accepted > 0 {
		q.Items = appended(q.Items, call.Enqueue[:accepted]...)
	}
	delivered := q.Items[:min(max(call.Dequeue, 0), len(q.Items))]
	next := QueueState[T]{q.Items[len(delivered):], q.Closed || call.Close}
	short := accepted < len(call.Enqueue) || len(delivered) < call.Dequeue
	if op.Pending {
		return next, !short // falling short would end the batch, so it may as well stop before
	}
	if call.Dequeue == AskDrained {
		return next, len(reply.Dequeued) == 0 && reply.Closed == (q.Closed && len(q.Items) == 0)
	}
	return next, slices.Equal(reply.Dequeued, delivered) && (!short || !reply.Closed || q.Closed)
}

// allowEviction applies an op that makes room for its values.
func allowEviction[T comparable](q QueueState[T], capacity int, op Operation[QueueCall[T], QueueReply[T]]) (QueueState[T], bool) {
	accepted := op.Input.Enqueue
	if q.Closed {
		accepted = nil
	}
	items, evicted := appended(q.Items, accepted...), 0
	if capacity > 0 {
		evicted = max(len(items)-capacity, 0)
	}
	next := QueueState[T]{items[evicted:], q.Closed || op.Input.Close}
	return next, op.Pending || op.Output.Enqueued == len(accepted) && slices.Equal(op.Output.Dequeued, items[:evicted])
}

// splitQueueCall makes a part of each value moved, and one of falling short.
func splitQueueCall[T any](op Operation[QueueCall[T], QueueReply[T]]) (parts []Operation[QueueCall[T], QueueReply[T]]) {
	call, reply := op.Input, op.Output
	if call.Dequeue == EvictIfFull || call.Dequeue == AskDrained {
		return append(parts, op)
	}
	add := func(call QueueCall[T], reply QueueReply[T]) {
		parts = append(parts, Operation[QueueCall[T], QueueReply[T]]{Input: call, Output: reply})
	}
	if op.Pending {
		reply = QueueReply[T]{Enqueued: len(call.Enqueue), Dequeued: make([]T, max(call.Dequeue, 0))}
	}
	if reply.Enqueued < 0 || reply.Enqueued > len(call.Enqueue) || len(reply.Dequeued) > max(call.Dequeue, 0) {
		return append(parts, op) // no state allows it
	}
	for i := range reply.Enqueued {
		add(QueueCall[T]{Enqueue: call.Enqueue[i : i+1]}, QueueReply[T]{Enqueued: 1})
	}
	if refused := call.Enqueue[reply.Enqueued:]; len(refused) > 0 {
		add(QueueCall[T]{Enqueue: refused[:1]}, QueueReply[T]{Closed: reply.Closed})
	}
	for i := range reply.Dequeued {
		add(QueueCall[T]{Dequeue: 1}, QueueReply[T]{Dequeued: reply.Dequeued[i : i+1]})
	}
	if len(reply.Dequeued) < call.Dequeue {
		add(QueueCall[T]{Dequeue: 1}, QueueReply[T]{Closed: reply.Closed})
	}
	if call.Close {
		add(QueueCall[T]{Close: true}, QueueReply[T]{})
	}
	return parts
}

func describeQueueCall[T any](op Operation[QueueCall[T], QueueReply[T]]) string {
	call, reply := op.Input, op.Output
	var calls, outcomes []string
	enqueue := "enqueue"
	if call.Dequeue == EvictIfFull {
		enqueue = "forceEnqueue"
	}
	if len(call.Enqueue) > 0 || reply.Enqueued != 0 {
		calls = append(calls, enqueue+"("+show(call.Enqueue)+")")
		outcomes = append(outcomes, fmt.Sprintf("%d accepted", reply.Enqueued))
	}
	switch {
	case call.Dequeue == EvictIfFull:
		outcomes = append(outcomes, show(reply.Dequeued)+" evicted")
	case call.Dequeue == AskDrained:
		calls = append(calls, "drained()")
		outcomes = append(outcomes, show(reply.Closed))
	case call.Dequeue != 0 || len(reply.Dequeued) > 0:
		calls = append(calls, fmt.Sprintf("dequeue(%d)", call.Dequeue))
		outcomes = append(outcomes, show(reply.Dequeued))
	}
	if call.Close {
		calls = append(calls, "close()")
	}
	if len(calls) == 0 {
		return "nothing"
	}
	if reply.Closed && call.Dequeue != AskDrained {
		outcomes = append(outcomes, "closed")
	}
	return withOutcome(strings.Join(calls, ", "), op.Pending, strings.Join(outcomes, ", "))
}
