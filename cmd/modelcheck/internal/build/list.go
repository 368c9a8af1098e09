package build

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/rewrite"
)

// A Package is one that the user has asked to check.
type Package struct {
	Path, Dir string
	HasTests  bool
	Modules   []string // that its tests are built from
	Searches  bool     // its tests import package modelcheck, and so start their own searches
}

// List returns the packages that the patterns match, in order of their paths.
func List(patterns []string, o Options) ([]Package, error) {
	loaded, err := packages.Load(&packages.Config{
		Mode:       packages.NeedName | packages.NeedFiles | packages.NeedImports | packages.NeedDeps | packages.NeedForTest | packages.NeedModule,
		BuildFlags: o.flags(),
		Tests:      true,
	}, patterns...)
	if err == nil {
		err = firstError(loaded)
	}
	if err != nil {
		return nil, err
	}
	mains := map[string]*packages.Package{}
	for _, p := range loaded {
		if tested, ok := strings.CutSuffix(p.ID, ".test"); ok && p.Name == "main" {
			mains[tested] = p
		}
	}
	var list []Package
	for _, p := range loaded {
		if p.ForTest != "" || mains[strings.TrimSuffix(p.ID, ".test")] == p {
			continue
		}
		if p.Module == nil && p.PkgPath != "command-line-arguments" {
			return nil, fmt.Errorf("%s is in no module, and the standard library cannot be checked", p.PkgPath)
		}
		list = append(list, Package{Path: p.PkgPath, Dir: p.Dir})
		if main := mains[p.ID]; main != nil {
			list[len(list)-1].noteTests(main)
		}
	}
	if len(list) == 0 {
		return nil, errors.New("no package matches " + strings.Join(patterns, " "))
	}
	slices.SortFunc(list, func(a, b Package) int { return strings.Compare(a.Path, b.Path) })
	return list, nil
}

// noteTests is given the main package that go test generates.
func (p *Package) noteTests(main *packages.Package) {
	p.HasTests = true
	for imported := range packages.Postorder([]*packages.Package{main}) {
		p.Searches = p.Searches || imported.PkgPath == rewrite.Module+"/modelcheck"
		if m := imported.Module; m != nil && !slices.Contains(p.Modules, m.Path) {
			p.Modules = append(p.Modules, m.Path)
		}
	}
}
