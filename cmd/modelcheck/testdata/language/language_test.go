// Package language has the forms of Go that the rewriter must keep the meaning of.
package language

import (
	"iter"
	"maps"
	"math"
	"os"
	"runtime"
	"slices"
	"sync"
	. "sync/atomic"
	"testing"
	clock "time"
	"unsafe"
)

// TestMain checks each form outside a search too.
func TestMain(m *testing.M) {
	for _, form := range []func(){goStatements, channels, selects, ranges, builtins, recovers, iterators, generics, types} {
		form()
	}
	os.Exit(m.Run())
}

func TestGoStatements(*testing.T) { goStatements() }
func TestChannels(*testing.T)     { channels() }
func TestSelects(*testing.T)      { selects() }
func TestRanges(*testing.T)       { ranges() } // want complete, with these limits:\s+- maps were ranged over in one fixed order
func TestBuiltins(*testing.T)     { builtins() }
func TestRecovers(*testing.T)     { recovers() }
func TestIterators(*testing.T)    { iterators() }
func TestGenerics(*testing.T)     { generics() }
func TestTypes(*testing.T)        { types() }

func must(ok bool) {
	if !ok {
		panic("not so")
	}
}

func line() int {
	_, _, n, _ := runtime.Caller(1)
	return n
}

func panics(f func()) (r any) {
	defer func() { r = recover() }()
	f()
	return nil
}

type (
	flag     bool
	numbers  chan int
	reporter struct{ out chan int }
)

func (r reporter) report(values ...int) { r.out <- len(values) }

func put[T any](c chan T, v T) { c <- v }

func goStatements() {
	c, n := make(chan int), 1
	go put(c, n)
	n++
	must(<-c == 1)
	r := reporter{c}
	go r.report([]int{1, 2}...)
	r.out = nil
	must(<-c == 2)
	go reporter{c}.report(func() (int, int, int) { return 1, 2, 3 }())
	must(<-c == 3)
	go func(f float64, p *int, wide int64, b flag, g func(chan int, int)) { g(c, int(f)+int(wide)) }(2, nil, 1<<n, n == 2, put)
	must(<-c == 6)
	go close(c)
	<-c
}

func channels() {
	c := make(numbers, 2)
	c <- 1
	must(len(c) == 1 && cap(c) == 2)
	var v, ok = (<-c)
	must(v == 1 && ok)
	nested, errs := make(chan (<-chan int), 1), make(chan error, 1)
	nested <- c
	errs <- nil
	c <- 2
	must(<-<-nested == 2 && <-errs == nil)
	func() { defer close(c) }()
	must(panics(func() { c <- 1 }).(runtime.Error).Error() == "send on closed channel")
	must(panics(func() { close(chan int(nil)) }) != nil)
}

func first(a, b chan int) int {
	select {
	case v := <-a:
		return v
	case v, ok := <-b:
		must(ok)
		return v
	}
}

func selects() {
	start, c, m := line(), make(chan int, 1), map[string]int{}
	var sent flag
	var held any
outer:
	for i := 0; ; i++ {
		select {
		case c <- func() int {
			must(line() == start+7)
			return 7
		}():
			if i == 0 {
				break
			}
			break outer
		case m["got"], sent = <-c:
			must(line() == start+15)
		}
	}
	must(m["got"] == 7 && bool(sent) && first(nil, c) == 7)
	select {
	default:
	case held = (<-c):
	}
	must(held == nil && line() == start+23)
}

func ranges() {
	c, sum := make(chan int, 2), 0
	c <- 1
	c <- 2
	close(c)
	var each []*int
values:
	for v := range c {
		each = append(each, &v)
		v := v * 2
		sum += v
		continue values
	}
	must(sum == 6 && *each[0] == 1)
	m, rounds := map[float64]int{1: 1, 2: 2, math.NaN(): 4}, 0
	var key float64
	for key, sum = range m {
		rounds++
		delete(m, 3-key)
	}
	must(rounds == 2)
	for key := range map[*int]bool{each[0]: true, each[1]: true} {
		sum += *key
	}
	for range map[any]int(nil) {
		must(false)
	}
}

func builtins() {
	m := map[any][]int{}
	grow := func() int { m = map[any][]int{}; return 1 }
	m[1] = append(m[1], grow())
	if m["a"] = slices.Repeat(m[1], 2); len(m["a"]) != 2 {
		must(false)
	}
	func() { defer delete(m, "a") }()
	_, ok := m["a"]
	must(!ok && len(m) == 1)
	text := append([]byte(nil), "abc"...)
	must(copy(text, text[1:]) == 2 && copy(text, "x") == 1 && string(text) == "xcc")
	clear(text)
	clear(m)
	must(text[0] == 0 && len(m) == 0 && len(append(text, nil...)) == 3)
}

func recovers() {
	done := make(chan any)
	go func() {
		defer func() { done <- recover() }()
		runtime.Goexit()
	}()
	must(<-done == nil && panics(func() { panic(1) }) == 1)
}

func iterators() {
	next, stop := iter.Pull2(maps.All(map[int]int{1: 2}))
	defer stop()
	key, value, ok := next()
	must(key == 1 && value == 2 && ok)
	_, _, ok = next()
	must(!ok)
	failing, _ := iter.Pull(func(func(int) bool) { panic(3) })
	must(panics(func() { failing() }) == 3)
}

func drain[C ~chan E, M ~map[E]int, E comparable](c C, counts M) {
	close(c)
	for v := range c {
		counts[v]++
	}
}

func join[T string | []byte](to []byte, from T) []byte { return append(to, from...) }

func generics() {
	c, counts := make(numbers, 1), map[int]int{}
	put(c, 5)
	drain(c, counts)
	must(counts[5] == 1 && string(join(join(nil, "a"), []byte("b"))) == "ab")
}

func types() {
	var guarded struct {
		sync.Mutex
		Int64
		timer *clock.Timer
	}
	guarded.Mutex.Lock()
	(*Int64).Add(&guarded.Int64, -2)
	guarded.Unlock()
	guarded.timer = clock.NewTimer(clock.Hour)
	must(guarded.Load() == -2 && guarded.timer.Stop())
	must(unsafe.Sizeof(sync.Mutex{}) == 8 && unsafe.Sizeof(sync.RWMutex{}) == 24 && unsafe.Sizeof(Value{}) == 2*unsafe.Sizeof(0))
}
