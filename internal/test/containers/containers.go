// Package containers is the one list of the library's containers. CI, the
// proofs, the soak and the tests of code and docs take theirs from it, and each
// of those fails if it has nothing for a container that is listed.
package containers

import (
	_ "embed"
	"path"
	"slices"
	"strings"
)

// Module is the path of the module.
const Module = "github.com/fenceline-go/fenceline"

// The list is a text file so that .ci/run can read it too.
//
//go:embed list.txt
var list string

// A Container is a public package that is built on core.
type Container struct {
	Dir     string // from the module's root, with slashes
	RowWord string // a part of the name of each of its benchmark rows
}

// Name returns the name of the container's package.
func (c Container) Name() string { return path.Base(c.Dir) }

// ImportPath returns the path of the container's package.
func (c Container) ImportPath() string { return Module + "/" + c.Dir }

// All returns the containers in the order of the list.
func All() (all []Container) {
	for line := range strings.Lines(list) {
		if words := strings.Fields(line); len(words) > 0 && words[0][0] != '#' {
			all = append(all, Container{Dir: words[0], RowWord: path.Base(words[len(words)-1])})
		}
	}
	return all
}

// Dirs returns the folder of each container.
func Dirs() (dirs []string) {
	for _, c := range All() {
		dirs = append(dirs, c.Dir)
	}
	return dirs
}

// Lacking returns the folders of the containers for which has is false.
func Lacking(has func(Container) bool) []string {
	var dirs []string
	for _, c := range slices.DeleteFunc(All(), has) {
		dirs = append(dirs, c.Dir)
	}
	return dirs
}
