package broadcast_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/broadcasttest"
	"github.com/fenceline-go/fenceline/internal/test/lintest"
	"github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/linearizability/scenario"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// A machine checks a queue against a model in which each subscriber has a list of its own.
type machine struct {
	q        *broadcast.Queue[int]
	capacity int
	closed   bool
	sent     int
	inboxes  []*inbox
}

type inbox struct {
	*broadcast.Subscriber[int]
	items           []int
	lossy, left     bool
	dropped, missed uint64 // missed catches up at each dequeue
	selected        <-chan struct{}
}

func TestAgainstAModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		capacity := rapid.IntRange(1, 9).Draw(t, "capacity")
		m := &machine{q: broadcast.New[int](capacity), capacity: capacity}
		m.q.StartAtLap(rapid.SampledFrom([]uint64{1, 1<<32/16 - 1, 1<<31 - 1, 1 << 58}).Draw(t, "lap"))
		m.subscribe(t)
		t.Repeat(map[string]func(*rapid.T){
			"subscribe": m.subscribe, "end": m.end, "select": m.startSelect, "": m.check,
			"enqueue": m.enqueue, "enqueue more": m.enqueue, "dequeue": m.dequeue, "dequeue more": m.dequeue,
		})
	})
}

func (m *machine) pick(t *rapid.T) *inbox {
	return m.inboxes[rapid.IntRange(0, len(m.inboxes)-1).Draw(t, "subscriber")]
}

func (m *machine) subscribe(t *rapid.T) {
	if rapid.Bool().Draw(t, "lossy") {
		m.inboxes = append(m.inboxes, &inbox{Subscriber: m.q.SubscribeLossy(), lossy: true})
	} else {
		m.inboxes = append(m.inboxes, &inbox{Subscriber: m.q.Subscribe()})
	}
}

func (m *machine) end(t *rapid.T) {
	if rapid.IntRange(0, 9).Draw(t, "what") == 5 {
		m.q.Close()
		m.closed = true
		return
	}
	in := m.pick(t)
	in.Close()
	in.left, in.items = true, nil
}

func (m *machine) startSelect(t *rapid.T) {
	in := m.pick(t)
	in.selected = in.NotEmpty()
}

// accept adds the next item to the model, if there is room.
func (m *machine) accept() bool {
	if m.closed || slices.ContainsFunc(m.inboxes, func(in *inbox) bool { return !in.lossy && len(in.items) == m.capacity }) {
		return false
	}
	for _, in := range m.inboxes {
		if !in.left {
			in.items = append(in.items, m.sent)
		}
		if len(in.items) > m.capacity {
			in.items = in.items[1:]
			in.dropped++
		}
	}
	m.sent++
	return true
}

func (m *machine) enqueue(t *rapid.T) {
	src, want := make([]int, rapid.IntRange(0, 2*m.capacity+1).Draw(t, "items")), 0
	for i := range src {
		src[i] = m.sent
		want += count(m.accept())
	}
	var wantErr error
	if want < len(src) {
		wantErr = queue.ErrClosed
	}
	switch waiting := rapid.Bool().Draw(t, "waiting") && (want == len(src) || m.closed); {
	case len(src) == 1 && waiting:
		require.Equal(t, wantErr, m.q.Enqueue(context.Background(), src[0]))
	case len(src) == 1:
		require.Equal(t, want, count(m.q.TryEnqueue(src[0])))
	case waiting:
		n, err := m.q.EnqueueBatch(context.Background(), src)
		require.Equal(t, want, n)
		require.Equal(t, wantErr, err)
	default:
		require.Equal(t, want, m.q.TryEnqueueBatch(src))
	}
}

func (m *machine) dequeue(t *rapid.T) {
	in := m.pick(t)
	dst := make([]int, rapid.IntRange(0, m.capacity+1).Draw(t, "items"))
	want := make([]int, len(dst)) // nothing is written past the items
	wantN := copy(want, in.items)
	var n int
	var ok bool
	var err, wantErr error
	waiting := rapid.Bool().Draw(t, "waiting") && (wantN > 0 || len(dst) == 0 || m.drained(in))
	if waiting && wantN == 0 && len(dst) > 0 {
		wantErr = queue.ErrClosed
	}
	switch {
	case len(dst) == 1 && waiting:
		dst[0], err = in.Dequeue(context.Background())
		n = count(err == nil)
	case len(dst) == 1:
		dst[0], ok = in.TryDequeue()
		n = count(ok)
	case waiting:
		n, err = in.DequeueBatch(context.Background(), dst)
	default:
		n = in.TryDequeueBatch(dst)
	}
	require.Equal(t, wantErr, err)
	require.Equal(t, wantN, n)
	require.Equal(t, want, dst)
	if n > 0 {
		in.items, in.missed, in.selected = in.items[n:], in.dropped, nil
	}
}

