// Package queuetest is the one list of tests that every queue must pass.
package queuetest

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
	"github.com/fenceline-go/fenceline/internal/test/torture"
	"github.com/fenceline-go/fenceline/queue"
)

type item = torture.Item

// A Kind describes a queue to the suite. An unbounded one ignores capacities.
type Kind struct {
	Ints     func(capacity int) queue.Selectable[int]
	Pointers func(capacity int) queue.Selectable[*torture.Item]
	Shared   bool // allows many producers and consumers
}

func (k Kind) bounded() bool { return k.Ints(1).Cap() != math.MaxInt }

// Run runs the suite.
func Run(t *testing.T, k Kind) {
	type test struct {
		name    string
		applies bool
		run     func(*testing.T)
	}
	for _, test := range []test{
		{"MatchesModel", true, k.matchesModel},
		{"MatchesXsync", k.bounded(), k.matchesXsync},
		{"LinearizableInScenarios", true, k.linearizableInScenarios},
		{"LinearizableInLongHistories", true, k.linearizableInLongHistories},
		{"LinearizableWhileClosing", true, k.linearizableWhileClosing},
		{"DeliversEachItemOnceInOrder", true, k.delivers},
		{"DeliversOnOneProcessor", true, k.deliversOnOneProcessor},
		{"NeverRefusesOnALostRace", k.Shared, k.neverRefusesOnALostRace},
		{"ForgetsDequeuedItems", true, k.forgetsDequeuedItems},
		{"DoesNotAllocate", k.bounded(), k.doesNotAllocate},
		{"StartsSmall", true, k.startsSmall},
		{"RejectsBadCapacities", k.bounded(), k.rejectsBadCapacities},
		{"EveryCallWakesAConsumer", true, k.everyCallWakesAConsumer},
		{"EveryCallWakesAProducer", k.bounded(), k.everyCallWakesAProducer},
		{"CancellingMovesNothing", true, k.cancellingMovesNothing},
		{"BatchWakesAllItCanServe", k.Shared, k.batchWakesAllItCanServe},
		{"CloseWakesEveryone", k.Shared, k.closeWakesEveryone},
		{"CancelledWaiterSwallowsNoWakeUp", k.Shared, k.cancelledWaiterSwallowsNoWakeUp},
		{"ParkedCallIsServedAtOnce", true, k.parkedCallIsServedAtOnce},
		{"CancelledCallIsNotServed", true, k.cancelledCallIsNotServed},
		{"ParkedProducersKeepTheirOrder", k.Shared && k.bounded(), k.parkedProducersKeepTheirOrder},
		{"ForgetsParkedCalls", true, k.forgetsParkedCalls},
		{"EveryParkedCallIsServedOldestFirst", k.Shared, k.everyParkedCallIsServedOldestFirst},
		{"NoCallRunsAnothersContext", true, k.noCallRunsAnothersContext},
		{"PanickingContextLosesNothing", true, k.panickingContextLosesNothing},
		{"LongLivedContextStillEndsAWait", true, k.longLivedContextStillEndsAWait},
		{"ParkingDoesNotAllocate", k.bounded(), k.parkingDoesNotAllocate},
		{"ContextDoesNotKeepTheQueue", true, k.contextDoesNotKeepTheQueue},
		{"EveryCallReadiesASelect", true, k.everyCallReadiesASelect},
		{"AbandonedSelectLeavesNothing", true, k.abandonedSelectLeavesNothing},
		{"SelectBesideAParkedCall", k.Shared, k.selectBesideAParkedCall},
		{"SelectGetsATurn", k.Shared, k.selectGetsATurn},
		{"AbandonedSelectSwallowsNoTurn", k.Shared, k.abandonedSelectSwallowsNoTurn},
		{"ReadyChannelsAreNotShared", true, k.readyChannelsAreNotShared},
		{"SelectLoopGetsEveryItem", true, k.selectLoopGetsEveryItem},
	} {
		if test.applies {
			t.Run(test.name, test.run)
		}
	}
}

func (k Kind) delivers(t *testing.T) {
	loads := []torture.Traffic{{Producers: 1, Consumers: 1, CloseEarly: true}}
	if k.Shared {
		loads = append(loads,
			torture.Traffic{Producers: 1, Consumers: 4},
			torture.Traffic{Producers: 4, Consumers: 1},
			torture.Traffic{Producers: 4, Consumers: 4, CloseEarly: true},
			torture.Traffic{Producers: 32, Consumers: 32})
	}
	for _, capacity := range []int{1, 2, 3, 100} {
		for _, load := range loads {
			load.Items = testenv.Scale(20_000) / load.Producers
			require.NoError(t, torture.Queue(k.Pointers(capacity), load), "capacity %d, %+v", capacity, load)
		}
	}
}

func (k Kind) deliversOnOneProcessor(t *testing.T) {
	q := k.Pointers(2)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	require.NoError(t, torture.Queue(q, torture.Traffic{Producers: 1, Consumers: 1, Items: testenv.Scale(20_000), CloseEarly: true}))
}

func (k Kind) neverRefusesOnALostRace(t *testing.T) {
	for _, n := range []int{2, 5} {
		require.NoError(t, torture.NoFalseRefusals(k.Pointers(n), n, testenv.Scale(100_000)))
	}
}

func (k Kind) rejectsBadCapacities(t *testing.T) {
	least := 1
	if k.Shared {
		least = 0
	}
	for _, capacity := range []int{least - 1, -1, math.MinInt, 1<<30 + 1, math.MaxInt} {
		func() {
			defer func() {
				require.Regexp(t, fmt.Sprintf(`^\w+\.New: capacity %d is not within %d\.\.\d+($|; mpmc\.New\(0\))`, capacity, least), recover())
			}()
			k.Ints(capacity)
		}()
	}
}
