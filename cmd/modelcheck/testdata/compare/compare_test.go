// Package compare generates programs of channel, lock and atomic operations, and records
// their outcomes in the file that OUTCOMES names: on the real runtime, or under the checker.
package compare

import (
	"fmt"
	"math/rand/v2"
	"os"
	"runtime"
	"strconv"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

const programBits = 8

type operation struct {
	kind   int
	a, b   int     // channels
	sends  [2]bool // of a select's two cases
	blocks bool
}

const (
	send = iota
	receive
	selects
	closes
	length
	lock
	tryLock
	readLock
	tryReadLock
	store
	load
	sleep
)

var kinds = [][]int{
	{send, send, receive, receive, closes, length},
	{send, receive, selects, selects, closes},
	{send, receive, selects, store, load, sleep},
	{lock, tryLock, readLock, tryReadLock, store, load},
}

type program struct {
	number     int
	capacities [2]int
	goroutines [][]operation
}

func generate(number int) program {
	seed, _ := strconv.ParseUint(os.Getenv("SEED"), 10, 64)
	r := rand.New(rand.NewPCG(uint64(number), seed))
	p := program{number: number, capacities: [2]int{r.IntN(2), r.IntN(3)}, goroutines: make([][]operation, 3)}
	kinds := kinds[number%len(kinds)]
	for i := range 6 {
		o := operation{kinds[r.IntN(len(kinds))], r.IntN(2), r.IntN(2), [2]bool{r.IntN(3) == 0, r.IntN(3) == 0}, r.IntN(3) > 0}
		if i >= 3 {
			i = r.IntN(3)
		}
		p.goroutines[i] = append(p.goroutines[i], o)
	}
	return p
}

type world struct {
	channels [2]chan int
	words    [2]atomic.Int32
	mu       sync.RWMutex
	guarded  int
	pause    func()
}

func (w *world) do(o operation, id int) (result any) {
	defer func() {
		if r := recover(); r != nil {
			result = r
		}
	}()
	a, b := w.channels[o.a], w.channels[o.b]
	switch o.kind {
	case send:
		a <- id
	case receive:
		return <-a
	case selects:
		return choose(o, id, a, b)
	case closes:
		close(a)
	case length:
		return len(a)
	case lock, tryLock:
		if o.kind == lock {
			w.mu.Lock()
		} else if !w.mu.TryLock() {
			return "busy"
		}
		defer w.mu.Unlock()
		w.pause()
		w.guarded++
		return w.guarded
	case readLock, tryReadLock:
		if o.kind == readLock {
			w.mu.RLock()
		} else if !w.mu.TryRLock() {
			return "busy"
		}
		defer w.mu.RUnlock()
		w.pause()
		return w.guarded
	case store:
		w.words[o.a].Store(int32(id))
	case load:
		return w.words[o.a].Load()
	case sleep:
		time.Sleep(time.Second)
	}
	return "done"
}

func choose(o operation, id int, a, b chan int) any {
	var in, out [2]chan int
	for i, c := range []chan int{a, b} {
		if o.sends[i] {
			out[i] = c
		} else {
			in[i] = c
		}
	}
	if o.blocks {
		select {
		case v := <-in[0]:
			return v
		case v := <-in[1]:
			return 100 + v
		case out[0] <- id:
			return "first"
		case out[1] <- id:
			return "second"
		}
	}
	select {
	case v := <-in[0]:
		return v
	case v := <-in[1]:
		return 100 + v
	case out[0] <- id:
		return "first"
	case out[1] <- id:
		return "second"
	default:
		return "default"
	}
}

// run returns what each operation has given by the time that nothing more can happen.
func (p program) run(w *world) string {
	results := make([][]any, len(p.goroutines))
	for g, operations := range p.goroutines {
		go func() {
			for i, o := range operations {
				w.pause()
				result := w.do(o, 10*(g+1)+i)
				if time.Now().Minute() > 0 {
					return
				}
				results[g] = append(results[g], result)
			}
		}()
	}
	time.Sleep(time.Minute)
	synctest.Wait()
	outcome := fmt.Sprintln(p.number, results)
	for c := range w.channels {
		w.do(operation{kind: closes, a: c}, 0)
	}
	return outcome
}

var outcomes, _ = os.OpenFile(os.Getenv("OUTCOMES"), os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)

func TestReal(t *testing.T) {
	for number := range 1 << programBits {
		p := generate(number)
		for range 200 {
			synctest.Test(t, func(*testing.T) {
				w := &world{channels: [2]chan int{make(chan int, p.capacities[0]), make(chan int, p.capacities[1])}}
				w.pause = func() {
					for range rand.IntN(3) {
						runtime.Gosched()
					}
				}
				outcomes.WriteString(p.run(w))
			})
		}
	}
}

// anyProgram makes one search cover them all.
func anyProgram() program {
	number, closed := 0, make(chan int)
	close(closed)
	for bit := range programBits {
		select {
		case <-closed:
		case <-closed:
			number |= 1 << bit
		}
	}
	return generate(number)
}

// The checker treats the channels of one line alike, and more simply once a select sends on one.
func TestEager(*testing.T) {
	p, w := anyProgram(), &world{pause: func() {}}
	for i := range w.channels {
		w.channels[i] = make(chan int, p.capacities[i])
	}
	outcomes.WriteString(p.run(w))
}

func TestLazy(*testing.T) {
	p, w := anyProgram(), &world{pause: func() {}}
	for i := range w.channels {
		if w.channels[i] = make(chan int, p.capacities[i]); p.selectSendsOn(i) {
			w.channels[i] = make(chan int, p.capacities[i])
		}
	}
	outcomes.WriteString(p.run(w))
}

func (p program) selectSendsOn(c int) bool {
	for _, operations := range p.goroutines {
		for _, o := range operations {
			if o.kind == selects && (o.a == c && o.sends[0] || o.b == c && o.sends[1]) {
				return true
			}
		}
	}
	return false
}
