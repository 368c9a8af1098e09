package bugs

import (
	"context"
	"sync"
	"testing"
	"time"
)

// The caller times out, and nobody receives the answer.
func senderLeftBehind(t *testing.T, mended bool) {
	size := 0
	if mended {
		size = 1
	}
	result := make(chan int, size)
	go func() { time.Sleep(2 * time.Second); result <- 1 }()
	select {
	case <-result:
	case <-time.After(time.Second):
	}
}

func TestSenderLeftBehind(t *testing.T)       { senderLeftBehind(t, false) } // want deadlock: .*to send on result
func TestSenderLeftBehindMended(t *testing.T) { senderLeftBehind(t, true) }

// Only the first of two answers is received.
func firstAnswerWins(t *testing.T, mended bool) {
	answers := make(chan int)
	if mended {
		answers = make(chan int, 2)
	}
	for i := range 2 {
		go func() { answers <- i }()
	}
	<-answers
}

func TestFirstAnswerWins(t *testing.T)       { firstAnswerWins(t, false) } // want deadlock: .*to send on answers
func TestFirstAnswerWinsMended(t *testing.T) { firstAnswerWins(t, true) }

// A range over a channel that nobody closes.
func missingClose(t *testing.T, mended bool) {
	jobs := make(chan int)
	go func() {
		for range jobs {
		}
	}()
	jobs <- 1
	if mended {
		close(jobs)
	}
}

func TestMissingClose(t *testing.T)       { missingClose(t, false) } // want deadlock: .*to receive from jobs
func TestMissingCloseMended(t *testing.T) { missingClose(t, true) }

// A constructor forgets to make a channel.
func nilChannel(t *testing.T, mended bool) {
	var w struct{ done chan bool }
	if mended {
		w.done = make(chan bool)
	}
	go func() { w.done <- true }()
	<-w.done
}

func TestNilChannel(t *testing.T)       { nilChannel(t, false) } // want deadlock: .*w.done, which is nil
func TestNilChannelMended(t *testing.T) { nilChannel(t, true) }

// The receiver needs the lock that the sender holds.
func sendUnderLock(t *testing.T, mended bool) {
	var mu sync.Mutex
	requests := make(chan int)
	go func() { mu.Lock(); defer mu.Unlock(); requests <- 1 }()
	if !mended {
		mu.Lock()
		defer mu.Unlock()
	}
	<-requests
}

func TestSendUnderLock(t *testing.T)       { sendUnderLock(t, false) } // want deadlock: .*to send on requests
func TestSendUnderLockMended(t *testing.T) { sendUnderLock(t, true) }

// The results are read only after the workers have ended.
func waitBeforeDrain(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	results := make(chan int, 1)
	for i := range 2 {
		wg.Go(func() { results <- i })
	}
	finish := func() { wg.Wait(); close(results) }
	if mended {
		go finish()
	} else {
		finish()
	}
	for range results {
	}
}

func TestWaitBeforeDrain(t *testing.T)       { waitBeforeDrain(t, false) } // want deadlock
func TestWaitBeforeDrainMended(t *testing.T) { waitBeforeDrain(t, true) }

// A send with a default finds nobody waiting yet.
func droppedWakeUp(t *testing.T, mended bool) {
	wake := make(chan struct{})
	if mended {
		wake = make(chan struct{}, 1)
	}
	go func() { <-wake }()
	select {
	case wake <- struct{}{}:
	default:
	}
}

func TestDroppedWakeUp(t *testing.T)       { droppedWakeUp(t, false) } // want deadlock: .*to receive from wake
func TestDroppedWakeUpMended(t *testing.T) { droppedWakeUp(t, true) }

// The first context's cancel function is overwritten.
func replacedContext(t *testing.T, mended bool) {
	ctx, cancel := context.WithCancel(context.Background())
	go func(ctx context.Context) { <-ctx.Done() }(ctx)
	if mended {
		defer cancel()
	}
	_, cancel = context.WithTimeout(context.Background(), time.Hour)
	cancel()
}

func TestReplacedContext(t *testing.T)       { replacedContext(t, false) } // want deadlock: .*ctx.Done
func TestReplacedContextMended(t *testing.T) { replacedContext(t, true) }

// The consumer leaves, and the producer goes on sending.
func producerIgnoresCancel(t *testing.T, mended bool) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	out := make(chan int)
	var done <-chan struct{}
	if mended {
		done = ctx.Done()
	}
	go func() {
		for i := 0; ; i++ {
			select {
			case out <- i:
			case <-done:
				return
			}
		}
	}()
	<-out
}

func TestProducerIgnoresCancel(t *testing.T)       { producerIgnoresCancel(t, false) } // want deadlock: .*to send on out
func TestProducerIgnoresCancelMended(t *testing.T) { producerIgnoresCancel(t, true) }

// Stop sends to a loop that may have ended by itself.
func stopAfterExit(t *testing.T, mended bool) {
	stop, failed := make(chan struct{}), make(chan error, 1)
	go func() { failed <- context.Canceled }()
	go func() {
		select {
		case <-stop:
		case <-failed:
		}
	}()
	if mended {
		close(stop)
	} else {
		stop <- struct{}{}
	}
}

