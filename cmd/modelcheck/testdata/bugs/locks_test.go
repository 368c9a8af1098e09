package bugs

import (
	"sync"
	"testing"
)

// A method that locks is called with the lock held.
func doubleLock(t *testing.T, mended bool) {
	var mu sync.Mutex
	size := func() { mu.Lock(); defer mu.Unlock() }
	mu.Lock()
	if mended {
		mu.Unlock()
	}
	size()
}

func TestDoubleLock(t *testing.T)       { doubleLock(t, false) } // want deadlock: .*mu
func TestDoubleLockMended(t *testing.T) { doubleLock(t, true) }

// Two transfers lock the same accounts in opposite orders.
func lockOrder(t *testing.T, mended bool) {
	var a, b sync.Mutex
	both := func(first, second sync.Locker) { first.Lock(); second.Lock(); second.Unlock(); first.Unlock() }
	go both(&a, &b)
	if mended {
		go both(&a, &b)
	} else {
		go both(&b, &a)
	}
}

func TestLockOrder(t *testing.T)       { lockOrder(t, false) } // want deadlock: .*goroutine 1 .*goroutine 2
func TestLockOrderMended(t *testing.T) { lockOrder(t, true) }

// An early return leaves the lock held.
func forgottenUnlock(t *testing.T, mended bool) {
	var mu sync.Mutex
	started := false
	start := func() {
		mu.Lock()
		if started {
			if mended {
				mu.Unlock()
			}
			return
		}
		started = true
		mu.Unlock()
	}
	for range 3 {
		go start()
	}
}

func TestForgottenUnlock(t *testing.T)       { forgottenUnlock(t, false) } // want deadlock
func TestForgottenUnlockMended(t *testing.T) { forgottenUnlock(t, true) }

// A waiting writer keeps out a reader that already holds the lock.
func recursiveReadLock(t *testing.T, mended bool) {
	var mu sync.RWMutex
	go func() { mu.Lock(); defer mu.Unlock() }()
	mu.RLock()
	defer mu.RUnlock()
	if !mended {
		mu.RLock()
		defer mu.RUnlock()
	}
}

func TestRecursiveReadLock(t *testing.T)       { recursiveReadLock(t, false) } // want deadlock
func TestRecursiveReadLockMended(t *testing.T) { recursiveReadLock(t, true) }

// A reader asks for the write lock.
func lockUpgrade(t *testing.T, mended bool) {
	var mu sync.RWMutex
	mu.RLock()
	if mended {
		mu.RUnlock()
	}
	mu.Lock()
	defer mu.Unlock()
}

func TestLockUpgrade(t *testing.T)       { lockUpgrade(t, false) } // want deadlock
func TestLockUpgradeMended(t *testing.T) { lockUpgrade(t, true) }

// The signal comes before the wait.
func lostSignal(t *testing.T, mended bool) {
	cond := sync.NewCond(new(sync.Mutex))
	ready := false
	go func() { cond.L.Lock(); ready = true; cond.L.Unlock(); cond.Signal() }()
	cond.L.Lock()
	defer cond.L.Unlock()
	if !mended || !ready {
		cond.Wait()
	}
}

func TestLostSignal(t *testing.T)       { lostSignal(t, false) } // want deadlock
func TestLostSignalMended(t *testing.T) { lostSignal(t, true) }

// One signal is meant for two waiters.
func signalForBroadcast(t *testing.T, mended bool) {
	cond := sync.NewCond(new(sync.Mutex))
	open := false
	for range 2 {
		go func() {
			cond.L.Lock()
			defer cond.L.Unlock()
			for !open {
				cond.Wait()
			}
		}()
	}
	cond.L.Lock()
	open = true
	cond.L.Unlock()
	if mended {
		cond.Broadcast()
	} else {
		cond.Signal()
	}
}

func TestSignalForBroadcast(t *testing.T)       { signalForBroadcast(t, false) } // want deadlock
func TestSignalForBroadcastMended(t *testing.T) { signalForBroadcast(t, true) }

