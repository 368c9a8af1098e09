package source

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnAwaitLeavesNoTrace(t *testing.T) {
	for loop, want := range map[string]bool{
		"for x.Load() == 0 {}":                                      true,
		"for int32(x.Load()) != n+1 { b.Wait() }":                   true,
		"for { if v := x.Load(); v > 0 { n = f(v); break } }":       true,
		"for { v := x.Load(); if v > 0 { return }; core.Pause() }":  true,
		"for x.Load() == 0 { n++ }":                                 false,
		"for x.Load() == 0 { f(n) }":                                false,
		"for x.Load() == 0 { f().Wait() }":                          false,
		"for x.Load() == 0 && y.Load() == 0 {}":                     false,
		"for x.Load() == <-c {}":                                    false,
		"for i := 0; x.Load() == 0; i++ {}":                         false,
		"for { if n = x.Load(); n > 0 { break } }":                  false,
		"for { if x.Load() == 1 { n++ } }":                          false,
		"for { if x.Load() == 1 { if f() { continue }; break } }":   false,
		"for { if x.Load() == 1 { break } else { n++ } }":           false,
		"for range 3 { if x.Load() == 1 { break } }":                false,
		"for { if f(func() bool { return x.Load() > 0 }) {break} }": false,
	} {
		file := filepath.Join(t.TempDir(), "loop.go")
		require.NoError(t, os.WriteFile(file, []byte("package p\nfunc _() {\n"+loop+"\n}\n"), 0o666))
		_, _, ok := new(Reader).Awaits(file, 3, "Load")
		assert.Equal(t, want, ok, loop)
	}
}

// That is so of a binary built with -trimpath, when it is run somewhere else.
func TestSourceThatCannotBeReadIsAUse(t *testing.T) {
	at := Line{"example.com/elsewhere/a_test.go", 3}
	assert.Equal(t, []Use{{at, Unreadable, "a_test.go"}}, new(Reader).Uses([]Line{at}, nil))
}
