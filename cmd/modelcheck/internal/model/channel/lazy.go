package channel

import (
	"slices"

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

// lazy has the selections that are in a step at which they may block without parking.
var lazy run.State[[]*selection]

// Settle returns when no other thread can move, wanted reports true, and all that wait on channels have parked.
func Settle(t *rc11.Thread, wanted func() bool) {
	for t.AwaitIdle(wanted); len(*lazy.Get()) > 0; t.AwaitIdle(wanted) {
		// A step's effect may change here, since nothing is ever reordered across an idle moment.
		blocked := *lazy.Get()
		var channels []*rc11.Object
		for _, s := range blocked {
			for _, k := range s.cases {
				if k.queueMatters() && !slices.Contains(channels, k.channel.object) {
					channels = append(channels, k.channel.object)
				}
			}
		}
		t.Step(run.Writing, channels...) // which makes the engine look at their steps again
		for _, s := range blocked {
			s.eager, s.settles = true, true
		}
	}
}
