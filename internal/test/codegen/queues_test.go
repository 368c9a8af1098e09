package codegen

import "testing"

func TestQueuesFastPathsInline(t *testing.T) {
	const (
		spscSlow = `findRoom|findItems|notify`
		ringSlow = `claim|Serve|ZeroValue`
		tries    = "{ v, _ := q.TryDequeue(); q.TryEnqueue(v) }"
		waits    = "{ v, _ := q.Dequeue(ctx); q.Enqueue(ctx, v) }"
	)
	assertInlined(t, map[probe]string{
		"(q *spsc.Queue[int]) " + tries:                       spscSlow,
		"(q *spsc.Queue[*int], ctx context.Context) " + waits: spscSlow + "|sees|openAndEmpty|PauseConsumer|await|HandOff",
		"(q *mpmc.Queue[int]) " + tries:                       ringSlow,
		"(q *mpmc.Queue[*int], ctx context.Context) " + waits: ringSlow + "|hasTurn|await|HandOff",
		"(q *mpmc.Unbounded[int]) " + tries:                   `enqueueAgain|TryDequeueBatch|arrivesAfterRace|Lost|Serve|ZeroValue`,
	})
}