func (m *machine) drained(in *inbox) bool { return in.left || m.closed && len(in.items) == 0 }

func (m *machine) check(t *rapid.T) {
	require.Equal(t, m.capacity, m.q.Cap())
	require.Equal(t, m.closed, m.q.Closed())
	for _, in := range m.inboxes {
		require.Equal(t, len(in.items), in.Len())
		require.Equal(t, in.missed, in.Missed())
		require.Equal(t, m.drained(in), in.Drained())
		if in.selected != nil {
			require.Equal(t, len(in.items) > 0 || m.drained(in), isReady(in.selected))
		}
	}
}

func count(ok bool) int {
	if ok {
		return 1
	}
	return 0
}

func isReady(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// calls draws a client's calls. Its subscriber is in the given seat.
func calls(seat int, names ...string) *rapid.Generator[broadcasttest.Call] {
	return rapid.Custom(func(t *rapid.T) broadcasttest.Call {
		return broadcasttest.Call{Name: rapid.SampledFrom(names).Draw(t, "name"), Seat: seat, Item: rapid.IntRange(1, 999).Draw(t, "item")}
	})
}

// newSubject has a subscriber of each kind, in seats 0 and 1.
func newSubject(capacity int) func(broadcasttest.Call) []broadcasttest.Step {
	o := broadcasttest.New(capacity)
	o.Apply(broadcasttest.Call{Name: "Subscribe"})
	o.Apply(broadcasttest.Call{Name: "SubscribeLossy", Seat: 1})
	return o.Apply
}

func modelOfSubject(capacity int) linearizability.Model[broadcasttest.State, broadcasttest.Call, []broadcasttest.Step] {
	model := broadcasttest.Model(capacity)
	start := model.Init()
	for seat, action := range []broadcasttest.Action{broadcasttest.Join, broadcasttest.JoinLossy} {
		start, _ = model.Allow(start, linearizability.Operation[broadcasttest.Call, []broadcasttest.Step]{
			Output: []broadcasttest.Step{{Action: action, Seat: seat}},
		})
	}
	model.Init = func() broadcasttest.State { return start }
	return model
}

func TestLinearizable(t *testing.T) {
	var (
		adds   = []string{"TryEnqueue", "TryEnqueue", "TryEnqueueBatch"}
		takes  = []string{"TryDequeue", "TryDequeue", "TryDequeueBatch", "Drained"}
		visits = slices.Concat(takes, takes, []string{"Subscribe", "SubscribeLossy", "Leave"})
		ends   = slices.Concat(adds, adds, []string{"Leave", "Close"})
	)
	const capacity = 2
	scenario.Test(t, modelOfSubject(capacity), scenario.Config[broadcasttest.Call, []broadcasttest.Step]{
		New:     func() func(broadcasttest.Call) []broadcasttest.Step { return newSubject(capacity) },
		Clients: []*rapid.Generator[broadcasttest.Call]{calls(0, adds...), calls(0, ends...), calls(0, takes...), calls(1, visits...)},
		Runs:    5,
	})
	for _, capacity := range []int{1, 3} {
		lintest.TestLong(t, modelOfSubject(capacity), newSubject(capacity), 2000,
			calls(0, adds...), calls(0, adds...), calls(0, visits...), calls(1, visits...))
	}
}

func TestTheModelRejectsWrongResults(t *testing.T) {
	script := []broadcasttest.Call{
		{Name: "TryEnqueue", Item: 1}, {Name: "TryEnqueue", Item: 2}, {Name: "TryDequeue"},
		{Name: "TryEnqueue", Item: 3}, {Name: "TryDequeue", Seat: 1}, {Name: "TryDequeue"},
	}
	for name, c := range map[string]struct {
		call int
		harm func(*broadcasttest.Step)
	}{
		"an enqueue ignores a full subscriber": {1, func(s *broadcasttest.Step) { s.OK = true }},
		"a dequeue gets the wrong item":        {2, func(s *broadcasttest.Step) { s.Item++ }},
		"the count of missed items is short":   {4, func(s *broadcasttest.Step) { s.Missed-- }},
		"a dequeue misses an item":             {5, func(s *broadcasttest.Step) { s.OK = false }},
	} {
		history := lintest.Record(newSubject(1), [][]broadcasttest.Call{script})
		lintest.Require(t, linearizability.Linearizable, lintest.Check(t, modelOfSubject(1), history))
		c.harm(&history[c.call].Output[0])
		require.NotEqual(t, linearizability.Linearizable, lintest.Check(t, modelOfSubject(1), history).Verdict, name)
	}
}
