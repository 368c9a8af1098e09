// Package written has tests that start their own searches.
package written

import (
	"testing"

	"github.com/fenceline-go/fenceline/core"
	"github.com/fenceline-go/fenceline/modelcheck"
)

func TestChannelsAreSeen(t *testing.T) {
	modelcheck.Test(t, func(*modelcheck.T) {
		ctx, cancel := modelcheck.WithCancel()
		data := 0
		go func() { data = 1; cancel() }()
		<-ctx.Done()
		data++
	})
}

func TestOrdinaryVariablesAreSeen(t *testing.T) { // want data race: .* of data at
	modelcheck.Test(t, func(*modelcheck.T) {
		data := 0
		modelcheck.Go(func() { data = 1 })
		data++
	})
}

func TestWeakenCatchesTheRelease(t *testing.T) { // want release store as relaxed: caught: data race
	type node struct{ value int }
	var suite modelcheck.Suite
	suite.Test(t, func(t *modelcheck.T) {
		var head core.Pointer[node]
		modelcheck.Go(func() { head.StoreRelease(&node{7}) })
		if n := head.LoadAcquire(); n != nil && n.value != 7 {
			t.Fail()
		}
	})
	suite.Weaken(t, "written_test.go")
}

func TestNoSearch(t *testing.T) { // want written_test.go:43: ran once
	t.Run("inner", func(t *testing.T) { t.Log("ran once") })
}
