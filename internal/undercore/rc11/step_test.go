package rc11

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// install makes the test's searches those of a rewritten program.
func install(t *testing.T) {
	Install(Runtime{})
	t.Cleanup(func() { installed, watching = nil, false })
}

func effectOf(f func(state uint64) Effect) func(int, uint64) Effect {
	return func(_ int, state uint64) Effect { return f(state) }
}

func ifZero(zero, other Effect) func(int, uint64) Effect {
	return effectOf(func(state uint64) Effect {
		if state == 0 {
			return zero
		}
		return other
	})
}

// The steps of a semaphore, whose State is its count.
var (
	post    = Step{Verb: "post"}
	take    = Step{Verb: "take", Waits: "to take from %s", Effect: ifZero(Blocks, Writes)}
	tryTake = Step{Verb: "try", Effect: ifZero(Reads, Writes)}
	peek    = Step{Verb: "peek", Effect: ifZero(Reads, Reads)}
	enter   = Step{Verb: "enter", Effect: ifZero(Raises, Raises)}
	leave   = Step{Verb: "leave", Effect: ifZero(Lowers, Lowers)}
	drained = Step{Verb: "drained", Effect: ifZero(Reads, Blocks)}
)

// A move is a step on semaphore or counter N, or a SeqCst access to variable N.
type move struct {
	Name string
	N    int
}

// A world is the state of a program of moves.
type world struct {
	semaphores, counters, variables [2]uint64
	next                            [3]int
	seen                            [3]string
}

// outcomes interleaves the moves in every way, and shares nothing with the search.
func (w world) outcomes(p [][]move, results map[string]bool) {
	moved := false
	for thread, moves := range p {
		if w.next[thread] == len(moves) {
			continue
		}
		m := moves[w.next[thread]]
		then := func(change func(w *world) (saw uint64)) {
			after := w
			after.seen[thread] += fmt.Sprint(change(&after))
			after.next[thread]++
			after.outcomes(p, results)
			moved = true
		}
		decrement := func(n int) { then(func(w *world) uint64 { w.semaphores[n]--; return uint64(n + 1) }) }
		switch m.Name {
		case "post":
			then(func(w *world) uint64 { w.semaphores[m.N]++; return 0 })
		case "take", "try":
			if w.semaphores[m.N] > 0 {
				decrement(m.N)
			} else if m.Name == "try" {
				then(func(*world) uint64 { return 0 })
			}
		case "select", "poll":
			for n, count := range w.semaphores {
				if count > 0 {
					decrement(n)
				}
			}
			if m.Name == "poll" && w.semaphores == [2]uint64{} {
				then(func(*world) uint64 { return 0 })
			}
		case "peek":
			then(func(w *world) uint64 { return w.semaphores[m.N] })
		case "enter":
			then(func(w *world) uint64 { w.counters[m.N]++; return 0 })
		case "leave":
			then(func(w *world) uint64 { w.counters[m.N]--; return 0 })
		case "count":
			then(func(w *world) uint64 { return w.counters[m.N] })
		case "drained":
			if w.counters[m.N] == 0 {
				then(func(*world) uint64 { return 0 })
			}
		case "store":
			then(func(w *world) uint64 { w.variables[m.N] = uint64(thread + 1); return 0 })
		case "load":
			then(func(w *world) uint64 { return w.variables[m.N] })
		}
	}
	if !moved {
		results[fmt.Sprint(w.seen)] = true
	}
}

