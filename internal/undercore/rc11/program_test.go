package rc11

import (
	"context"
	"fmt"
	"os"
	"testing"
	"unsafe"

	"pgregory.net/rapid"

	"github.com/fenceline-go/fenceline/internal/test/testenv"
)

func TestMain(m *testing.M) {
	testenv.SeedRapid()
	os.Exit(m.Run())
}

// An instruction is one step of a generated program. Kind block is a wait for a value
// other than 0.
type instruction struct {
	Kind           Kind
	Order, Failure Order
	Var            int
	Value          uint64
	Expected       uint64
	Spin           bool // a Load that repeats until it reads something other than 0
	Guarded        bool // skipped if the thread's last read gave 0
}

const variables = 3

// A program is the instructions of each thread.
type program [][]instruction

// A result is what each thread read, and the final values.
func result(reads [][]uint64, final [variables]uint64) string { return fmt.Sprint(reads, final) }

func (in instruction) skipped(reads []uint64) bool {
	return in.Guarded && len(reads) > 0 && reads[len(reads)-1] == 0
}

// programs draws up to size instructions of the given kinds.
func programs(size int, spins bool, kinds ...Kind) *rapid.Generator[program] {
	orders := map[Kind][]Order{
		Load:  {SeqCst, Relaxed, Acquire, SeqCst, NonAtomic},
		Store: {SeqCst, Relaxed, Release, SeqCst, NonAtomic},
		Fence: {SeqCst, SeqCst, Acquire, Release, AcqRel},
		block: {SeqCst, Relaxed, Acquire},
	}
	return rapid.Custom(func(t *rapid.T) program {
		p := make(program, rapid.IntRange(2, 4).Draw(t, "threads"))
		vars := rapid.SampledFrom([]int{2, 2, 3, 1}).Draw(t, "variables")
		for i := range size - rapid.IntRange(0, size-2).Draw(t, "fewer") {
			in := instruction{
				Kind:     rapid.SampledFrom(kinds).Draw(t, "kind"),
				Var:      rapid.IntRange(0, vars-1).Draw(t, "variable"),
				Value:    rapid.SampledFrom([]uint64{uint64(i + 1), 1, 0}).Draw(t, "value"),
				Expected: rapid.Uint64Range(0, 1).Draw(t, "expected"),
				Failure:  rapid.SampledFrom(orders[block]).Draw(t, "failure"),
				Guarded:  rapid.IntRange(0, 4).Draw(t, "guarded") == 3,
			}
			choices := orders[in.Kind]
			if choices == nil {
				choices = []Order{SeqCst, Relaxed, Acquire, Release, AcqRel}
			}
			in.Order = rapid.SampledFrom(choices).Draw(t, "order")
			in.Spin = spins && in.Kind == Load && in.Order != NonAtomic && rapid.Bool().Draw(t, "spin")
			p[i%len(p)] = append(p[i%len(p)], in)
		}
		return p
	})
}

// explore counts the executions that give each result.
func (p program) explore(cfg Config) (map[string]int, Report) {
	results := map[string]int{}
	report := Explore(cfg, func(main *Thread) {
		memory := new([variables]uint64)
		reads := make([][]uint64, len(p))
		var threads []*Thread
		for i, code := range p {
			threads = append(threads, main.Go(func(t *Thread) {
				for pc, in := range code {
					if !in.skipped(reads[i]) {
						t.site = site(100*i + pc + 1)
						reads[i] = append(reads[i], in.run(t, Cell{Addr: unsafe.Pointer(&memory[in.Var]), Size: 8})...)
					}
				}
			}))
		}
		for _, t := range threads {
			main.Join(t)
		}
		results[result(reads, *memory)]++
	})
	return results, report
}

func (in instruction) run(t *Thread, c Cell) (read []uint64) {
	var v Value
	switch in.Kind {
	case Load:
		for v = t.Load(c, in.Order); in.Spin && v.Lo == 0; v = t.Load(c, in.Order) {
			t.Pause()
		}
	case Swap, Add:
		v = t.Update(c, in.Kind, Value{Lo: in.Value}, in.Order)
	case CompareExchange:
		v, _ = t.CompareExchange(c, Value{Lo: in.Expected}, Value{Lo: in.Value}, in.Order, in.Failure, false)
	case block:
		_ = t.Wait(context.Background(), c.Addr, func() bool { v = t.Load(c, in.Order); return v.Lo != 0 })
	case Store:
		t.Store(c, Value{Lo: in.Value}, in.Order)
		return nil
	case Fence:
		t.Fence(in.Order)
		return nil
	default:
		t.Notify(c.Addr, in.Kind == notifyAll)
		return nil
	}
	return []uint64{v.Lo}
}
