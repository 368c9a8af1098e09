package mpmc_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	"github.com/fenceline-go/fenceline/linearizability"
	"github.com/fenceline-go/fenceline/queue"
	"github.com/fenceline-go/fenceline/queue/internal/queuetest"
	"github.com/fenceline-go/fenceline/queue/mpmc"
)

func rendezvous() queue.Selectable[int] { return mpmc.New[int](0) }

// A parkedCall is an Enqueue of item, or a Dequeue, on a goroutine of its own.
type parkedCall struct {
	item   int
	cancel func()
	result chan error
}

func start(q *mpmc.Queue[int], enqueue bool, item int) *parkedCall {
	ctx, cancel := context.WithCancel(context.Background())
	c := &parkedCall{item, cancel, make(chan error, 1)}
	go func() {
		var err error
		if enqueue {
			err = q.Enqueue(ctx, item)
		} else {
			c.item, err = q.Dequeue(ctx)
		}
		c.result <- err
	}()
	synctest.Wait()
	return c
}

func isReady(c <-chan struct{}) bool {
	select {
	case <-c:
		return true
	default:
		return false
	}
}

// The model is two lists of parked calls, oldest first, of which one is always empty.
func TestRendezvousMatchesModel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rapid.SyncTest(t, func(t *rapid.T) {
			q, closed, serial := mpmc.New[int](0), false, 0
			defer q.Close()
			var producers, consumers []*parkedCall
			next := func() int { serial++; return serial }
			serve := func(calls *[]*parkedCall) int {
				oldest := (*calls)[0]
				*calls = (*calls)[1:]
				require.NoError(t, <-oldest.result)
				return oldest.item
			}
			wait := func(enqueue bool, own, others *[]*parkedCall) {
				switch c := start(q, enqueue, next()); {
				case closed:
					require.Equal(t, queue.ErrClosed, <-c.result)
				case len(*others) > 0:
					require.NoError(t, <-c.result)
					require.Equal(t, serve(others), c.item)
				default:
					*own = append(*own, c)
				}
			}
			t.Repeat(map[string]func(*rapid.T){
				"Enqueue": func(*rapid.T) { wait(true, &producers, &consumers) },
				"Dequeue": func(*rapid.T) { wait(false, &consumers, &producers) },
				"TryEnqueue": func(t *rapid.T) {
					ok := q.TryEnqueue(next())
					if require.Equal(t, len(consumers) > 0, ok); ok {
						require.Equal(t, serial, serve(&consumers))
					}
				},
				"TryDequeue": func(t *rapid.T) {
					v, ok := q.TryDequeue()
					if require.Equal(t, len(producers) > 0, ok); ok {
						require.Equal(t, serve(&producers), v)
					}
				},
				"TryEnqueueBatch": func(t *rapid.T) {
					src := []int{next(), next()}
					n := q.TryEnqueueBatch(src)
					require.Equal(t, min(len(consumers), len(src)), n)
					for _, v := range src[:n] {
						require.Equal(t, v, serve(&consumers))
					}
				},
				"TryDequeueBatch": func(t *rapid.T) {
					dst := make([]int, 2)
					n := q.TryDequeueBatch(dst)
					require.Equal(t, min(len(producers), len(dst)), n)
					for _, v := range dst[:n] {
						require.Equal(t, serve(&producers), v)
					}
				},
				"ForceEnqueue": func(t *rapid.T) {
					evicted, ok, err := q.ForceEnqueue(next())
					require.Equal(t, closed, err == queue.ErrClosed)
					if require.Equal(t, !closed && len(consumers) == 0, ok); ok {
						require.Equal(t, serial, evicted)
					} else if !closed {
						require.Equal(t, serial, serve(&consumers))
					}
				},
				"Cancel": func(t *rapid.T) {
					if all := slices.Concat(producers, consumers); len(all) > 0 {
						c := all[rapid.IntRange(0, len(all)-1).Draw(t, "call")]
						c.cancel()
						require.Equal(t, context.Canceled, <-c.result)
						same := func(other *parkedCall) bool { return other == c }
						producers, consumers = slices.DeleteFunc(producers, same), slices.DeleteFunc(consumers, same)
					}
				},
				"Close": func(t *rapid.T) {
					if rapid.IntRange(0, 4).Draw(t, "chance") == 4 {
						q.Close()
						for _, c := range slices.Concat(producers, consumers) {
							require.Equal(t, queue.ErrClosed, <-c.result)
						}
						closed, producers, consumers = true, nil, nil
					}
				},
				"": func(t *rapid.T) {
					synctest.Wait()
					for _, c := range slices.Concat(producers, consumers) {
						require.Empty(t, c.result, "a call did not wait")
					}
					require.Equal(t, [2]int{}, [2]int{q.Len(), q.Cap()})
					require.Equal(t, [2]bool{closed, closed}, [2]bool{q.Closed(), q.Drained()})
					require.Equal(t, closed || len(producers) > 0, isReady(q.NotEmpty()))
					require.Equal(t, closed || len(consumers) > 0, isReady(q.NotFull()))
				},
			})
		})
	})
}

