package programs

import (
	"context"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/busy"
	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

// crowded returns the rows in which Go runs several threads for each core, as it does in a
// container that gets a small share of a large machine.
func crowded(cores int) []measure.Workload {
	row := func(name string, threadsToACore int, p program) measure.Workload {
		w := measure.Timed(busy.Section, "busy/mpmc/"+name+measure.Option("threads", threadsToACore, 1), mpmcKind.besideChannel(p)...)
		w.Procs, w.Stretch = threadsToACore*cores, 3 // a sample must span several of the kernel's time slices
		return w
	}
	return []measure.Workload{row("pool", 8, pool), row("8to8/cap=1", 1, narrowStream), row("8to8/cap=1", 4, narrowStream)}
}

// pool measures a call from one of 64 clients to one of 64 workers. Both compute for 1 µs.
func pool(k kind, n int) (measure.Sample, error) {
	const clients = 64
	n = measure.RoundUp(n, clients)
	var (
		ctx      = context.Background()
		work     = measure.Steps(time.Microsecond)
		requests = k.new(clients)
		replies  [clients]pipe
		seen     [clients]sequence
	)
	for c := range replies {
		replies[c] = k.new(1)
	}
	const stop = -1
	t := measure.Together(2*clients, func(c int) {
		if c >= clients {
			for job := take(requests.Dequeue(ctx)); job != stop; job = take(requests.Dequeue(ctx)) {
				measure.Compute(work)
				must(replies[job%clients].Enqueue(ctx, job/clients))
			}
			return
		}
		for i := range int64(n / clients) {
			measure.Compute(work)
			must(requests.Enqueue(ctx, i*clients+int64(c)))
			seen[c].add(take(replies[c].Dequeue(ctx)))
		}
		must(requests.Enqueue(ctx, stop))
	})
	return t.PerOp(n), checkAll(seen[:], n/clients)
}

// narrowStream measures an item's way from one of eight producers to one of eight consumers,
// through a pipe of capacity 1.
func narrowStream(k kind, n int) (measure.Sample, error) {
	const producers = 8
	n = measure.RoundUp(n, producers)
	ctx, q := context.Background(), k.new(1)
	var sums [producers]int64
	t := measure.Together(2*producers, func(g int) {
		var sum int64
		for i := range n / producers {
			if g < producers {
				must(q.Enqueue(ctx, int64(i*producers+g)))
			} else {
				sum += take(q.Dequeue(ctx))
			}
		}
		if g >= producers {
			sums[g-producers] = sum
		}
	})
	return t.PerOp(n), checkSum(sums[:], n)
}
