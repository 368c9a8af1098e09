package main

import (
	"io"
	"io/fs"
	"os"
	"regexp"
	"sort"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// source is a real source tree: a part of this module.
const source = "../../queue"

func TestTheIndexAgreesWithSort(t *testing.T) {
	word, seen := regexp.MustCompile(`\w+`), map[string]bool{}
	var want []string
	require.NoError(t, eachFile(os.DirFS(source), func(text []byte) {
		for _, w := range word.FindAllString(string(text), -1) {
			if !seen[w] {
				seen[w], want = true, append(want, w)
			}
		}
	}))
	sort.Strings(want)
	require.Greater(t, len(want), 1000)

	var out strings.Builder
	require.NoError(t, run(&out, source, []string{""}, len(want)+1))
	lines := strings.Split(strings.TrimSpace(out.String()), "\n")
	assert.Equal(t, want, lines[1:len(lines)-1])
}

func TestComplete(t *testing.T) {
	x := newIndex()
	for word := range wordsIn([]byte("go(gopher, goal) + Go_2 * gp; g")) {
		x.words.Store(string(word), struct{}{})
	}
	assert.Equal(t, []string{"go", "goal", "gopher"}, x.complete("go", 10))
	assert.Equal(t, []string{"g", "go"}, x.complete("g", 2))
	assert.Empty(t, x.complete("h", 10))
	queries := 0
	for queries == 0 {
		var err error
		queries, err = typeAWord(x)
		require.NoError(t, err)
	}
}

func TestBadDirectories(t *testing.T) {
	assert.ErrorIs(t, run(io.Discard, "no such directory", nil, 1), fs.ErrNotExist)
	assert.EqualError(t, run(io.Discard, "main.go", nil, 1), "main.go is not a directory")
	assert.NoError(t, run(io.Discard, t.TempDir(), []string{"a"}, 1))
}
