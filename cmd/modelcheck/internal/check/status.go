package check

import (
	"fmt"
	"io"
	"os"
	"time"
)

// A statusLine shows on a terminal what is going on. Anywhere else it does nothing.
type statusLine struct{ terminal io.Writer }

func newStatusLine(w io.Writer) statusLine {
	if file, ok := w.(*os.File); ok && os.Getenv("TERM") != "dumb" {
		if info, err := file.Stat(); err == nil && info.Mode()&os.ModeCharDevice != 0 {
			return statusLine{w}
		}
	}
	return statusLine{}
}

func (s statusLine) show(text string) {
	if s.terminal != nil {
		fmt.Fprintf(s.terminal, "\r\x1b[K%.79s", text) // a line that wrapped could not be erased
	}
}

func (s statusLine) clear() { s.show("") }

// follow shows what a search writes to a file, until stop is called.
func (s statusLine) follow(name, file string) (stop func()) {
	os.Remove(file)
	stopping, stopped := make(chan struct{}), make(chan struct{})
	go func() {
		defer close(stopped)
		defer s.clear()
		for start, ticks := time.Now(), time.Tick(200*time.Millisecond); ; {
			select {
			case <-stopping:
				return
			case <-ticks:
				if progress, _ := os.ReadFile(file); len(progress) > 0 {
					s.show(fmt.Sprintf("%.30s: %.0fs, %s", name, time.Since(start).Seconds(), progress))
				}
			}
		}
	}()
	return func() {
		close(stopping)
		<-stopped
	}
}
