package main

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/check"
	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/protocol"
)

func TestFlagsMayFollowThePackages(t *testing.T) {
	o, err := parse(strings.Fields("-v ./a -run X ./b -preemptions 0 -timers"), nil)
	require.NoError(t, err)
	assert.Equal(t, check.Options{
		Patterns: []string{"./a", "./b"}, Filter: protocol.Filter{Run: "X"}, Verbose: true, Budget: 10 * time.Second, Timers: true,
	}, o)
}

func TestUsage(t *testing.T) {
	for args, want := range map[string]string{
		"-count 2":        "flag provided but not defined: -count",
		"-budget 0s":      "-budget: 0s is not a positive time",
		"-preemptions -1": "from 0 up",
		"-run (":          "-run: error parsing regexp",
		"-skip a/[":       "-skip: error parsing regexp",
	} {
		var stdout, stderr strings.Builder
		assert.Equal(t, 2, run(t.Context(), strings.Fields(args), &stdout, &stderr), args)
		assert.Contains(t, stderr.String(), want)
		assert.Empty(t, stdout.String())
	}
	var help strings.Builder
	assert.Equal(t, 0, run(t.Context(), []string{"-h"}, &help, nil))
	assert.Regexp(t, `(?s)^usage: .*-budget time`, help.String())
}

func TestFiltersAreThoseOfGoTest(t *testing.T) {
	names := strings.Fields("TestA TestA/x_y TestA/z TestAB TestB TestB/z")
	for filter, want := range map[protocol.Filter]string{
		{}:                      "TestA TestA/x_y TestA/z TestAB TestB TestB/z",
		{Run: "A$/x y"}:         "TestA TestA/x_y",
		{Run: "A$/z|TestB"}:     "TestA TestA/z TestB TestB/z",
		{Run: "t(A|B)$/[^/|z]"}: "TestA TestA/x_y TestB",
		{Run: "B", Skip: "B/z"}: "TestAB TestB",
		{Skip: "A"}:             "TestB TestB/z",
		protocol.Filter{Run: "A/z|B"}.Within("TestA"): "TestA TestA/z",
		protocol.Filter{}.Only("TestB/z"):             "TestB TestB/z",
	} {
		admitted, err := filter.Compile()
		require.NoError(t, err)
		var got []string
		for _, name := range names {
			if admitted(name) {
				got = append(got, name)
			}
		}
		assert.Equal(t, want, strings.Join(got, " "), filter)
	}
}
