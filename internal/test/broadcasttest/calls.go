package broadcasttest

import (
	"context"
	"fmt"
	"slices"

	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// A Call names a method. Leave is a subscriber's Close, and DequeueForever cannot be
// cancelled. A batch has two items.
type Call struct {
	Name string
	Seat int // whose subscriber it is for
	Item int // the first to enqueue; positive
}

// An item has two words, so that a torn copy shows.
type item struct{ value, check int }

func itemsFrom(first int) []item { return []item{{first, -first}, {first + 1, -first - 1}} }

// A Subject is a queue and its subscribers.
type Subject struct {
	Queue       *broadcast.Queue[item]
	Subscribers [Seats]*broadcast.Subscriber[item]
	Context     context.Context // for the calls that wait

	lossy [Seats]bool
}

// New returns a Subject with no subscribers.
func New(capacity int) *Subject {
	return &Subject{Queue: broadcast.New[item](capacity), Context: context.Background()}
}

// Apply makes a call, and returns the steps that its results claim. Subscribing in a seat
// that is taken closes the subscriber there first.
func (o *Subject) Apply(c Call) []Step {
	q, items := o.Queue, itemsFrom(c.Item)
	switch c.Name {
	case "TryEnqueue":
		ok := q.TryEnqueue(items[0])
		return added(items[:count(ok)], items[:count(!ok)], nil)
	case "TryEnqueueBatch":
		n := q.TryEnqueueBatch(items)
		return added(items[:n], items[n:], nil)
	case "Enqueue":
		err := q.Enqueue(o.Context, items[0])
		return added(items[:count(err == nil)], items[:count(err == queue.ErrClosed)], err)
	case "EnqueueBatch":
		n, err := q.EnqueueBatch(o.Context, items)
		return added(items[:n], items[n:n+count(err == queue.ErrClosed)], err)
	case "Close":
		q.Close()
		return []Step{{Action: Close}}
	case "Subscribe":
		return o.join(c.Seat, Join, q.Subscribe)
	case "SubscribeLossy":
		return o.join(c.Seat, JoinLossy, q.SubscribeLossy)
	}
	return o.applyToSubscriber(c, make([]item, 2))
}

func (o *Subject) join(seat int, how Action, subscribe func() *broadcast.Subscriber[item]) (steps []Step) {
	if o.Subscribers[seat] != nil {
		steps = o.Apply(Call{Name: "Leave", Seat: seat})
	}
	o.Subscribers[seat], o.lossy[seat] = subscribe(), how == JoinLossy
	return append(steps, Step{Action: how, Seat: seat})
}

func (o *Subject) applyToSubscriber(c Call, items []item) []Step {
	s := o.Subscribers[c.Seat]
	var ok, foundNone bool
	var err error
	switch c.Name {
	case "Leave":
		s.Close()
		return []Step{{Action: Leave, Seat: c.Seat}}
	case "Drained":
		return []Step{{Action: AskEnded, Seat: c.Seat, Ended: s.Drained()}}
	case "TryDequeue":
		items[0], ok = s.TryDequeue()
		items, foundNone = items[:count(ok)], !ok
	case "TryDequeueBatch":
		items = items[:s.TryDequeueBatch(items)]
		foundNone = len(items) == 0 || len(items) == 1 && !o.lossy[c.Seat] // a lossy batch also ends at a gap
	case "Dequeue":
		items[0], err = s.Dequeue(o.Context)
		items = items[:count(err == nil)]
	case "DequeueForever":
		items[0], err = s.Dequeue(context.Background())
		items = items[:count(err == nil)]
	case "DequeueBatch":
		var n int
		n, err = s.DequeueBatch(o.Context, items)
		items = items[:n]
	case "All": // which ends once s is drained
		items, err = slices.Collect(s.All(o.Context)), queue.ErrClosed
	default:
		panic(fmt.Sprintf("no call is named %q", c.Name))
	}

	var steps []Step
	for _, it := range items {
		if it.check != -it.value {
			panic(fmt.Sprintf("the item %v is torn", it))
		}
		steps = append(steps, Step{Action: Take, Seat: c.Seat, Item: it.value, OK: true, Missed: s.Missed()})
	}
	if ended := err == queue.ErrClosed; ended || foundNone {
		steps = append(steps, Step{Action: Take, Seat: c.Seat, Ended: ended})
	}
	return steps
}

// added claims that some items went in, and that the first of any others could not.
func added(accepted, refused []item, err error) (steps []Step) {
	for _, it := range accepted {
		steps = append(steps, Step{Action: Add, Item: it.value, OK: true})
	}
	if len(refused) > 0 {
		steps = append(steps, Step{Action: Add, Item: refused[0].value, Ended: err != nil})
	}
	return steps
}

func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}