func (m move) run(t *Thread, w *world) (saw uint64) {
	object := func(p *uint64) *Object { return t.Object(unsafe.Pointer(p)) }
	semaphore, counter := object(&w.semaphores[m.N]), object(&w.counters[m.N])
	cell := Cell{Addr: unsafe.Pointer(&w.variables[m.N]), Size: 8}
	from := func(s *Step, ns ...int) uint64 {
		var objects []*Object
		for _, n := range ns {
			objects = append(objects, object(&w.semaphores[n]))
		}
		t.Step(s, objects...)
		if ns = slices.DeleteFunc(ns, func(n int) bool { return object(&w.semaphores[n]).State == 0 }); len(ns) == 0 {
			return 0
		}
		n := ns[t.Choose(len(ns))]
		object(&w.semaphores[n]).State--
		return uint64(n + 1)
	}
	switch m.Name {
	case "post":
		t.Step(&post, semaphore)
		semaphore.State++
	case "take":
		return from(&take, m.N)
	case "try":
		return from(&tryTake, m.N)
	case "select":
		return from(&take, 0, 1)
	case "poll":
		return from(&tryTake, 0, 1)
	case "peek":
		t.Step(&peek, semaphore)
		return semaphore.State
	case "enter":
		t.Step(&enter, counter)
		counter.State++
	case "leave":
		t.Step(&leave, counter)
		counter.State--
	case "count":
		t.Step(&peek, counter)
		return counter.State
	case "drained":
		t.Step(&drained, counter)
	case "store":
		t.Store(cell, Value{Lo: uint64(t.ID())}, SeqCst)
	case "load":
		return t.Load(cell, SeqCst).Lo
	}
	return 0
}

// Daemons may stay blocked, so that the outcomes include how far each thread got.
func TestStepsGiveExactlyTheInterleavings(t *testing.T) {
	for name, names := range map[string][]string{
		"semaphores":     {"post", "take", "try", "select", "poll", "peek", "post"},
		"counters":       {"enter", "drained", "count", "post", "take"},
		"beside atomics": {"store", "load", "post", "try", "peek", "poll", "enter", "count"},
	} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			p := make([][]move, 3)
			for i := range rapid.IntRange(4, 7).Draw(t, "moves") {
				m := move{rapid.SampledFrom(names).Draw(t, "name"), rapid.IntRange(0, 1).Draw(t, "n")}
				if p[i%3] = append(p[i%3], m); m.Name == "enter" && rapid.Bool().Draw(t, "leaves") {
					p[i%3] = append(p[i%3], move{"leave", m.N})
				}
			}
			want := map[string]bool{}
			world{}.outcomes(p, want)
			for _, cfg := range []Config{{}, {Random: 20}} {
				got := map[string]bool{}
				report := Explore(cfg, func(main *Thread) {
					w := new(world)
					for i, moves := range p {
						main.GoDaemon(func(t *Thread) {
							for _, m := range moves {
								w.seen[i] += fmt.Sprint(m.run(t, w))
							}
						})
					}
					main.AwaitIdle(nil)
					got[fmt.Sprint(w.seen)] = true
				})
				require.Nil(t, report.Failure)
				require.Subset(t, want, got)
				if cfg.Random == 0 {
					require.Equal(t, slices.Sorted(maps.Keys(want)), slices.Sorted(maps.Keys(got)), "%v", p)
				}
			}
		}))
	}
}

func TestStepsThatCommuteAreOneExecution(t *testing.T) {
	for _, s := range []*Step{&peek, &enter} {
		report := Explore(Config{}, func(main *Thread) {
			o := main.Object(nil)
			for range 100 {
				main.Go(func(t *Thread) { t.Step(s, o) })
			}
		})
		assert.Equal(t, 1, report.Runs)
	}
}

func TestOnlyClocksOrderSteps(t *testing.T) {
	for _, ordered := range []bool{false, true} {
		report := Explore(Config{}, func(main *Thread) {
			o, data := main.Object(nil), unsafe.Pointer(new(int))
			var released Clock
			for range 20 { // so that the clocks are long
				main.Go(func(*Thread) {})
			}
			main.Go(func(t *Thread) {
				t.NoteWrite(data)
				t.Step(&post, o)
				o.State++
				t.Release(&released)
			})
			if main.Step(&take, o); ordered {
				main.Acquire(&released)
			}
			main.NoteRead(data)
		})
		assert.Equal(t, ordered, report.Failure == nil)
	}
}

