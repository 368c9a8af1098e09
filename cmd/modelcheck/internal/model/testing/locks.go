package testing

import (
	"runtime"
	"strings"
)

// The standard library's own locks are not modelled. These packages hold one while they call
// the program's Write methods and handlers, in which a race would be a false one.
var lockingPackages = [...]string{"log", "log/slog", "database/sql", "encoding/gob", "expvar"}

// lockingPackage returns the one that is on the caller's stack, or "".
func lockingPackage() string {
	var pcs [64]uintptr
	for _, pc := range pcs[:runtime.Callers(1, pcs[:])] {
		for _, pkg := range lockingPackages {
			if strings.HasPrefix(runtime.FuncForPC(pc-1).Name(), pkg+".") {
				return pkg
			}
		}
	}
	return ""
}
