package torture

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/rcu"
)

func init() {
	var domain rcu.Domain // outlives many values of GOMAXPROCS
	register("rcu", func(d dice) error { return RCU(&domain, Load{d.few(), d.few(), 300}) })
	register("hazard", func(d dice) error { return Hazard(NewHazards, Load{d.few(), d.few(), 2000}) })
}

type hastySynchronize struct{ rcu.Domain }

func (*hastySynchronize) Synchronize(context.Context) error { return nil }

type hastyRetire struct{ rcu.Domain }

func (*hastyRetire) Retire(f func()) { f() }

func TestRCUTortureFailsWithoutGracePeriods(t *testing.T) {
	assert.ErrorIs(t, RCU(new(hastySynchronize), Load{Writers: 1, Writes: 10}), ErrPoison)
	assert.ErrorIs(t, RCU(new(hastyRetire), Load{Writers: 1, Writes: 10}), ErrPoison)
}

// blindHazards scans one domain and takes guards from another, so it never sees a hazard.
type blindHazards struct {
	Hazards
	scanned Hazards
}

func (d blindHazards) Retire(o *Object) { d.scanned.Retire(o) }
func (d blindHazards) Reclaim() int     { return d.scanned.Reclaim() }

func TestHazardTortureFailsWithoutTheScan(t *testing.T) {
	blind := func(reclaim func(*Object)) Hazards { return blindHazards{NewHazards(reclaim), NewHazards(reclaim)} }
	assert.ErrorIs(t, Hazard(blind, Load{Writers: 1, Writes: 10}), ErrPoison)
}
