package docs

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEachExampleAnswersHelp(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command")
	}
	dir := t.TempDir()
	_, err := runGo("build", "-buildvcs=false", "-ldflags=-s -w", "-o", dir, "./examples/...")
	require.NoError(t, err)
	programs, err := os.ReadDir(dir)
	require.NoError(t, err)
	require.NotEmpty(t, programs)
	for _, program := range programs {
		output, err := exec.CommandContext(t.Context(), filepath.Join(dir, program.Name()), "-h").CombinedOutput()
		if strings.Contains(string(output), "this example needs") { // something that this system lacks
			continue
		}
		assert.NoError(t, err, program.Name())
		assert.Regexp(t, "^[Uu]sage", string(output), program.Name())
	}
}
