package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/fenceline-go/fenceline/bench/internal/catalog"
	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/internal/test/containers"
)

func TestEachContainerIsInTheDefaultRun(t *testing.T) {
	workloads := catalog.All(2)
	assert.Empty(t, containers.Lacking(func(c containers.Container) bool {
		return slices.ContainsFunc(workloads, func(w measure.Workload) bool {
			return w.Default && len(w.Contenders) > 1 && slices.Contains(strings.Split(w.Name, "/"), c.RowWord)
		})
	}), "bench/internal/catalog has no default row that sets these beside a peer")
}
