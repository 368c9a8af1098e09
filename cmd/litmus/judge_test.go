package main

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/hardware"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
)

// loadsAlways is a broken implementation, which misbehaves in the same way on any schedule.
func loadsAlways(value int64) hardware.Operations {
	return func(cell *core.Int64, a *interp.Access) (int64, bool) {
		if a.Kind == rc11.Load {
			return value, false
		}
		return hardware.Core(cell, a)
	}
}

func TestBrokenImplementationsAreJudged(t *testing.T) {
	for _, c := range []struct {
		test   string
		loads  int64
		line   string
		status int
	}{
		{"sb-seq-cst", 0, "*>0:r0=0; 1:r0=0; (FORBIDDEN)", exitForbidden},
		{"sb-fences", 0, "*>0:r0=0; 1:r0=0; (FORBIDDEN)", exitForbidden},
		{"sb-release-acquire", 0, "*>0:r0=0; 1:r0=0;", exitOK},
		{"lb-relaxed", 1, "*>0:r0=1; 1:r0=1; (load buffering: C++ allows it, RC11 does not)", exitOK},
		{"cppref-relaxed", 42, "*>0:r1=42; 1:r2=42; (load buffering: C++ allows it, RC11 does not)", exitOK},
		{"lb-relaxed", 2, ":>0:r0=2; 1:r0=2; (FORBIDDEN)", exitForbidden},
		{"lb-release-acquire", 1, "*>0:r0=1; 1:r0=1; (FORBIDDEN)", exitForbidden},
		{"std-thin-air-data", 42, "*>0:r1=42; 1:r2=42; (FORBIDDEN)", exitForbidden},
		{"std-thin-air-control", 42, "*>0:r1=42; 1:r2=42; (FORBIDDEN)", exitForbidden},
		{"mp-racy", 7, ":>1:r1=7; (undefined: the test has a data race)", exitOK},
	} {
		got := litmusOn(loadsAlways(c.loads), 10, "-hardware", shipped(c.test))
		assert.Contains(t, got.stdout, "Histogram (1 states, 10 runs)\n10      "+c.line+"\n", c.test)
		assert.Equal(t, c.status, got.status, c.test)
	}
}

func TestForbiddenOutranksBadInput(t *testing.T) {
	got := litmusOn(loadsAlways(0), 1, "-hardware", "missing", shipped("sb-seq-cst"), "missing")
	assert.Equal(t, exitForbidden, got.status)
	assert.Contains(t, got.stderr, shipped("sb-seq-cst")+": the model forbids what this machine did: 0:r0=0; 1:r0=0;\n")
}

func TestAFaultThatOnlyTheMachineMakesIsForbidden(t *testing.T) {
	got := litmusOn(loadsAlways(1), 10, "-hardware", shipped("cppref-release-acquire"))
	assert.Equal(t, exitForbidden, got.status)
	assert.Contains(t, got.stderr, "access through a pointer that is null")
}

func TestNoFinishedRunIsNotAPass(t *testing.T) {
	got := litmusOn(loadsAlways(0), 3, "-hardware", shipped("cppref-release-acquire"))
	assert.Contains(t, got.stdout, "Histogram (0 states, 3 runs)\nUnfinished 3\n")
	assert.Contains(t, got.stderr, "no run on this machine finished")
	assert.Equal(t, exitBadInput, got.status)
}
