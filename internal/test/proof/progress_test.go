//go:build modelcheck && !purego && !race

package proof

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/modelcheck"
)

var stopFirstThread = modelcheck.Stop(1)

func TestAStoppedThreadStopsNobody(t *testing.T) {
	for _, subject := range subjects {
		for _, s := range subject.lockFree {
			t.Run(subject.name+"/"+s.String(), func(t *testing.T) {
				assert.True(t, s.test(t, stopFirstThread).Complete || s.preemptions > 0 || *maxRuns > 0, "the search is incomplete")
			})
		}
	}
}

func TestAStoppedThreadBlocksWhereTheDocsSaySo(t *testing.T) {
	for _, subject := range subjects {
		for _, s := range subject.blocking {
			t.Run(subject.name+"/"+s.String(), func(t *testing.T) {
				failure := modelcheck.MustFail(t, s.body, s.options(stopFirstThread)...)
				assert.Regexp(t, `^(livelock|deadlock|lost wake-up): .*thread 1 was stopped`, failure)
			})
		}
	}
}
