package docs

import (
	"io/fs"
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// pathSpan matches code that is just a path through an internal folder, with no placeholder.
var pathSpan = regexp.MustCompile("`((?:[a-z/]+/)?internal/[a-z0-9_./]+)`")

func missingPaths(p page) (missing []string) {
	for _, match := range pathSpan.FindAllStringSubmatch(p.prose, -1) {
		if _, err := os.Stat(root + "/" + match[1]); err != nil {
			missing = append(missing, match[1])
		}
	}
	return missing
}

func TestPathsInProseExist(t *testing.T) {
	for _, p := range readPages(t) {
		assert.Empty(t, missingPaths(p), p.path)
	}
	broken := parsePage("README.md", "`internal/test`, `internal/gone`, `queue/internal/gone.go` and `internal/NAME.go`")
	assert.Equal(t, []string{"internal/gone", "queue/internal/gone.go"}, missingPaths(broken))
}

func TestInternalsDescribesEachFolder(t *testing.T) {
	internals := readPage(t, "docs/internals.md")
	for _, pattern := range []string{"internal/*", "internal/undercore/*"} {
		dirs, err := fs.Glob(os.DirFS(root), pattern)
		require.NoError(t, err)
		require.NotEmpty(t, dirs)
		for _, dir := range dirs {
			assert.True(t, regexp.MustCompile("(?m)^\\|.*`"+dir+"[`/]").MatchString(internals.prose), "%s has no row", dir)
		}
	}
}
