package broadcasts

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

// A garbler sends 4 in place of 3.
type garbler struct{ hub }

func (g garbler) send(first, end int64) {
	for v := first; v < end; v++ {
		if v == 3 {
			g.hub.send(4, 5)
		} else {
			g.hub.send(v, v+1)
		}
	}
}

func TestEachProgramPassesASoundHubAndFailsABrokenOne(t *testing.T) {
	for name, p := range map[string]program{"stream": streaming, "parked": takingTurns, "enqueue": sendingOnly} {
		for _, style := range []style{singly, inBatches, bySelect} {
			for _, sound := range []maker{newOurs, newChannels, newOrderedChannels} {
				s := setting{producers: 1, subscribers: 2, capacity: roomy, style: style, cancellable: style == bySelect}
				_, err := s.entry("sound", sound, p).Run(8)
				assert.NoError(t, err, name)
				_, err = s.entry("broken", func(s setting) hub { return garbler{sound(s)} }, p).Run(8)
				assert.ErrorContains(t, err, "wrong items", name)
			}
		}
	}
}
