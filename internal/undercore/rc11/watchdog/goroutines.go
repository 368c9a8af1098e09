package watchdog

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"strconv"
	"strings"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
)

// A goroutine is an entry in the text of [runtime.Stack].
type goroutine struct {
	id      int
	state   string          // such as "running" or "chan receive"
	frames  []runtime.Frame // innermost first, with only Function, File and Line
	parent  int             // 0 if unknown
	creator runtime.Frame   // the go statement
}

func thisGoroutine() goroutine { return parseGoroutine(stackText(false)) }

func allGoroutines() (all []goroutine) {
	for text := range strings.SplitSeq(stackText(true), "\n\n") {
		all = append(all, parseGoroutine(text))
	}
	return all
}

func stackText(all bool) string {
	for size := 8 << 10; ; size *= 4 {
		buffer := make([]byte, size)
		if n := runtime.Stack(buffer, all); n < size {
			return string(buffer[:n])
		}
	}
}

func parseGoroutine(text string) (g goroutine) {
	lines := strings.Split(text, "\n")
	fmt.Sscanf(lines[0], "goroutine %d", &g.id)
	_, g.state, _ = strings.Cut(lines[0], "[")
	g.state = g.state[:max(strings.IndexAny(g.state, ",]"), 0)]
	for i := 2; i < len(lines); i++ {
		place, ok := strings.CutPrefix(lines[i], "\t")
		place, _, _ = strings.Cut(place, " +0x")
		place, _, _ = strings.Cut(place, " fp=0x")
		colon := strings.LastIndexByte(place, ':')
		if !ok || colon < 0 {
			continue
		}
		f := runtime.Frame{Function: lines[i-1], File: place[:colon]}
		f.Line, _ = strconv.Atoi(place[colon+1:])
		if creator, ok := strings.CutPrefix(f.Function, "created by "); ok {
			var parent string
			f.Function, parent, _ = strings.Cut(creator, " in goroutine ")
			g.creator = f
			g.parent, _ = strconv.Atoi(parent)
			break
		}
		g.frames = append(g.frames, f)
	}
	return g
}

// program returns the goroutine's lines in the program under test, innermost first.
func (g goroutine) program() (lines []callers.Position) {
	for _, f := range g.frames {
		if !callers.IsMachinery(f.Function, f.File) {
			lines = append(lines, callers.Position{File: f.File, Line: f.Line})
		}
	}
	return lines
}

// blockedOn names what the goroutine waits for, if only another goroutine or a timer can end the wait.
func (g goroutine) blockedOn() string {
	switch {
	case strings.HasPrefix(g.state, "chan "), strings.HasPrefix(g.state, "select"):
		return "a channel"
	case strings.HasPrefix(g.state, "sync."):
		return "a sync." + strings.Split(g.state, ".")[1]
	case g.state == "semacquire":
		return "a lock"
	}
	return ""
}

// yields reports whether the goroutine is in runtime.Gosched. One that is found there again and again is waiting.
func (g goroutine) yields() bool {
	return len(g.frames) > 0 && strings.HasPrefix(g.frames[0].Function, "runtime.Gosched(")
}

func (g goroutine) wantsProcessor() bool {
	return g.state == "running" || g.state == "runnable" || g.state == "preempted" || strings.HasPrefix(g.state, "GC ")
}

func goroutinesCreated() uint64 {
	sample := []metrics.Sample{{Name: "/sched/goroutines-created:goroutines"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}