func TestADeadlockSaysWhatEachThreadWaitsFor(t *testing.T) {
	f := Explore(Config{Noun: "goroutine"}, func(main *Thread) {
		a, b := main.Object(nil), main.Object(nil)
		a.Name, b.Name = "a", "b"
		main.GoDaemon(func(*Thread) { Current().Park("unheeded") })
		main.Go(func(*Thread) { Current().Park("for %s to close", a) })
		Current().Step(&take, a, b)
	}).Failure
	assert.Regexp(t, `^goroutine 0 at step_test.go:\d+ waits for ever to take from a or b; goroutine 2 at \S+ waits for ever for a to close$`, f.Message)
}

var (
	lockStep   = Step{Effect: ifZero(Writes, Blocks), Holds: 1}
	unlockStep = Step{Holds: -1}
)

func holding(mu *Object, f func()) {
	t := Current()
	if mu.Data == nil {
		mu.Data = new(Clock)
	}
	t.Step(&lockStep, mu)
	mu.State = 1
	t.Acquire(mu.Data.(*Clock))
	f()
	Current().Step(&unlockStep, mu)
	mu.State = 0
	t.Release(mu.Data.(*Clock))
}

func get(p *int) int {
	Access(unsafe.Pointer(p), unsafe.Sizeof(*p), false)
	return *p
}

func set(p *int, v int) {
	Access(unsafe.Pointer(p), unsafe.Sizeof(*p), true)
	*p = v
}

func TestPollingUnderALockGetsAVerdict(t *testing.T) {
	install(t)
	pollers := func(n, stored int) func(*Thread) {
		return func(main *Thread) {
			mu, flag := main.Object(nil), new(int)
			for range n {
				main.Go(func(*Thread) {
					for seen := 0; seen != 2; Current().Pause() {
						holding(mu, func() { seen = get(flag) })
					}
				})
			}
			holding(mu, func() { set(flag, 1) })
			holding(mu, func() { set(flag, stored) })
		}
	}
	for n := 1; n <= 2; n++ {
		report := Explore(Config{}, pollers(n, 2))
		assert.True(t, report.Failure == nil && report.Complete() && report.Executions > 0, "%v %v", report, report.Failure)
		assert.Nil(t, Explore(Config{Bounded: true, Preemptions: 1}, pollers(n, 2)).Failure)
		for _, cfg := range []Config{{}, {Bounded: true}} {
			assert.Contains(t, Explore(cfg, pollers(n, 3)).Failure.Message, "spins for ever")
		}
	}
}

func TestTimePassesWhenNobodyCanMove(t *testing.T) {
	install(t)
	for name, await := range map[string]func(Cell){
		"spinning": func(c Cell) {
			for Current().Load(c, Relaxed) != one {
				Current().Pause()
			}
		},
		"waiting": func(c Cell) { Current().AwaitRaised(t.Context(), c) },
	} {
		for _, cfg := range []Config{{}, {Bounded: true, Preemptions: 2}} {
			ended := 0
			report := Explore(cfg, func(main *Thread) {
				early, late, data := newCell(), newCell(), new(int)
				main.Go(func(t *Thread) {
					t.Store(early, one, Relaxed)
					set(data, 1)
					await(late)
					ended++
				})
				main.AwaitIdle(nil)
				assert.Equal(t, one, main.Load(early, Relaxed), name)
				main.AcquireAll()
				get(data)
				main.Raise(late)
			})
			assert.Nil(t, report.Failure, name)
			assert.Positive(t, ended, name)
		}
	}
}

func TestOrdinaryAccessesRaceToTheByte(t *testing.T) {
	install(t)
	type pair struct{ first, second func(p unsafe.Pointer) }
	access := func(offset, size uintptr, write bool) func(unsafe.Pointer) {
		return func(p unsafe.Pointer) { Access(unsafe.Add(p, offset), size, write) }
	}
	load := func(p unsafe.Pointer) { Current().Load(Cell{Addr: unsafe.Add(p, 8), Size: 4}, SeqCst) }
	allocate := func(p unsafe.Pointer) { Allocated(p, 20) }
	for want, pairs := range map[string][]pair{
		"": {
			{access(0, 3, true), access(3, 20, true)}, {access(0, 32, false), access(0, 32, false)},
			{access(0, 32, false), load}, {access(12, 4, true), load}, {allocate, access(20, 1, true)},
		},
		"write":      {{access(0, 4, true), access(3, 20, false)}, {access(11, 1, true), load}},
		"allocation": {{allocate, access(19, 1, false)}, {allocate, load}},
	} {
		for i, c := range pairs {
			f := Explore(Config{}, func(main *Thread) {
				p := unsafe.Pointer(new([4]uint64))
				main.Go(func(*Thread) { c.first(p) })
				main.Go(func(*Thread) { c.second(p) })
			}).Failure
			if want == "" {
				assert.Nil(t, f, i)
			} else if assert.NotNil(t, f, i) {
				assert.Regexp(t, `^thread 1's `+want+` of (a )?variable at step_test.go:\d+ does not happen before thread 2's .*read at step_test.go:\d+$`, f.Message)
			}
		}
	}
}

