//go:build race && !modelcheck

package broadcast_test

import (
	"os"
	"os/exec"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/queue/broadcast"
)

// The tortures show that correct programs are clean. Each of these has a real race on what an
// item points to.
var racyPrograms = map[string]func(q *broadcast.Queue[*int], a, b *broadcast.Subscriber[*int]){
	"the producer writes after its enqueue": func(q *broadcast.Queue[*int], a, _ *broadcast.Subscriber[*int]) {
		inTurn(func() {
			p := new(int)
			q.TryEnqueue(p)
			*p++
		}, func() { change(a) })
	},
	"two subscribers write": func(q *broadcast.Queue[*int], a, b *broadcast.Subscriber[*int]) {
		q.TryEnqueue(new(int))
		inTurn(func() { change(a) }, func() { change(b) })
	},
}

func change(s *broadcast.Subscriber[*int]) {
	p, _ := s.TryDequeue()
	*p++
}

// inTurn runs two functions on two goroutines. The detector does not see what orders them.
func inTurn(first, second func()) {
	var firstDone bool
	var group sync.WaitGroup
	group.Go(func() { first(); unseen(&firstDone, true) })
	group.Go(func() {
		for !unseen(&firstDone, false) {
			runtime.Gosched()
		}
		second()
	})
	group.Wait()
}

//go:norace
//go:noinline
func unseen(flag *bool, raise bool) bool {
	if raise {
		*flag = true
	}
	return *flag
}

func TestRealRacesAreStillReported(t *testing.T) {
	const variable = "FENCELINE_RACY_PROGRAM"
	if program := racyPrograms[os.Getenv(variable)]; program != nil {
		q := broadcast.New[*int](8)
		program(q, q.Subscribe(), q.SubscribeLossy())
		return
	}
	for name := range racyPrograms {
		child := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^"+t.Name()+"$")
		child.Env = append(os.Environ(), variable+"="+name, "GORACE=atexit_sleep_ms=0")
		output, _ := child.CombinedOutput()
		assert.Contains(t, string(output), "WARNING: DATA RACE", name)
	}
}
