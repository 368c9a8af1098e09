// Package docs checks README.md and the pages under docs against the code.
package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const root = "../../.."

// A page is a Markdown file, split into its prose and its Go.
type page struct {
	path     string // from the module's root, with slashes
	prose    string
	headings []string
	snippets []snippet
}

// A snippet is a fenced block of Go.
type snippet struct {
	line    int // of its first line, in the page
	section int // how many headings come before it
	text    string
}

var heading = regexp.MustCompile(`^#+ (.*)`)

func parsePage(path, text string) page {
	p := page{path: path}
	var fence string // the line that opened the current block
	for i, line := range strings.Split(strings.ReplaceAll(text, "\r\n", "\n"), "\n") {
		switch isFence := strings.HasPrefix(strings.TrimSpace(line), "```"); {
		case isFence && fence != "":
			fence = ""
		case isFence:
			if fence = strings.TrimSpace(line); fence == "```go" {
				p.snippets = append(p.snippets, snippet{line: i + 2, section: len(p.headings)})
			}
		case fence == "```go":
			p.snippets[len(p.snippets)-1].text += line + "\n"
		case fence == "":
			p.prose += line + "\n"
			if match := heading.FindStringSubmatch(line); match != nil {
				p.headings = append(p.headings, match[1])
			}
		}
	}
	return p
}

// readPages returns the README, and then the pages under docs.
func readPages(t *testing.T) (pages []page) {
	entries, err := os.ReadDir(filepath.Join(root, "docs"))
	require.NoError(t, err)
	paths := []string{"README.md"}
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) == ".md" {
			paths = append(paths, "docs/"+entry.Name())
		}
	}
	for _, path := range paths {
		pages = append(pages, readPage(t, path))
	}
	return pages
}

func readPage(t *testing.T, path string) page {
	text, err := os.ReadFile(filepath.Join(root, path))
	require.NoError(t, err)
	return parsePage(path, string(text))
}
