// Package misuse words the panic of a queue that did not come from its constructor.
package misuse

import (
	"fmt"
	"runtime"
	"strings"
)

// ZeroValue returns the message for a call on a zero value of a type, such as
// "mpmc.Queue". It finds the method that the user called on the stack, so that no
// fast path has to pass its name down.
func ZeroValue(typ, constructor string) string {
	pkg, name, _ := strings.Cut(typ, ".")
	receiver := "/" + pkg + ".(*" + name + "[...])."

	noun := "queue"
	if name == "Subscriber" {
		noun = "subscriber"
	}

	var pcs [32]uintptr
	frames := runtime.CallersFrames(pcs[:runtime.Callers(2, pcs[:])])
	for more, called := true, typ; ; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if _, method, ok := strings.Cut(frame.Function, receiver); ok && !strings.Contains(method, ".") {
			called = typ + "." + strings.TrimSuffix(method, "-fm")
		}
		if !more {
			return fmt.Sprintf("%s: the %s is a zero value; make it with %s.%s", called, noun, pkg, constructor)
		}
	}
}
