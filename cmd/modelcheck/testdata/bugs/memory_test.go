package bugs

import (
	"bytes"
	"container/list"
	"maps"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

// A closure shares the variable that the loop goes on changing.
func capturedVariable(t *testing.T, mended bool) {
	var port int
	for port = 1; port < 3; port++ {
		if mended {
			go t.Log(port)
		} else {
			go func() { t.Log(port) }()
		}
	}
}

func TestCapturedVariable(t *testing.T)       { capturedVariable(t, false) } // want data race: .* of port at
func TestCapturedVariableMended(t *testing.T) { capturedVariable(t, true) }

// Two workers assign to the caller's err.
func sharedError(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	var err error
	var errs [2]error
	for i := range 2 {
		wg.Go(func() {
			if mended {
				errs[i] = nil
			} else {
				err = bytes.ErrTooLarge
			}
		})
	}
	wg.Wait()
	t.Log(err, errs)
}

func TestSharedError(t *testing.T)       { sharedError(t, false) } // want data race: .* of err at
func TestSharedErrorMended(t *testing.T) { sharedError(t, true) }

// Workers append to one slice.
func concurrentAppend(t *testing.T, mended bool) {
	var mu sync.Mutex
	var results []int
	for i := range 2 {
		go func() {
			if mended {
				mu.Lock()
				defer mu.Unlock()
			}
			results = append(results, i)
		}()
	}
}

func TestConcurrentAppend(t *testing.T)       { concurrentAppend(t, false) } // want data race: .*results
func TestConcurrentAppendMended(t *testing.T) { concurrentAppend(t, true) }

// Two appends to one prefix write the same spare room.
func sharedCapacity(t *testing.T, mended bool) {
	prefix := make([]byte, 1, 8)
	if mended {
		prefix = prefix[:1:1]
	}
	for range 2 {
		go func() { t.Log(len(append(prefix, "xy"...))) }()
	}
}

func TestSharedCapacity(t *testing.T)       { sharedCapacity(t, false) } // want data race
func TestSharedCapacityMended(t *testing.T) { sharedCapacity(t, true) }

// The reader fills a buffer that it has just sent.
func reusedBuffer(t *testing.T, mended bool) {
	chunks, buffer := make(chan []byte, 1), make([]byte, 2)
	go func() { t.Log(string(<-chunks)) }()
	chunks <- buffer
	if mended {
		buffer = make([]byte, 2)
	}
	copy(buffer, "ab")
}

func TestReusedBuffer(t *testing.T)       { reusedBuffer(t, false) } // want data race
func TestReusedBufferMended(t *testing.T) { reusedBuffer(t, true) }

// A lookup fills the cache under the read lock.
func mapWriteUnderReadLock(t *testing.T, mended bool) {
	var mu sync.RWMutex
	cache, lock := map[string]int{}, mu.RLocker()
	if mended {
		lock = &mu
	}
	for range 2 {
		go func() {
			lock.Lock()
			defer lock.Unlock()
			if cache["a"] == 0 {
				cache["a"] = 1
			}
		}()
	}
}

func TestMapWriteUnderReadLock(t *testing.T)       { mapWriteUnderReadLock(t, false) } // want data race: .*cache
func TestMapWriteUnderReadLockMended(t *testing.T) { mapWriteUnderReadLock(t, true) }

// A getter returns the map itself, and not a copy.
func rangeOverLeakedMap(t *testing.T, mended bool) {
	var mu sync.Mutex
	members := map[int]bool{1: true}
	get := func() map[int]bool {
		mu.Lock()
		defer mu.Unlock()
		if mended {
			return maps.Clone(members)
		}
		return members
	}
	go func() { mu.Lock(); defer mu.Unlock(); delete(members, 1) }()
	for range get() {
	}
}

func TestRangeOverLeakedMap(t *testing.T)       { rangeOverLeakedMap(t, false) } // want data race: .*members
func TestRangeOverLeakedMapMended(t *testing.T) { rangeOverLeakedMap(t, true) }

// The Get of an LRU cache moves its entry.
func listUnderReadLock(t *testing.T, mended bool) {
	var mu sync.RWMutex
	order, lock := list.New(), mu.RLocker()
	entry := order.PushBack(1)
	if mended {
		lock = &mu
	}
	for range 2 {
		go func() { lock.Lock(); defer lock.Unlock(); order.MoveToFront(entry) }()
	}
}

func TestListUnderReadLock(t *testing.T)       { listUnderReadLock(t, false) } // want data race
func TestListUnderReadLockMended(t *testing.T) { listUnderReadLock(t, true) }

// The first check takes no lock.
func doubleCheckedLocking(t *testing.T, mended bool) {
	var mu sync.Mutex
	var instance *int
	for range 2 {
		go func() {
			if mended || instance == nil {
				mu.Lock()
				defer mu.Unlock()
				if instance == nil {
					instance = new(int)
				}
			}
		}()
	}
}

func TestDoubleCheckedLocking(t *testing.T)       { doubleCheckedLocking(t, false) } // want data race: .*instance
func TestDoubleCheckedLockingMended(t *testing.T) { doubleCheckedLocking(t, true) }

// The flag is raised too early.
func flagBeforeData(t *testing.T, mended bool) {
	var ready atomic.Bool
	data := 0
	go func() { ready.Store(!mended); data = 1; ready.Store(true) }()
	if ready.Load() {
		t.Log(data)
	}
}

func TestFlagBeforeData(t *testing.T)       { flagBeforeData(t, false) } // want data race: .*data
func TestFlagBeforeDataMended(t *testing.T) { flagBeforeData(t, true) }

// The flag is not atomic.
func spinOnOrdinaryFlag(t *testing.T, mended bool) {
	var done bool
	var atomicDone atomic.Bool
	go func() {
		if mended {
			atomicDone.Store(true)
		} else {
			done = true
		}
	}()
	for !done && !atomicDone.Load() {
	}
}

func TestSpinOnOrdinaryFlag(t *testing.T)       { spinOnOrdinaryFlag(t, false) } // want data race: .*done
func TestSpinOnOrdinaryFlagMended(t *testing.T) { spinOnOrdinaryFlag(t, true) }

// Only the writer uses sync/atomic.
func halfAtomic(t *testing.T, mended bool) {
	var hits int64
	go atomic.AddInt64(&hits, 1)
	if mended {
		t.Log(atomic.LoadInt64(&hits))
	} else {
		t.Log(hits)
	}
}

func TestHalfAtomic(t *testing.T)       { halfAtomic(t, false) } // want data race: .*hits
func TestHalfAtomicMended(t *testing.T) { halfAtomic(t, true) }

// A reset assigns to a struct whose atomic is in use.
func overwrittenAtomic(t *testing.T, mended bool) {
	type stats struct{ hits atomic.Int32 }
	s := new(stats)
	go s.hits.Add(1)
	if mended {
		s.hits.Store(0)
	} else {
		*s = stats{}
	}
}

func TestOverwrittenAtomic(t *testing.T)       { overwrittenAtomic(t, false) } // want data race
func TestOverwrittenAtomicMended(t *testing.T) { overwrittenAtomic(t, true) }

// A load and a store are not one operation, however they are reached.
func lostUpdate(t *testing.T, mended bool) {
	var n atomic.Int32
	var loader interface{ Load() int32 } = &n
	writer := struct{ store func(int32) }{n.Store}
	var wg sync.WaitGroup
	for range 2 {
		wg.Go(func() {
			if mended {
				n.Add(1)
			} else {
				writer.store(loader.Load() + 1)
			}
		})
	}
	if wg.Wait(); n.Load() != 2 {
		t.Errorf("counted %d", n.Load())
	}
}

func TestLostUpdate(t *testing.T)       { lostUpdate(t, false) } // want assertion failed: .*counted 1
func TestLostUpdateMended(t *testing.T) { lostUpdate(t, true) }

// The lock is let go between the check and the act.
func checkThenAct(t *testing.T, mended bool) {
	var mu sync.Mutex
	balance := 1
	for range 2 {
		go func() {
			mu.Lock()
			defer mu.Unlock()
			if balance == 0 {
				return
			}
			if !mended {
				mu.Unlock()
				mu.Lock()
			}
			if balance--; balance < 0 {
				t.Error("overdrawn")
			}
		}()
	}
}

func TestCheckThenAct(t *testing.T)       { checkThenAct(t, false) } // want assertion failed: .*overdrawn
func TestCheckThenActMended(t *testing.T) { checkThenAct(t, true) }

// Load and Store on a sync.Map are not LoadOrStore.
func loadThenStore(t *testing.T, mended bool) {
	var owners sync.Map
	var won atomic.Int32
	for i := range 2 {
		go func() {
			_, taken := owners.Load("key")
			if mended {
				_, taken = owners.LoadOrStore("key", i)
			} else if !taken {
				owners.Store("key", i)
			}
			if !taken && won.Add(1) > 1 {
				t.Error("two owners")
			}
		}()
	}
}

func TestLoadThenStore(t *testing.T)       { loadThenStore(t, false) } // want assertion failed: .*two owners
func TestLoadThenStoreMended(t *testing.T) { loadThenStore(t, true) }

// What an atomic.Value holds is changed in place.
func changedSnapshot(t *testing.T, mended bool) {
	type config struct{ limit int }
	var current atomic.Value
	current.Store(&config{1})
	go func() {
		if mended {
			current.Store(&config{2})
		} else {
			current.Load().(*config).limit = 2
		}
	}()
	t.Log(current.Load().(*config).limit)
}

func TestChangedSnapshot(t *testing.T)       { changedSnapshot(t, false) } // want data race: .*limit
func TestChangedSnapshotMended(t *testing.T) { changedSnapshot(t, true) }

// A buffer is used after it has gone back to its pool.
func useAfterPut(t *testing.T, mended bool) {
	pool := sync.Pool{New: func() any { return new(bytes.Buffer) }}
	for range 2 {
		go func() {
			b := pool.Get().(*bytes.Buffer)
			if mended {
				defer pool.Put(b)
			} else {
				pool.Put(b)
			}
			b.WriteString("x")
		}()
	}
}

func TestUseAfterPut(t *testing.T)       { useAfterPut(t, false) } // want data race
func TestUseAfterPutMended(t *testing.T) { useAfterPut(t, true) }

// The test sleeps where it should wait.
func sleepIsNoSynchronization(t *testing.T, mended bool) {
	result, done := 0, make(chan struct{})
	go func() { result = 1; close(done) }()
	if time.Sleep(time.Second); mended {
		<-done
	}
	t.Log(result)
}

func TestSleepIsNoSynchronization(t *testing.T)       { sleepIsNoSynchronization(t, false) } // want data race: .*result
func TestSleepIsNoSynchronizationMended(t *testing.T) { sleepIsNoSynchronization(t, true) }

// Only an unbuffered receive happens before the end of its send.
func bufferedSendOrdersNothing(t *testing.T, mended bool) {
	c, message := make(chan int, 1), ""
	if mended {
		c = make(chan int)
	}
	go func() { message = "hello"; <-c }()
	c <- 0
	t.Log(message)
}

func TestBufferedSendOrdersNothing(t *testing.T)       { bufferedSendOrdersNothing(t, false) } // want data race: .*message
func TestBufferedSendOrdersNothingMended(t *testing.T) { bufferedSendOrdersNothing(t, true) }

// A channel is a lock only if it has room for one.
func semaphoreOfTwo(t *testing.T, mended bool) {
	lock, total := make(chan bool, 2), 0
	if mended {
		lock = make(chan bool, 1)
	}
	for range 2 {
		go func() { lock <- true; total++; <-lock }()
	}
}

func TestSemaphoreOfTwo(t *testing.T)       { semaphoreOfTwo(t, false) } // want data race: .*total
func TestSemaphoreOfTwoMended(t *testing.T) { semaphoreOfTwo(t, true) }

// The function of a timer uses the variable that is yet to be assigned.
func timerSeesItself(t *testing.T, mended bool) {
	var mu sync.Mutex
	var timer *time.Timer
	if mended {
		mu.Lock()
		defer mu.Unlock()
	}
	timer = time.AfterFunc(time.Second, func() { mu.Lock(); defer mu.Unlock(); timer.Stop() })
	go time.Sleep(2 * time.Second)
}

func TestTimerSeesItself(t *testing.T)       { timerSeesItself(t, false) } // want data race: .*timer
func TestTimerSeesItselfMended(t *testing.T) { timerSeesItself(t, true) }

// Parallel subtests share a variable.
func parallelSubtests(t *testing.T, mended bool) {
	calls := 0
	for _, name := range []string{"a", "b"} {
		t.Run(name, func(t *testing.T) {
			if !mended {
				t.Parallel()
			}
			calls++
		})
	}
}

func TestParallelSubtests(t *testing.T)       { parallelSubtests(t, false) } // want data race: .*calls
func TestParallelSubtestsMended(t *testing.T) { parallelSubtests(t, true) }
