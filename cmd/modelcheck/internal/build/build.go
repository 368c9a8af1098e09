// Package build makes test binaries whose code calls the models.
//
// It runs go test with this program as its -toolexec, and rewrites each package on the way
// into the compiler. So no file of the user's is written, the module cache, vendor and
// go.work need no care, and the go command's build cache keeps the results.
package build

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/rewrite"
)

// Options say how to build.
type Options struct {
	Tags       string // besides modelcheck, as for go test
	MemoryOnly bool   // see [rewrite.Package]
}

func (o Options) flags() []string {
	tags := strings.Join(append(strings.FieldsFunc(o.Tags, func(r rune) bool { return r == ',' || r == ' ' }), "modelcheck"), ",")
	return []string{"-tags=" + tags, "-race=false", "-trimpath=false"} // whatever GOFLAGS says
}

// A Builder runs go test on rewritten code.
type Builder struct {
	flags     []string
	mark      string   // the compiler flag of a package that is to be rewritten
	untouched []string // the patterns of those that never are
	archives  string   // a file that lists the compiled models, as in an importcfg
}

// machinery is what carries out the operations that a search explores, besides what the models import.
var machinery = []string{"core", "modelcheck/...", "internal/undercore/backend", "internal/undercore/machine", "internal/undercore/inline"}

// New compiles the models, from the version of fenceline that the current module requires.
// The Builder keeps a file in scratch.
func New(scratch string, o Options) (*Builder, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	roots := []string{rewrite.Models + "/watched"}
	if !o.MemoryOnly {
		roots = rewrite.ModelPackages()
	}
	models, err := packages.Load(&packages.Config{
		Mode:       packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedExportFile,
		BuildFlags: o.flags(),
	}, roots...)
	if err == nil {
		err = firstError(models)
	}
	if err != nil {
		cause, _, _ := strings.Cut(err.Error(), "; to add it") // the go command's advice names a model
		return nil, fmt.Errorf("cannot build the checker in this module: %s\nadd it with: go get -tool %s/cmd/modelcheck", cause, rewrite.Module)
	}
	archives, untouched := importConfig{}, []string(nil)
	for p := range packages.Postorder(models) {
		if p.ExportFile != "" {
			archives[p.PkgPath] = p.ExportFile
		}
		if strings.HasPrefix(p.PkgPath, rewrite.Module+"/") {
			untouched = append(untouched, p.PkgPath)
		}
	}
	for _, pattern := range machinery {
		untouched = append(untouched, rewrite.Module+"/"+pattern)
	}
	key, err := cacheKey(self, archives)
	if err != nil {
		return nil, err
	}
	b := &Builder{
		flags:     append(o.flags(), "-vet=off", fmt.Sprintf(`-toolexec="%s" %s`, self, toolArgument)),
		mark:      fmt.Sprintf("%s%s,%t", marker, key, o.MemoryOnly),
		untouched: untouched,
		archives:  filepath.Join(scratch, "models.importcfg"),
	}
	return b, os.WriteFile(b.archives, archives.text(), 0o666)
}

// cacheKey changes with the rewriter or the models. As part of a compiler flag, it keeps
// their results apart in the build cache.
func cacheKey(self string, archives importConfig) (string, error) {
	program, err := os.Open(self)
	if err != nil {
		return "", err
	}
	defer program.Close()
	hash := sha256.New()
	for _, path := range slices.Sorted(maps.Keys(archives)) {
		io.WriteString(hash, filepath.Base(archives[path])) // the cache names a file by its content
	}
	_, err = io.Copy(hash, program)
	return fmt.Sprintf("%x", hash.Sum(nil)[:12]), err
}

// GoTest returns the command go test with the given arguments. It rewrites the tested packages
// and the given modules. Those are listed, because Go 1.27 does not apply the pattern std to dependencies.
func (b *Builder) GoTest(modules []string, args ...string) *exec.Cmd {
	marks := []string{"-gcflags=all=", "-gcflags=" + b.mark} // of several that match, the last holds
	for _, module := range modules {
		marks = append(marks, "-gcflags="+module+"/...="+b.mark)
	}
	for _, pattern := range b.untouched {
		marks = append(marks, "-gcflags="+pattern+"=")
	}
	cmd := exec.Command("go", slices.Concat([]string{"test"}, b.flags, marks, args)...)
	cmd.Env = append(os.Environ(), archivesVariable+"="+b.archives)
	return cmd
}

func firstError(roots []*packages.Package) error {
	for p := range packages.Postorder(roots) {
		if len(p.Errors) > 0 {
			return errors.New(strings.TrimPrefix(p.Errors[0].Error(), "-: "))
		}
	}
	return nil
}
