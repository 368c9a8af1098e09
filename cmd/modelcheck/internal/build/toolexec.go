package build

import (
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"go/version"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/cmd/modelcheck/internal/rewrite"
)

const (
	toolArgument     = "-as-toolexec"
	marker           = "-modelcheck=" // among the compiler's flags, for a package that is to be rewritten
	archivesVariable = "MODELCHECK_ARCHIVES"
)

// ServeGoCommand returns at once, unless the go command has started this process to run
// one of its tools. Then it does that, and exits. Call it first in main.
func ServeGoCommand() {
	if len(os.Args) < 3 || os.Args[1] != toolArgument {
		return
	}
	err := runTool(os.Args[2], os.Args[3:])
	if err == nil {
		os.Exit(0)
	}
	if _, reported := errors.AsType[*exec.ExitError](err); !reported {
		fmt.Fprintln(os.Stderr, err)
	}
	os.Exit(2)
}

func runTool(tool string, args arguments) (err error) {
	marked := slices.IndexFunc(args, func(arg string) bool { return strings.HasPrefix(arg, marker) })
	if marked >= 0 {
		memoryOnly := strings.HasSuffix(args[marked], ",true")
		args, err = prepareCompiler(slices.Delete(args, marked, marked+1), memoryOnly)
	} else if strings.TrimSuffix(filepath.Base(tool), ".exe") == "link" && args.value("-importcfg") != nil {
		_, err = addModels(args)
	}
	if err != nil {
		return err
	}
	cmd := exec.Command(tool, args...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	return cmd.Run()
}

type arguments []string

// value returns the argument that follows flag, or nil.
func (a arguments) value(flag string) *string {
	if i := slices.Index(a, flag); i >= 0 && i+1 < len(a) {
		return &a[i+1]
	}
	return nil
}

// prepareCompiler puts the rewritten files in place of the package's own, and has its loads and stores instrumented.
func prepareCompiler(args arguments, memoryOnly bool) (arguments, error) {
	imports, err := addModels(args)
	if err != nil {
		return nil, err
	}
	fset := token.NewFileSet()
	p := rewrite.Package{Path: *args.value("-p"), Sources: map[string][]byte{}, Importer: imports.importer(fset), MemoryOnly: memoryOnly}
	places := map[string]int{}
	for i, arg := range args {
		if language, ok := strings.CutPrefix(arg, "-lang="); ok {
			// The models are generic. Go 1.21 is the last release with the old loop variables.
			if p.GoVersion = language; version.Compare(language, "go1.21") < 0 {
				args[i], p.GoVersion = "-lang=go1.21", "go1.21"
			}
		} else if strings.HasSuffix(arg, ".go") && args[i-1] != "-p" {
			name, _ := filepath.Abs(arg)
			if p.Sources[name], err = os.ReadFile(name); err != nil {
				return nil, err
			}
			places[name] = i
		}
	}
	var rewritten map[string][]byte
	if last, _ := filepath.Abs(args[len(args)-1]); filepath.Base(last) == "_testmain.go" {
		rewritten = map[string][]byte{last: rewrite.TestMain(p.Sources[last], memoryOnly)}
	} else if rewritten, err = rewrite.Rewrite(fset, p); err != nil {
		return nil, err
	}
	for name, text := range rewritten {
		place := places[name]
		args[place] = filepath.Join(filepath.Dir(*args.value("-o")), fmt.Sprintf("modelcheck%d.go", place))
		if err := os.WriteFile(args[place], text, 0o666); err != nil {
			return nil, err
		}
	}
	return append(arguments{"-race", "-d=checkptr=0"}, args...), nil
}

// addModels extends the tool's list of packages, which has only those that the original source needs.
func addModels(args arguments) (importConfig, error) {
	name := args.value("-importcfg")
	own, err := os.ReadFile(*name)
	if err != nil {
		return nil, err
	}
	models, err := os.ReadFile(os.Getenv(archivesVariable))
	if err != nil {
		return nil, err
	}
	all := slices.Concat(models, own) // of two lines for one package, the later holds
	*name += ".modelcheck"
	return parseImportConfig(string(all)), os.WriteFile(*name, all, 0o666)
}

// An importConfig gives the archive of each import path.
type importConfig map[string]string

func parseImportConfig(text string) importConfig {
	config := importConfig{}
	for line := range strings.Lines(text) {
		if entry, ok := strings.CutPrefix(strings.TrimSpace(line), "packagefile "); ok {
			path, archive, _ := strings.Cut(entry, "=")
			config[path] = archive
		}
	}
	return config
}

func (c importConfig) text() (text []byte) {
	for _, path := range slices.Sorted(maps.Keys(c)) {
		text = fmt.Appendf(text, "packagefile %s=%s\n", path, c[path])
	}
	return text
}

// importer reads export data with the standard library's reader, which is always of the compiler's release.
func (c importConfig) importer(fset *token.FileSet) types.Importer {
	return importer.ForCompiler(fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(c[path]) })
}