// Another consumer gets in between the signal and the waiter.
func waitWithoutLoop(t *testing.T, mended bool) {
	cond := sync.NewCond(new(sync.Mutex))
	items := 0
	for range 2 {
		go func() {
			cond.L.Lock()
			defer cond.L.Unlock()
			for again := true; again && items == 0; again = mended {
				cond.Wait()
			}
			if items--; items < 0 {
				t.Error("took from nothing")
			}
		}()
	}
	for range 2 {
		cond.L.Lock()
		items++
		cond.L.Unlock()
		cond.Broadcast()
	}
}

func TestWaitWithoutLoop(t *testing.T)       { waitWithoutLoop(t, false) } // want assertion failed: .*took from nothing
func TestWaitWithoutLoopMended(t *testing.T) { waitWithoutLoop(t, true) }

// Wait stands in the loop that starts the workers.
func waitInsideLoop(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	wg.Add(2)
	for range 2 {
		go wg.Done()
		if !mended {
			wg.Wait()
		}
	}
	wg.Wait()
}

func TestWaitInsideLoop(t *testing.T)       { waitInsideLoop(t, false) } // want deadlock: .*wg
func TestWaitInsideLoopMended(t *testing.T) { waitInsideLoop(t, true) }

// The loser of a race returns without Done.
func missingDone(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	var mu sync.Mutex
	for range 2 {
		wg.Add(1)
		go func() {
			if mu.TryLock() {
				mu.Unlock()
			} else if !mended {
				return
			}
			wg.Done()
		}()
	}
	wg.Wait()
}

func TestMissingDone(t *testing.T)       { missingDone(t, false) } // want deadlock
func TestMissingDoneMended(t *testing.T) { missingDone(t, true) }

// Add can come after Wait.
func addInsideGoroutine(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	result := 0
	if mended {
		wg.Add(1)
	}
	go func() {
		if !mended {
			wg.Add(1)
		}
		defer wg.Done()
		result = 1
	}()
	wg.Wait()
	t.Log(result)
}

func TestAddInsideGoroutine(t *testing.T)       { addInsideGoroutine(t, false) } // want data race: .*result
func TestAddInsideGoroutineMended(t *testing.T) { addInsideGoroutine(t, true) }

// A new round starts while a Wait of the last has yet to return.
func waitGroupReuse(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	waited := make(chan struct{})
	wg.Add(1)
	go func() { wg.Wait(); close(waited) }()
	wg.Done()
	if mended {
		<-waited
	}
	wg.Add(1)
	wg.Done()
}

func TestWaitGroupReuse(t *testing.T)       { waitGroupReuse(t, false) } // want panic: .*WaitGroup
func TestWaitGroupReuseMended(t *testing.T) { waitGroupReuse(t, true) }

// A value receiver locks a copy.
func copiedLock(t *testing.T, mended bool) {
	type counter struct {
		mu    sync.Mutex
		total *int
	}
	shared := &counter{total: new(int)}
	add := func(c *counter) { c.mu.Lock(); *c.total++; c.mu.Unlock() }
	for range 2 {
		if mended {
			go add(shared)
		} else {
			own := *shared
			go add(&own)
		}
	}
}

func TestCopiedLock(t *testing.T)       { copiedLock(t, false) } // want data race: .*c.total
func TestCopiedLockMended(t *testing.T) { copiedLock(t, true) }

// The function given to Do comes back to it.
func reentrantOnce(t *testing.T, mended bool) {
	var once, other sync.Once
	inner := &once
	if mended {
		inner = &other
	}
	once.Do(func() { inner.Do(func() {}) })
}

func TestReentrantOnce(t *testing.T)       { reentrantOnce(t, false) } // want deadlock
func TestReentrantOnceMended(t *testing.T) { reentrantOnce(t, true) }

// An error path unlocks before the deferred unlock does.
func unlockTwice(t *testing.T, mended bool) {
	var mu sync.Mutex
	mu.Lock()
	defer mu.Unlock()
	if !mended {
		mu.Unlock()
	}
}

func TestUnlockTwice(t *testing.T)       { unlockTwice(t, false) } // want panic: .*unlock of unlocked
func TestUnlockTwiceMended(t *testing.T) { unlockTwice(t, true) }
