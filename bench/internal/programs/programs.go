// Package programs measures the queues in the shapes of real programs, where
// goroutines often find nothing to do and park.
package programs

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
)

const section = "Programs that park"

// Workloads returns the rows for a machine with the given number of cores.
func Workloads(cores int) []measure.Workload {
	var all []measure.Workload
	add := func(k kind, name string, p program) {
		all = append(all, measure.Timed(section, "program/"+k.name+"/"+name, k.besideChannel(p)...))
	}
	for _, k := range []kind{spscKind, mpmcKind} {
		add(k, "request-reply", requestReply(1, false))
		add(k, "request-reply/cancellable", requestReply(1, true))
		all = append(all, selects(k)...)
	}
	add(mpmcKind, "request-reply/cap=0", requestReply(0, false))
	add(mpmcKind, "server-with-deadlines", server)
	add(mpmcKind, "bursts", bursts)
	add(spscKind, "pipeline", pipeline(roomy))
	add(spscKind, "pipeline/cap=16", pipeline(16))
	return slices.Concat(all, latency(), cpuUse(), crowded(cores))
}

// A program does about n operations with pipes of the given kind.
type program func(k kind, n int) (measure.Sample, error)

// requestReply measures a round trip: a client sends a request through one pipe
// and waits for the server's reply through another.
func requestReply(capacity int, cancellable bool) program {
	return func(k kind, n int) (measure.Sample, error) {
		ctx := context.Background()
		if cancellable {
			var cancel func()
			ctx, cancel = context.WithCancel(ctx)
			defer cancel()
		}
		requests, replies := k.new(capacity), k.new(capacity)
		var seen sequence
		t := measure.Together(2, func(g int) {
			for i := range int64(n) {
				if g == 0 {
					must(requests.Enqueue(ctx, i))
					seen.add(take(replies.Dequeue(ctx)))
				} else {
					must(replies.Enqueue(ctx, take(requests.Dequeue(ctx))))
				}
			}
		})
		return t.PerOp(n), seen.check(n)
	}
}

// server measures a call from one of eight clients to one server. Each call has
// a deadline of its own, and each client a pipe for its replies.
func server(k kind, n int) (measure.Sample, error) {
	const clients = 8
	n = measure.RoundUp(n, clients)
	var (
		forever  = context.Background()
		requests = k.new(clients)
		replies  [clients]pipe
		seen     [clients]sequence
	)
	for c := range replies {
		replies[c] = k.new(1)
	}
	t := measure.Together(clients+1, func(c int) {
		if c == clients {
			for range n {
				request := take(requests.Dequeue(forever))
				must(replies[request%clients].Enqueue(forever, request/clients))
			}
			return
		}
		for i := range int64(n / clients) {
			ctx, cancel := context.WithTimeout(forever, time.Hour)
			must(requests.Enqueue(ctx, i*clients+int64(c)))
			seen[c].add(take(replies[c].Dequeue(ctx)))
			cancel()
		}
	})
	return t.PerOp(n), checkAll(seen[:], n/clients)
}

// bursts measures a job of 200 ns in a pool of eight workers. A dispatcher hands
// out sixteen jobs and waits for them all, so the workers keep running dry.
func bursts(k kind, n int) (measure.Sample, error) {
	const workers, burst, stop = 8, 16, -1
	n = measure.RoundUp(n, burst)
	var (
		ctx     = context.Background()
		jobs    = k.new(burst)
		work    = measure.Steps(200 * time.Nanosecond)
		pending = measure.Isolated[sync.WaitGroup]()
		sums    [workers]int64
	)
	t := measure.Together(workers+1, func(g int) {
		if g < workers {
			var sum int64
			for job := take(jobs.Dequeue(ctx)); job != stop; job = take(jobs.Dequeue(ctx)) {
				measure.Compute(work)
				sum += job
				pending.Done()
			}
			sums[g] = sum
			return
		}
		for first := int64(0); first < int64(n); first += burst {
			pending.Add(burst)
			for i := range int64(burst) {
				must(jobs.Enqueue(ctx, first+i))
			}
			pending.Wait()
		}
		for range workers {
			must(jobs.Enqueue(ctx, stop))
		}
	})
	return t.PerOp(n), checkSum(sums[:], n)
}

// pipeline measures an item's way through five goroutines in a row.
func pipeline(capacity int) program {
	const stages = 5
	return func(k kind, n int) (measure.Sample, error) {
		var (
			ctx   = context.Background()
			pipes [stages - 1]pipe
			seen  sequence
		)
		for i := range pipes {
			pipes[i] = k.new(capacity)
		}
		t := measure.Together(stages, func(stage int) {
			for v := range int64(n) {
				if stage > 0 {
					v = take(pipes[stage-1].Dequeue(ctx))
				}
				if stage < len(pipes) {
					must(pipes[stage].Enqueue(ctx, v))
				} else {
					seen.add(v)
				}
			}
		})
		return t.PerOp(n), seen.check(n)
	}
}
