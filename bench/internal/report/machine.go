package report

import (
	"fmt"
	"os"
	"regexp"
	"runtime"
	"runtime/debug"

	"github.com/fenceline-go/fenceline/internal/undercore/backend"
)

var (
	peerModule = regexp.MustCompile(`/(xsync|gopkg|porcupine|btree)\b`)
	modelName  = regexp.MustCompile(`(?m)^model name\s*: *(.*)$`)
)

// A Machine describes where a run took place.
type Machine struct {
	GOOS, GOARCH string
	CPU          string // empty if unknown
	Cores, Procs int
	Go           string
	Backend      string   // which of the library's back ends ran
	Peers        []string // their modules and versions
}

// ThisMachine describes the machine and the build of this program.
func ThisMachine() Machine {
	m := Machine{
		GOOS: runtime.GOOS, GOARCH: runtime.GOARCH,
		Cores: runtime.NumCPU(), Procs: runtime.GOMAXPROCS(0),
		Go: runtime.Version(), Backend: backend.Name,
	}
	// Only Linux names its processor here; elsewhere the report goes without.
	cpuinfo, _ := os.ReadFile("/proc/cpuinfo")
	if match := modelName.FindSubmatch(cpuinfo); match != nil {
		m.CPU = string(match[1])
	}
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, dep := range build.Deps {
			if peerModule.MatchString(dep.Path) {
				m.Peers = append(m.Peers, dep.Path+" "+dep.Version)
			}
		}
	}
	return m
}

func (m Machine) String() string {
	s := fmt.Sprintf("%s/%s, %d cores, GOMAXPROCS=%d", m.GOOS, m.GOARCH, m.Cores, m.Procs)
	if m.CPU != "" {
		s += ", " + m.CPU
	}
	return s
}
