package codegen

import (
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/fenceline-go/fenceline/internal/test/containers"
)

const (
	module      = "github.com/fenceline-go/fenceline/"
	corePath    = module + "core"
	backendPath = module + "internal/undercore/backend"
	machinePath = module + "internal/undercore/machine"
)

// probeImports lists the packages that a probe may name.
var probeImports = []string{"context", "sync/atomic", corePath}

// An instruction is one line of a listing, in the Go assembler's spelling.
type instruction struct {
	pc          int
	op, args    string
	preemptible bool // whether a signal may preempt the goroutine here
}

func (i instruction) String() string { return strings.TrimSpace(i.op + " " + i.args) }

// target returns the address to which i jumps, if it is a jump within its function.
func (i instruction) target() (pc int, ok bool) {
	pc, err := strconv.Atoi(i.args)
	return pc, err == nil && strings.HasPrefix(i.op, "J")
}

// A function is the instructions of one symbol.
type function []instruction

// matching returns the instructions in which pattern occurs.
func (f function) matching(pattern string) function {
	re := regexp.MustCompile(pattern)
	return slices.DeleteFunc(slices.Clone(f), func(i instruction) bool { return !re.MatchString(i.String()) })
}

func (f function) lines() (lines []string) {
	for _, i := range f {
		lines = append(lines, i.String())
	}
	return lines
}

// inLoop reports whether the code after i can lead back to it.
func inLoop(f function, i instruction) bool {
	seen := map[int]bool{}
	var reaches func(from int) bool
	reaches = func(from int) bool {
		for _, next := range f {
			if next.pc < from {
				continue
			}
			if next == i {
				return true
			}
			if pc, ok := next.target(); ok && !seen[pc] {
				if seen[pc] = true; reaches(pc) {
					return true
				}
			}
			if next.op == "JMP" || next.op == "RET" {
				break
			}
		}
		return false
	}
	return reaches(i.pc + 1)
}

var (
	symbolLine      = regexp.MustCompile(`^(\S.*) STEXT`)
	instructionLine = regexp.MustCompile(`^\t0x[0-9a-f]+ (\d+) \(.*?\)\t(\S+)\s*(.*)`)
	unsafePointLine = regexp.MustCompile(`\tPCDATA\t\$0, \$(-?\d+)`)
	pseudo          = regexp.MustCompile(`^(TEXT|FUNCDATA|PCDATA|PCALIGN\w*|NOP|NOOP)$`)
)

// parse splits the output of the compiler's or assembler's -S flag by symbol. It
// drops the wrappers between calling conventions, which share their target's name.
func parse(listing string) map[string]function {
	functions := map[string]function{}
	var symbol string
	var preemptible bool
	for line := range strings.Lines(listing) {
		if m := symbolLine.FindStringSubmatch(line); m != nil {
			symbol, preemptible = m[1], true
		} else if m := unsafePointLine.FindStringSubmatch(line); m != nil {
			preemptible = m[1] != "-2"
		} else if strings.Contains(line, "ABIWRAPPER") {
			symbol = ""
		} else if strings.Contains(line, "\tTEXT\t") {
			delete(functions, symbol) // each package that instantiates a generic function lists it
		} else if m := instructionLine.FindStringSubmatch(line); m != nil && symbol != "" && !pseudo.MatchString(m[2]) {
			pc, _ := strconv.Atoi(m[1])
			if i := (instruction{pc, m[2], m[3], preemptible}); i.String() != "XCHGL AX, AX" { // marks an inlined call
				functions[symbol] = append(functions[symbol], i)
			}
		}
	}
	return functions
}

// goCommand runs the go command for arch, which may name a level, as in "amd64/v3".
func goCommand(t *testing.T, arch string, args ...string) string {
	t.Helper()
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("these tests need the go command")
	}
	for _, dir := range append(containers.Dirs(), "core", "internal/undercore/backend", "internal/undercore/machine") {
		_, err := os.ReadDir("../../../" + dir) // tells go test's cache that the result depends on these files
		require.NoError(t, err)
	}
	arch, level, _ := strings.Cut(arch, "/")
	goos := "linux"
	if arch == "wasm" {
		goos = "js"
	}
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Env = append(os.Environ(), "GOOS="+goos, "GOARCH="+arch, "GOFLAGS=", "GOAMD64="+level, "GOARM=", "GOARM64=")
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return string(out)
}

// A probe is a function to compile, without "func" and a name: "(x *core.Bool) { x.Load() }".
type probe = string

// compile returns each probe's code on arch, and that of the generic functions
// that the probes instantiate or that the go command's flags list.
func compile(t *testing.T, arch string, flags []string, probes ...probe) map[string]function {
	t.Helper()
	return compileWith(t, arch, flags, "", probes...)
}

const probeSymbol = "command-line-arguments.Probe"

// compileWith is compile with declarations that the probes may use.
func compileWith(t *testing.T, arch string, flags []string, declarations string, probes ...probe) map[string]function {
	t.Helper()
	source := "package probe\n"
	for _, imported := range probeImports {
		if strings.Contains(strings.Join(probes, " "), path.Base(imported)+".") {
			source += fmt.Sprintf("import %q\n", imported)
		}
	}
	source += declarations
	for n, p := range probes {
		source += fmt.Sprintf("func Probe%d%s\n", n, p)
	}
	file := filepath.Join(t.TempDir(), "probe.go")
	require.NoError(t, os.WriteFile(file, []byte(source), 0o666))

	args := slices.Concat([]string{"build", "-gcflags=-S"}, flags, []string{file})
	code := parse(goCommand(t, arch, args...))
	for n, p := range probes {
		code[p] = code[probeSymbol+strconv.Itoa(n)]
		require.NotEmpty(t, code[p], "no code for %s", p)
	}
	return code
}

// compileTuned is compile for the tuned back end.
func compileTuned(t *testing.T, probes ...probe) map[string]function {
	t.Helper()
	skipUnlessTuned(t)
	return compile(t, "amd64", nil, probes...)
}

func skipUnlessTuned(t *testing.T) {
	t.Helper()
	if !strings.Contains(goCommand(t, "amd64", "list", "-f", "{{.GoFiles}}", backendPath), "store_tuned.go") {
		t.Skip("this Go release gets the portable back end")
	}
}