func TestRendezvousDeliversEachItemOnceInOrder(t *testing.T) {
	for _, load := range []torture.Traffic{
		{Producers: 1, Consumers: 1}, {Producers: 4, Consumers: 1}, {Producers: 1, Consumers: 4},
		{Producers: 4, Consumers: 4, CloseEarly: true}, {Producers: 32, Consumers: 32},
	} {
		load.Items = testenv.Scale(10_000) / load.Producers
		require.NoError(t, torture.Queue(mpmc.New[*torture.Item](0), load), "%+v", load)
	}
	require.NoError(t, torture.Evictions(mpmc.New[*torture.Item](0), 3, testenv.Scale(10_000)))
}

func TestRendezvousIsFairToSelects(t *testing.T) {
	queuetest.SelectGetsATurn(t, rendezvous)
	queuetest.AbandonedSelectSwallowsNoTurn(t, rendezvous)
}

// Under -race, this fails unless each call's start happens before the other's return.
func TestRendezvousOrdersMemoryBothWays(t *testing.T) {
	const rounds = 1000
	q, ctx := mpmc.New[int](0), t.Context()
	var fromProducer, fromConsumer [rounds]int
	var consumer sync.WaitGroup
	consumer.Go(func() {
		for i := range rounds {
			fromConsumer[i] = 1
			_, _ = q.Dequeue(ctx)
			assert.Equal(t, 1, fromProducer[i])
		}
	})
	for i := range rounds {
		fromProducer[i] = 1
		require.NoError(t, q.Enqueue(ctx, i))
		require.Equal(t, 1, fromConsumer[i])
	}
	consumer.Wait()
}

// A meeting is one step of a rendezvous: an item passes, or the queue is closed, or found so.
type meeting string

const passes, closes, findsClosed meeting = "passes", "closes", "finds closed"

var rendezvousModel = linearizability.Model[bool, meeting, struct{}]{
	Init: func() bool { return false },
	Allow: func(closed bool, op linearizability.Operation[meeting, struct{}]) (bool, bool) {
		return closed || op.Input == closes, op.Input == closes || closed == (op.Input == findsClosed)
	},
}

// checkMeetings has clients make random calls until one closes q. The two calls that pass an
// item count as one step, which must fall within both.
func checkMeetings(q queue.Queue[int], seed uint64) error {
	const clients, items = 4, 20
	type operation = linearizability.Operation[meeting, struct{}]
	var (
		clock   atomic.Int64
		mu      sync.Mutex
		history []operation
		halves  = map[int][]operation{}
		all     sync.WaitGroup
	)
	for client := range clients {
		all.Go(func() {
			random, ctx := rand.New(rand.NewPCG(seed, uint64(client))), context.Background()
			for i, over := 0, false; !over; i++ {
				op, item, ok, err := operation{Input: passes, Call: clock.Add(1)}, i*clients+client, false, error(nil)
				switch produces, waits := client%2 == 0, random.IntN(3) > 0; {
				case client == 0 && i == items:
					q.Close()
					op.Input = closes
				case produces && waits:
					err = q.Enqueue(ctx, item)
					ok = err == nil
				case produces:
					ok = q.TryEnqueue(item)
				case waits:
					item, err = q.Dequeue(ctx)
					ok = err == nil
				default:
					item, ok = q.TryDequeue()
				}
				if op.Return = clock.Add(1); err != nil {
					op.Input = findsClosed
				}
				mu.Lock()
				if over = op.Input != passes; over {
					history = append(history, op)
				} else if ok {
					halves[item] = append(halves[item], op)
				}
				mu.Unlock()
			}
		})
	}
	all.Wait()
	for item, ops := range halves {
		if len(ops) != 2 || ops[0].Call > ops[1].Return || ops[1].Call > ops[0].Return {
			return fmt.Errorf("item %d did not pass between two calls that were under way together", item)
		}
		history = append(history, operation{Input: passes, Call: max(ops[0].Call, ops[1].Call), Return: min(ops[0].Return, ops[1].Return)})
	}
	for i := range history {
		history[i].Client = i
	}
	result, err := linearizability.Check(context.Background(), rendezvousModel, history)
	if err == nil && result.Verdict != linearizability.Linearizable {
		err = errors.New(result.String())
	}
	return err
}

func TestRendezvousIsLinearizable(t *testing.T) {
	for seed := range testenv.Scale(1000) {
		require.NoError(t, checkMeetings(rendezvous(), uint64(seed)))
	}
}

// An eager queue reports an item as passed that nobody has taken.
type eager struct{ queue.Queue[int] }

func (eager) TryEnqueue(int) bool { return true }

func TestTheCheckOfMeetingsCatchesAnItemThatWasNotTaken(t *testing.T) {
	assert.ErrorContains(t, checkMeetings(eager{rendezvous()}, 1), "did not pass")
}
