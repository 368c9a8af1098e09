package contend

import (
	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

const (
	// After patience spins have failed in a row, only one wait in probeEvery spins:
	// too few to show in the 99th percentile of latency.
	patience   = 4
	probeEvery = 256
)

// A Spinner spins before a goroutine parks, for as long as spinning pays. It does
// not when events are far apart, or when the other side is not running.
type Spinner struct {
	misses uint32 // waits since a spin succeeded; a hint, so updates may be lost
}

// Pays reports whether this wait should begin with a Spin. If not, it counts the wait.
func (s *Spinner) Pays() bool {
	if !Possible() {
		return false
	}
	misses := backend.Load32(&s.misses, backend.Relaxed)
	if misses < patience || misses%probeEvery == 0 {
		return true
	}
	backend.StoreWeak32(&s.misses, misses+1, backend.Relaxed)
	return false
}

// Failing reports whether the last few spins were in vain.
func (s *Spinner) Failing() bool { return backend.Load32(&s.misses, backend.Relaxed) >= patience }

// Spin pauses and then calls try, until that succeeds or the tries are used up.
func (s *Spinner) Spin(tries int, pauses uint32, try func() bool) bool {
	misses := backend.Load32(&s.misses, backend.Relaxed)
	for range tries {
		if Hint(pauses); try() {
			if misses != 0 {
				backend.StoreWeak32(&s.misses, 0, backend.Relaxed)
			}
			return true
		}
	}
	backend.StoreWeak32(&s.misses, misses+1, backend.Relaxed)
	return false
}
