package rc11

import (
	"context"
	"math"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func newCell() Cell { return Cell{Addr: unsafe.Pointer(new(uint64)), Size: 8} }

var one = Value{Lo: 1}

func TestWeakeningEachListedSite(t *testing.T) {
	body := func(main *Thread) {
		flag, data := newCell(), unsafe.Pointer(new(int))
		main.Go(func(*Thread) {
			Current().NoteWrite(data)
			Current().Store(flag, one, SeqCst)
		})
		if Current().Load(flag, Acquire) == one {
			Current().NoteRead(data)
		}
	}
	report := Explore(Config{ListSites: true}, body)
	require.Nil(t, report.Failure)
	require.Len(t, report.Sites, 2)
	store, load := report.Sites[0], report.Sites[1]
	assert.Regexp(t, `^tools_test.go:\d+: seq_cst store$`, store.String())
	assert.Equal(t, store.Line+2, load.Line)
	assert.Equal(t, []Order{Release}, store.Weaker())

	assert.Nil(t, Explore(Config{Weaken: []Weakening{{store, Release}}}, body).Failure)
	for _, s := range report.Sites {
		f := Explore(Config{Weaken: []Weakening{{s, Relaxed}}}, body).Failure
		require.NotNil(t, f)
		assert.Equal(t, DataRace, f.Kind)
	}
}

func TestStoppingAThreadTellsLockFreeFromBlocking(t *testing.T) {
	twice := func(f func(Cell)) func(*Thread) {
		return func(main *Thread) {
			c := newCell()
			a, b := main.Go(func(*Thread) { f(c) }), main.Go(func(*Thread) { f(c) })
			main.Join(a)
			main.Join(b)
		}
	}
	report := Explore(Config{Stop: 1 << 1}, twice(func(c Cell) {
		for old, ok := Current().Load(c, Relaxed), false; !ok; {
			old, ok = Current().CompareExchange(c, old, Value{Lo: old.Lo + 1}, Relaxed, Relaxed, false)
		}
	}))
	assert.Nil(t, report.Failure)
	assert.True(t, report.Complete())
	assert.GreaterOrEqual(t, report.Stopped, 3, "before the load, and before each compare-exchange")

	for kind, locked := range map[FailureKind]func(Cell){
		Livelock: func(c Cell) {
			for Current().Update(c, Swap, one, Acquire) == one {
				Current().Pause()
			}
			Current().Store(c, Value{}, Release)
		},
		Deadlock: func(c Cell) { Current().Lock(c); Current().Unlock(c) },
	} {
		assert.Nil(t, Explore(Config{}, twice(locked)).Failure)
		f := Explore(Config{Stop: 1 << 1}, twice(locked)).Failure
		require.NotNil(t, f)
		assert.Equal(t, kind, f.Kind)
		assert.True(t, f.Stopped)
	}
}

func TestMomentsFollowHappensBefore(t *testing.T) {
	for _, order := range []Order{Relaxed, Acquire} {
		report := Explore(Config{}, func(main *Thread) {
			flag := newCell()
			var before, after Moment
			first, second := main.Now(), main.Now()
			other := main.Go(func(t *Thread) {
				before = t.Now()
				t.Store(flag, one, Release)
				after = t.Now()
			})
			saw := main.Load(flag, order) == one
			loaded := main.Now()
			main.Join(other)
			assert.True(t, first.HappensBefore(second) && !second.HappensBefore(first))
			assert.True(t, second.HappensBefore(before))
			assert.Equal(t, saw && order == Acquire, before.HappensBefore(loaded))
			assert.False(t, after.HappensBefore(loaded) || loaded.HappensBefore(after))
			assert.True(t, after.HappensBefore(main.Now()))
		})
		assert.Equal(t, 2, report.Executions)
	}
}

// The last load may read any of the stores, and each choice needs a search for a cycle.
func TestContextEndsAnOperationThatWouldTakeHours(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	report := Explore(Config{Context: ctx}, func(main *Thread) {
		c := newCell()
		main.Load(c, Relaxed) // a program that is all SeqCst needs no such search
		main.Go(func(t *Thread) {
			for range 8000 {
				t.Store(c, one, SeqCst)
			}
			time.AfterFunc(10*time.Millisecond, cancel)
		})
		main.Load(c, SeqCst)
	})
	assert.Nil(t, report.Failure)
	assert.Equal(t, "it was interrupted: context canceled", report.Incomplete)
}

func TestEachWidthWrapsAndLeavesItsNeighbours(t *testing.T) {
	for size, full := range map[uint8]Value{
		1: {Lo: math.MaxUint8}, 2: {Lo: math.MaxUint16}, 4: {Lo: math.MaxUint32},
		8: {Lo: math.MaxUint64}, 16: {Lo: math.MaxUint64, Hi: math.MaxUint64},
	} {
		report := Explore(Config{}, func(main *Thread) {
			memory := new([3]uint64)
			c := Cell{Addr: unsafe.Pointer(memory), Size: size}
			main.Store(c, full, Relaxed)
			assert.Zero(t, (*[24]byte)(c.Addr)[size])
			assert.Equal(t, full, main.Update(c, Add, Value{Lo: 2}, Relaxed))
			assert.Equal(t, one, main.Load(c, Relaxed))
		})
		assert.Nil(t, report.Failure)
	}
	report := Explore(Config{}, func(main *Thread) {
		c := newCell()
		main.Load(c, Relaxed)
		main.Load(Cell{Addr: c.Addr, Size: 4}, Relaxed)
	})
	assert.Contains(t, report.Failure.Message, "two sizes")
}
