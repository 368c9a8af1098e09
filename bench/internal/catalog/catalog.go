// Package catalog gathers the benchmark's workloads, and picks those of the
// default run.
package catalog

import (
	"runtime"
	"slices"

	"github.com/fenceline-go/fenceline/bench/internal/atomics"
	"github.com/fenceline-go/fenceline/bench/internal/broadcasts"
	"github.com/fenceline-go/fenceline/bench/internal/busy"
	"github.com/fenceline-go/fenceline/bench/internal/checker"
	"github.com/fenceline-go/fenceline/bench/internal/maps"
	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/bench/internal/programs"
	"github.com/fenceline-go/fenceline/bench/internal/queues"
	"github.com/fenceline-go/fenceline/bench/internal/readers"
	"github.com/fenceline-go/fenceline/bench/internal/sortedmaps"
)

// All returns the full matrix for a machine that can run the given number of
// goroutines in parallel.
func All(cores int) []measure.Workload {
	all := slices.Concat(
		queues.Workloads(cores), broadcasts.Workloads(), programs.Workloads(cores), busy.Workloads(), maps.Workloads(cores), sortedmaps.Workloads(cores), readers.Workloads(cores),
		queues.StackWorkloads(cores), atomics.Workloads(cores), checker.Workloads(),
		queues.TextbookWorkloads(), readers.TextbookWorkloads(),
	)
	for i := range all {
		w := &all[i]
		w.Headline = headlines[w.Name]
		w.Default = w.Headline != "" || slices.Contains(alsoByDefault, w.Name)
	}
	return all
}

// Cores returns the number of goroutines that can run in parallel here.
func Cores() int { return min(runtime.NumCPU(), runtime.GOMAXPROCS(0)) }

// headlines labels the rows that open the report. They are chosen to cover what
// programs commonly do, whether or not the library wins them.
var headlines = map[string]string{
	"spsc/blocking/1to1":                 "Stream, 1 producer to 1 consumer",
	"mpmc/blocking/4to4":                 "Stream, 4 producers to 4 consumers",
	"broadcast/stream/1to4":              "Broadcast, 1 producer to 4 subscribers",
	"program/spsc/request-reply":         "Request and reply",
	"program/mpmc/select":                "Select over two queues",
	"program/mpmc/server-with-deadlines": "Server with a deadline on each call",
	"program/mpmc/bursts":                "Worker pool, jobs in bursts",
	"busy/mpmc/try":                      "Queue calls that stall in a busy process",
	"map/string/mixed/keys=1k":           "Map of 1,000 strings, 10% stores",
	"map/int/mixed/keys=1M":              "Map of 1,000,000 ints, 10% stores",
	"sorted/int/mixed/keys=1k":           "Sorted map of 1,000 ints, 10% stores",
	"rcu/read-lock/read/g=2":             "Read section (rcu), 2 readers",
	"seqlock/read":                       "Copy of 32 bytes (seqlock), 1 reader",
	"stack/try/pairs":                    "Stack, 1 goroutine",
	"stack/try/pairs/g=8":                "Stack, 8 goroutines",
	"counter/add/g=2":                    "Counter, 2 goroutines",
}

// alsoByDefault names the rest of the default run.
var alsoByDefault = []string{
	"spsc/blocking/1to1/cap=1", "spsc/try/pairs", "spsc/try/1to1", "spsc/try-batch/pairs/bytes=4096",
	"mpmc/blocking/1to1", "mpmc/blocking/1to1/cap=1", "mpmc/blocking/64to64", "mpmc/blocking-batch/1to1",
	"mpmc/try/pairs", "mpmc/try/pairs/g=2", "mpmc/try/1to1",
	"unbounded/try/1to1", "unbounded/try/4to1", "memory/spsc", "memory/mpmc",

	"program/spsc/request-reply/cancellable", "program/mpmc/request-reply", "program/mpmc/request-reply/cancellable",
	"program/spsc/select", "program/spsc/select/batches", "program/mpmc/select/batches", "program/spsc/pipeline",
	"latency/spsc/rate=100k", "latency/mpmc/rate=100k", "cpu/mpmc/idle/1to4", "program/mpmc/request-reply/cap=0",

	"busy/mpmc/force", "busy/unbounded/try", "busy/stack/try", "busy/map/store", "busy/seqlock/write",
	"busy/mpmc/flooded-reader", "busy/mpmc/pool/threads=8",

	"map/int/loads/keys=1k", "map/int/mixed/keys=1k", "map/int/stores/keys=1k", "sorted/int/fill/keys=1k",

	"rcu/reader/read", "rcu/read-lock/read", "hazard/read", "rcu/read-lock/write/readers=1", "hazard/write/readers=1",
	"stack/try/pairs/g=2", "counter/add", "counter/add/g=8", "core/store-release", "core/add",
	"floor/locked-instruction", "floor/cache-line-round-trip",
}
