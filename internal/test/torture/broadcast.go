package torture

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/fenceline-go/fenceline/queue"
)

// A Parcel is wide, so that it can tear, and has a pointer to memory that its sender wrote.
type Parcel struct {
	*Item
	Serials [5]int // each is the Item's
}

// A Hub is the part of a broadcast queue that Broadcast exercises.
type Hub[S Listener] interface {
	Enqueue(context.Context, Parcel) error
	EnqueueBatch(context.Context, []Parcel) (int, error)
	Subscribe() S
	SubscribeLossy() S
	Close()
}

// A Listener is the part of a subscriber that Broadcast exercises.
type Listener interface {
	TryDequeue() (Parcel, bool)
	Dequeue(context.Context) (Parcel, error)
	DequeueBatch(context.Context, []Parcel) (int, error)
	NotEmpty() <-chan struct{}
	Missed() uint64
	Close()
}

// Broadcast has producers each send items to several subscribers of both kinds, while
// others come and go. It checks that those who stay see one order, that only lossy ones
// skip and count exactly what they skip, and that a visitor sees a stretch of that order.
func Broadcast[S Listener](hub Hub[S], producers, subscribers, items int) error {
	const visitors = 2
	var (
		listeners, senders crew
		residents          = make([]*listening, 2*subscribers)
		visits             [visitors][]*listening
	)
	for i := range residents {
		if residents[i] = new(listening); i < subscribers {
			residents[i].Listener = hub.Subscribe()
		} else {
			residents[i].Listener = hub.SubscribeLossy()
		}
	}
	listeners.start(len(residents), func(id int) error { return residents[id].listen(id, producers*items+1) })
	listeners.start(visitors, func(id int) error {
		for round := id; ; round++ {
			visit := &listening{Listener: hub.Subscribe()}
			visits[id] = append(visits[id], visit)
			if round%4 == 0 { // another goroutine closes it, in the middle of whatever it is doing
				listeners.start(1, func(int) error { visit.Close(); return nil })
			}
			if err := visit.listen(round, 1+round%50); err != nil || round%4 != 0 && visit.drained {
				return err
			}
		}
	})
	senders.start(producers, func(id int) error { return sendParcels(hub, id, items) })
	err := senders.wait()
	hub.Close()
	if err = errors.Join(err, listeners.wait()); err != nil {
		return err
	}
	return checkListeners(residents, subscribers, slices.Concat(visits[:]...), slices.Repeat([]int{items}, producers))
}

func sendParcels[S Listener](hub Hub[S], sender, items int) (err error) {
	for serial := 0; serial < items && err == nil; {
		batch := make([]Parcel, min(1+serial%3, items-serial))
		for i := range batch {
			batch[i] = Parcel{&Item{sender, serial}, [...]int{serial, serial, serial, serial, serial}}
			serial++
		}
		if len(batch) == 1 {
			err = hub.Enqueue(context.Background(), batch[0])
		} else {
			_, err = hub.EnqueueBatch(context.Background(), batch)
		}
	}
	return err
}

// A listening is one subscription, and what came of it.
type listening struct {
	Listener
	items   []*Item // with a nil for each that it was told it had missed
	drained bool
}

// listen reads until it has the given number of items or is drained, and then leaves.
func (l *listening) listen(round, most int) error {
	defer l.Close()
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	for missed := uint64(0); len(l.items) < most; round++ {
		parcels, err := l.next(ctx, round)
		if l.drained = errors.Is(err, queue.ErrClosed); l.drained {
			return nil
		} else if err != nil {
			return err
		}
		for ; missed < l.Missed(); missed++ {
			l.items = append(l.items, nil)
		}
		for _, p := range parcels {
			if p.Item == nil || slices.ContainsFunc(p.Serials[:], func(serial int) bool { return serial != p.Serial }) {
				return fmt.Errorf("parcel %v is torn", p)
			}
			l.items = append(l.items, p.Item)
		}
	}
	return nil
}

// next waits in each of the ways in turn.
func (l *listening) next(ctx context.Context, round int) ([]Parcel, error) {
	switch round % 3 {
	case 0:
		parcels := make([]Parcel, 5)
		n, err := l.DequeueBatch(context.Background(), parcels)
		return parcels[:n], err
	case 1:
		<-l.NotEmpty()
		if p, ok := l.TryDequeue(); ok {
			return []Parcel{p}, nil
		}
	}
	p, err := l.Dequeue(ctx)
	return []Parcel{p}, err
}

// checkListeners takes the order from the first resident. Those from index lossy on may skip.
func checkListeners(residents []*listening, lossy int, visits []*listening, sent []int) error {
	order := residents[0].items
	if err := exactlyOnce(sent, [][]*Item{order}); err != nil {
		return err
	}
	places, next := map[*Item]int{}, make([]int, len(sent))
	for place, item := range order {
		if item.Serial != next[item.Sender] {
			return fmt.Errorf("item %v overtook another from its sender", *item)
		}
		places[item] = place
		next[item.Sender]++
	}
	for id, l := range residents {
		if !slices.EqualFunc(l.items, order, func(got, want *Item) bool { return got == want || got == nil && id >= lossy }) {
			return fmt.Errorf("subscriber %d saw another order, or miscounted what it missed", id)
		}
	}
	for _, l := range visits {
		if len(l.items) == 0 {
			continue
		}
		if rest := order[places[l.items[0]]:]; !slices.Equal(l.items, rest[:min(len(rest), len(l.items))]) {
			return errors.New("a visitor saw something other than a stretch of the order")
		}
	}
	return nil
}
