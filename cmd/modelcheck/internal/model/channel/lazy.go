package channel

import (
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/model/run"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// Sites is a set of the places that make channels. Places may share a bit.
type Sites uint16

const allSites = ^Sites(0)

var eager, wanted = allSites, Sites(0)

// Search calls explore with only the given sites' channels eager. If it meets another that has to
// be, it calls explore again with that site added. It returns the sites of the last call.
func Search(sites Sites, explore func()) Sites {
	defer func() { eager = allSites }()
	for eager = sites; ; eager |= wanted {
		wanted = 0
		if explore(); wanted == 0 {
			return eager
		}
	}
}

func (c *channel) isEager(t *rc11.Thread, must bool) bool {
	if eager&c.site == 0 && must {
		wanted = c.site
		t.Abort(rc11.Unsupported, "the search has to start again")
	}
	return eager&c.site != 0
}

// A settler is an object that each lazy goroutine also waits on.
type settler struct {
	object     *rc11.Object
	goroutines int
}

var settlers run.State[settler]

func settling(t *rc11.Thread) *settler {
	s := settlers.Get()
	if s.object == nil {
		s.object = t.Object(nil)
	}
	return s
}

// Settle returns when no other thread can move, wanted reports true, and all that wait on channels have parked.
func Settle(t *rc11.Thread, wanted func() bool) {
	for t.AwaitIdle(wanted); settlers.Get().goroutines > 0; t.AwaitIdle(wanted) {
		s := settling(t)
		t.Step(run.Writing, s.object)
		s.object.State++
	}
}