func TestASpinOnAnOrdinaryVariableIsARace(t *testing.T) {
	install(t)
	assert.Equal(t, DataRace, Explore(Config{}, func(main *Thread) {
		stop := new(int)
		main.Go(func(*Thread) { set(stop, 1) })
		for get(stop) == 0 {
		}
	}).Failure.Kind)
}

func TestGoexitEndsOnlyItsThread(t *testing.T) {
	install(t)
	deferred, cleaned := 0, 0
	report := Explore(Config{Patience: time.Minute}, func(main *Thread) {
		c := newCell()
		main.Cleanup(func() { cleaned++ })
		main.Go(func(*Thread) {
			defer func() { Current().Store(c, one, SeqCst); deferred++ }()
			runtime.Goexit()
		})
		main.Load(c, SeqCst)
		runtime.Goexit()
	})
	assert.True(t, report.Failure == nil && report.Complete() && !report.Goroutines, "%+v", report)
	assert.Equal(t, 2, report.Executions)
	assert.Equal(t, deferred, cleaned)
	assert.Positive(t, cleaned)
}

func TestABudgetTurnsToFewPreemptionsAndThenToChance(t *testing.T) {
	crowd := func(check func(t *Thread, order []int)) func(*Thread) {
		return func(main *Thread) {
			o, order := main.Object(nil), []int{}
			for range 30 {
				main.Go(func(t *Thread) {
					t.Step(&post, o)
					order = append(order, t.ID())
				})
			}
			main.Cleanup(func() { check(main, order) })
		}
	}
	phases := map[string]bool{}
	report := Explore(Config{Budget: 100 * time.Millisecond, Progress: func(p Progress) { phases[p.Phase] = true }}, crowd(func(*Thread, []int) {}))
	assert.Regexp(t, `^it could not end within its budget of 100ms, and covered \d+ executions of the exhaustive search, `+
		`\d+ of the schedules with no preemption, and \d+ random schedules$`, report.Incomplete)
	assert.Contains(t, phases, "exhaustive")

	// Only chance changes the first to step, since a depth-first search begins with the last.
	failing := crowd(func(t *Thread, order []int) {
		if len(order) == 30 && order[0] > 5 && order[1] > 5 {
			t.Fail("found")
		}
	})
	var f *Failure
	for budget := 50 * time.Millisecond; f == nil && budget < time.Minute; budget *= 2 { // the machine may be busy
		f = Explore(Config{Budget: budget}, failing).Failure
	}
	require.NotNil(t, f)
	runs := 0
	replayed := Explore(Config{Budget: time.Minute, Replay: f.Token}, func(main *Thread) { runs++; failing(main) }).Failure
	assert.Equal(t, f.Trace, replayed.Trace)
	assert.Equal(t, 1, runs)

	assert.True(t, Explore(Config{Budget: time.Minute}, func(main *Thread) { main.Choose(3) }).Complete())
}

func TestWithABudgetALongTestIsNoLivelock(t *testing.T) {
	f := Explore(Config{Budget: time.Minute, MaxOperations: 100}, func(*Thread) {
		for c := newCell(); ; {
			Current().Update(c, Add, one, SeqCst)
		}
	}).Failure
	assert.Regexp(t, `^cannot check this test: it had not ended after 100 operations, and was at step_test.go:\d+`, f.String())
}
