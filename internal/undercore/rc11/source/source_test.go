package source

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// write makes a directory with the given files.
func write(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o777))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666))
	}
	return dir
}

func TestAFileMayBeginWithItsPackageClause(t *testing.T) {
	dir := write(t, map[string]string{"a.go": "package a\nfunc f(done *bool) { for !*done {} }"})
	assert.True(t, new(Reader).Polls(filepath.Join(dir, "a.go"), 2))
}

func TestUsesFollowsCallsThroughTheModule(t *testing.T) {
	dir := write(t, map[string]string{
		"go.mod": "module example.com/m\n",
		"app/app_test.go": `package app_test
			import "example.com/m/lib"
			func thread() { lib.New().Add() }`,
		"lib/lib.go": `package lib
			import ("sync"; "sync/atomic")
			type Adder interface{ Add() }
			type used[T any] struct{ n atomic.Int32 }
			func (u *used[T]) Add() { u.n.Add(1) }
			type unused struct{ sync.Mutex }
			func (u *unused) Add() { u.Lock() }
			func New() Adder { return new(used[int]) }`,
	})
	thread := []Line{{filepath.Join(dir, "app/app_test.go"), 3}}
	assert.Equal(t, []Use{{Line{filepath.Join(dir, "lib/lib.go"), 5}, Synchronizes, "sync/atomic"}}, new(Reader).Uses(nil, thread))
	assert.Empty(t, new(Reader).Uses(thread, nil), "the body alone synchronizes with nobody")
}