func TestStopAfterExit(t *testing.T)       { stopAfterExit(t, false) } // want deadlock: .*to send on stop
func TestStopAfterExitMended(t *testing.T) { stopAfterExit(t, true) }

// An error path keeps its slot.
func semaphoreNotReleased(t *testing.T, mended bool) {
	slots := make(chan struct{}, 1)
	for i := range 2 {
		go func() {
			slots <- struct{}{}
			if i == 0 && !mended {
				return
			}
			<-slots
		}()
	}
}

func TestSemaphoreNotReleased(t *testing.T)       { semaphoreNotReleased(t, false) } // want deadlock: .*to send on slots
func TestSemaphoreNotReleasedMended(t *testing.T) { semaphoreNotReleased(t, true) }

// Two goroutines check and then close.
func closeTwice(t *testing.T, mended bool) {
	closed := make(chan struct{})
	var once sync.Once
	shut := func() {
		select {
		case <-closed:
		default:
			close(closed)
		}
	}
	for range 2 {
		if mended {
			go once.Do(shut)
		} else {
			go shut()
		}
	}
}

func TestCloseTwice(t *testing.T)       { closeTwice(t, false) } // want panic: .*close of closed channel
func TestCloseTwiceMended(t *testing.T) { closeTwice(t, true) }

// The owner closes while a sender is still at work.
func sendAfterClose(t *testing.T, mended bool) {
	var wg sync.WaitGroup
	events := make(chan int, 1)
	wg.Go(func() { events <- 1 })
	if mended {
		wg.Wait()
	}
	close(events)
}

func TestSendAfterClose(t *testing.T)       { sendAfterClose(t, false) } // want panic: .*send on closed channel
func TestSendAfterCloseMended(t *testing.T) { sendAfterClose(t, true) }

// A select with two ready cases may take either.
func selectHasNoPriority(t *testing.T, mended bool) {
	stop, work := make(chan struct{}), make(chan int, 1)
	work <- 1
	close(stop)
	if mended {
		select {
		case <-stop:
			return
		default:
		}
	}
	select {
	case <-stop:
	case <-work:
		t.Error("worked after the stop")
	}
}

func TestSelectHasNoPriority(t *testing.T)       { selectHasNoPriority(t, false) } // want assertion failed: .*worked after the stop
func TestSelectHasNoPriorityMended(t *testing.T) { selectHasNoPriority(t, true) }

// The result and the end are both ready.
func resultLostToDone(t *testing.T, mended bool) {
	result, done := make(chan int, 1), make(chan struct{})
	go func() { result <- 1; close(done) }()
	select {
	case <-result:
	case <-done:
		if !mended || len(result) == 0 {
			t.Error("lost the result")
		}
	}
}

func TestResultLostToDone(t *testing.T)       { resultLostToDone(t, false) } // want assertion failed: .*lost the result
func TestResultLostToDoneMended(t *testing.T) { resultLostToDone(t, true) }

// The length is out of date by the time of the receive.
func lengthThenReceive(t *testing.T, mended bool) {
	items := make(chan int, 1)
	items <- 1
	for range 2 {
		go func() {
			if !mended && len(items) > 0 {
				<-items
			}
			select {
			case <-items:
			default:
			}
		}()
	}
}

func TestLengthThenReceive(t *testing.T)       { lengthThenReceive(t, false) } // want deadlock
func TestLengthThenReceiveMended(t *testing.T) { lengthThenReceive(t, true) }

// A placeholder timer of no duration fires at once.
func zeroTimer(t *testing.T, mended bool) {
	var timeout <-chan time.Time
	if !mended {
		timeout = time.NewTimer(0).C
	}
	done := make(chan struct{})
	go close(done)
	select {
	case <-timeout:
		t.Error("timed out with no timeout")
	case <-done:
	}
}

func TestZeroTimer(t *testing.T)       { zeroTimer(t, false) } // want assertion failed: .*timed out with no timeout
func TestZeroTimerMended(t *testing.T) { zeroTimer(t, true) }

// The channel of a timer that has been received from is drained again.
func drainStoppedTimer(t *testing.T, mended bool) {
	timer := time.NewTimer(time.Second)
	<-timer.C
	if !timer.Stop() && !mended {
		<-timer.C
	}
}

func TestDrainStoppedTimer(t *testing.T)       { drainStoppedTimer(t, false) } // want deadlock: .*timer.C
func TestDrainStoppedTimerMended(t *testing.T) { drainStoppedTimer(t, true) }

// A ticking goroutine has no way out.
func tickerNeverStopped(t *testing.T, mended bool) {
	ticker := time.NewTicker(time.Second)
	var done <-chan struct{}
	if mended {
		done = t.Context().Done()
	}
	go func() {
		for {
			select {
			case <-ticker.C:
			case <-done:
				return
			}
		}
	}()
	time.Sleep(2500 * time.Millisecond)
}

func TestTickerNeverStopped(t *testing.T)       { tickerNeverStopped(t, false) } // want deadlock: .*ticker.C
func TestTickerNeverStoppedMended(t *testing.T) { tickerNeverStopped(t, true) }
