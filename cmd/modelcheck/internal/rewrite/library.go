package rewrite

import (
	"go/ast"
	"go/types"
	"path"
	"regexp"
	"slices"
	"strings"
)

// modelled gives the model of each standard package that has one. What a model exports
// under a name that the standard package has, it stands in for. The rest stays.
var modelled = map[string]string{
	"context":          "context",
	"crypto/rand":      "random",
	"hash/maphash":     "random",
	"testing/quick":    "random",
	"reflect":          "reflect",
	"weak":             "goroutine",
	"iter":             "iter",
	"maps":             "watched",
	"math/rand/v2":     "random",
	"runtime":          "goroutine",
	"sync":             "sync",
	"sync/atomic":      "atomic",
	"testing":          "testing",
	"testing/synctest": "testing",
	"time":             "time",

	Module + "/modelcheck": "modelcheck",
}

// refusals are the functions and methods that a search cannot follow, by their full names.
var refusals = []struct {
	names *regexp.Regexp
	cause string
}{
	{
		anyOf(`net\.(Dial|Listen|Lookup)\w*`, `\(\*net\.(Dialer|ListenConfig|Resolver)\)\.(Dial|Listen|Lookup)\w*`, `crypto/tls\.(Dial\w*|Listen)`,
			`net/http\.(Get|Head|Post|PostForm|ListenAndServe\w*|Serve|ServeTLS)`, `\(\*net/http\.Server\)\.(ListenAndServe|Serve)\w*`,
			`\(\*net/http\.(Client|Transport)\)\.(Do|Get|Head|Post|PostForm|RoundTrip)`,
			`net/http/httptest\.New\w*Server`, `net/rpc\.(Dial|New)\w*`),
		"the checker cannot follow the network",
	},
	{anyOf(`(io|net|os)\.Pipe`), "the checker cannot follow a pipe"},
	{anyOf(`os/signal\.Notify\w*`), "the checker cannot follow signals"},
	{anyOf(`\(\*os/exec\.Cmd\)\.(Start|Run|Output|CombinedOutput)`, `os\.StartProcess`), "the checker cannot follow another process"},
	{anyOf(`database/sql\.Open\w*`, `net/http\.TimeoutHandler`), "it starts goroutines inside the standard library, which the checker cannot follow"},
	{anyOf(`testing\.(AllocsPerRun|Benchmark)`, `runtime\.ReadMemStats`), "it would measure the checker"},
}

// reflectedChannel has the methods by which reflection uses a channel.
var reflectedChannel = anyOf(`\(reflect\.Value\)\.(Send|Recv|TrySend|TryRecv|Close|Len)`)

func anyOf(patterns ...string) *regexp.Regexp {
	return regexp.MustCompile(`^(` + strings.Join(patterns, "|") + `)$`)
}

// standIns is an importer that puts the models' declarations into the standard packages.
// A dependency has been rewritten already, so its types are those of the models.
type standIns struct {
	real    types.Importer
	off     bool
	made    map[string]*types.Package
	origins map[types.Object]string // the model of each stand-in
}

func (s *standIns) Import(importPath string) (*types.Package, error) {
	if pkg := s.made[importPath]; pkg != nil {
		return pkg, nil
	}
	standard, err := s.real.Import(importPath)
	if err != nil || s.off || modelled[importPath] == "" {
		return standard, err
	}
	model, err := s.real.Import(path.Join(Models, modelled[importPath]))
	if err != nil {
		return nil, err
	}
	pkg := types.NewPackage(importPath, standard.Name())
	for _, name := range standard.Scope().Names() {
		object := standard.Scope().Lookup(name)
		if standIn := model.Scope().Lookup(name); standIn != nil && standIn.Exported() {
			object, s.origins[standIn] = standIn, modelled[importPath]
		}
		pkg.Scope().Insert(object)
	}
	pkg.MarkComplete()
	s.made[importPath] = pkg
	return pkg, nil
}

// modelLibrary rewrites a reference to the standard library.
func (f *file) modelLibrary(n ast.Node) {
	var id *ast.Ident
	switch n := n.(type) {
	case *ast.SelectorExpr:
		id = n.Sel
	case *ast.CompositeLit:
		if f.isValue(n, Models+"/testing.T") { // a test of a helper may give it a T that belongs to no test
			f.replace(n, "(*%s())", f.model("testing.Blank"))
		} else if f.isValue(n, "*"+Models+"/testing.T") { // its & is implied
			f.replace(n, "%s()", f.model("testing.Blank"))
		}
		return
	case *ast.CallExpr:
		if f.builtin(n) == "new" && f.isValue(n, "*"+Models+"/testing.T") {
			f.replace(n, "%s()", f.model("testing.Blank"))
		}
		return
	case *ast.Ident:
		if selector, ok := f.parent().(*ast.SelectorExpr); ok && selector.Sel == n {
			return
		}
		id = n
	default:
		return
	}
	object := f.Uses[id]
	if object == nil || object.Pkg() == nil {
		return
	}
	if model := f.standIns.origins[object]; model != "" {
		f.replace(n, "%s", f.model(model+"."+id.Name))
		return
	}
	if object.Parent() == object.Pkg().Scope() {
		f.stillImported[object.Pkg().Path()] = true
	}
	if function, ok := object.(*types.Func); ok {
		f.modelFunction(n, function)
	}
}

func (f *file) modelFunction(n ast.Node, function *types.Func) {
	pkg := function.Pkg()
	if v2 := pkg.Path() == "math/rand/v2"; (v2 || pkg.Path() == "math/rand") && function.Signature().Recv() == nil {
		generator := types.NewPointer(pkg.Scope().Lookup("Rand").Type())
		if method, _, _ := types.LookupFieldOrMethod(generator, false, pkg, function.Name()); method != nil {
			source := map[bool]string{false: "random.V1", true: "random.V2"}[v2]
			f.replace(n, "%s(%s, %s().%s)", f.model("random.Either"), n, f.model(source), function.Name())
		}
		return
	}
	name := function.FullName()
	if selector, ok := n.(*ast.SelectorExpr); ok && reflectedChannel.MatchString(name) && f.isValue(selector.X, "reflect.Value") {
		f.wrap(selector.X, "reflect.Channel")
	}
	for _, refusal := range refusals {
		if refusal.names.MatchString(name) {
			f.replace(n, "%s(%s, %q)", f.model("goroutine.Refused"), n, name+": "+refusal.cause)
		}
	}
}

// ModelPackages returns the import paths of all that rewritten code may import.
func ModelPackages() []string {
	paths := []string{Models + "/order", Models + "/channel"}
	for _, model := range modelled {
		paths = append(paths, path.Join(Models, model))
	}
	slices.Sort(paths)
	return slices.Compact(paths)
}
