package containers

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheListIsRead(t *testing.T) {
	assert.Contains(t, All(), Container{Dir: "queue/spsc", RowWord: "spsc"})
	assert.Contains(t, All(), Container{Dir: "hashmap", RowWord: "map"})
	assert.Equal(t, []string{"queue/mpmc"}, Lacking(func(c Container) bool { return c.Name() != "mpmc" }))
}

// The proofs check their subjects themselves, but only with -tags modelcheck. This test
// tells whoever forgot them under plain go test.
func TestEachContainerHasProofs(t *testing.T) {
	files, err := filepath.Glob("../proof/*_test.go")
	require.NoError(t, err)
	var sources []string
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		sources = append(sources, string(source))
	}
	assert.Empty(t, Lacking(func(c Container) bool {
		return slices.ContainsFunc(sources, func(source string) bool {
			return strings.Contains(source, `"`+c.Dir+"/") && strings.Contains(source, "subject{") // among its sources
		})
	}), "these have no subject in internal/test/proof")
}
