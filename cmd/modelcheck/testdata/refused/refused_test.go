// Package refused has tests that the checker cannot follow, or that end their process.
package refused

import (
	"io"
	"log"
	"net"
	"os"
	"runtime"
	"sync/atomic"
	"testing"
	"time"
)

func twoExecutions() {
	var n atomic.Int32
	go n.Add(1)
	n.Add(1)
}

func TestNetwork(*testing.T) { // want cannot check this test: refused_test.go:22 calls net.Listen: .*network
	net.Listen("tcp", "127.0.0.1:0")
}

func TestPipe(*testing.T) { io.Pipe() } // want cannot check this test: refused_test.go:25 calls io.Pipe

var (
	lastID   int
	registry = map[string]int{}
	shared   = new(struct{ n int })
)

func TestGlobal(*testing.T) { // want cannot check this test: refused_test.go:34 reads the package-level variable lastID, which differs
	lastID++
	twoExecutions()
}

func TestGlobalMap(*testing.T) { // want cannot check this test: .*package-level variable registry
	registry["a"]++
	twoExecutions()
}

func TestBehindAGlobal(*testing.T) { // want cannot check this test: .*s.n, in memory that a package-level variable leads to
	s := shared
	s.n++
	twoExecutions()
}

func TestStateInTheLibrary(t *testing.T) { // want cannot check this test: an execution failed, but not when it ran alone
	twoExecutions()
	if os.Getenv("MODELCHECK_RAN") != "" {
		t.Error("again")
	}
	os.Setenv("MODELCHECK_RAN", "yes")
}

var requests = make(chan int)

func init() { go func() { <-requests }() }

func TestOlderGoroutine(*testing.T) { requests <- 1 } // want cannot check this test: .*channel requests, which a goroutine that was started before

type countingWriter struct{ n int }

func (w *countingWriter) Write(p []byte) (int, error) { w.n++; return len(p), nil }

func TestLockInTheLibrary(*testing.T) { // want cannot check this test: package log calls back
	logger := log.New(new(countingWriter), "", 0)
	go logger.Print()
	logger.Print()
}

func TestPollingForEver(*testing.T) { // want cannot check this test: .*may be polling
	for done := new(atomic.Bool); !done.Load(); {
		time.Sleep(time.Millisecond)
	}
}

func TestCollector(*testing.T) { // want cannot check this test: .*calls runtime.GC
	runtime.SetFinalizer(new([64]int), func(*[64]int) {})
	runtime.GC()
}

func TestExit(*testing.T) { log.Fatal("giving up") } // want (?s)FAIL.*process ended.*giving up
