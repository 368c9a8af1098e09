// Package trace prints an execution for a person to read.
package trace

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/clock"
)

// length is how many of the last steps a trace shows, besides the stores that they read.
const length = 80

// A Step is a line of a trace.
type Step struct {
	Thread int
	Index  uint32      // of its event in program order, or else of the next
	Causes clock.Clock // the events that must be shown before it
	At     *callers.Call
	Text   string
	Remark bool // it is no event

	Reads, Writes *Write
	ShowsValues   bool
	Spurious      bool // a weak compare-exchange that failed for no reason
}

// write returns the write that s made, or else the one that it read.
func (s *Step) write() *Write {
	if s.Writes != nil {
		return s.Writes
	}
	return s.Reads
}

// A Write is a value of a variable.
type Write struct {
	Variable  unsafe.Pointer
	Size      uint8
	IsPointer bool
	Lo, Hi    uint64
	Pointer   unsafe.Pointer

	Previous, Next *Write // in modification order, which starts with the initial value
	step           int
}

// Format returns the steps as a table. noun is the word for a thread.
func Format(steps []Step, names *Names, noun string) string {
	if len(steps) == 0 {
		return ""
	}
	steps = interleave(steps)
	for i, s := range steps {
		if s.Writes != nil {
			s.Writes.step = i + 1
		}
	}
	tail := max(len(steps)-length, 0)
	read := map[*Write]bool{}
	for _, s := range steps[tail:] {
		read[s.Reads] = s.ShowsValues || read[s.Reads]
	}
	var b strings.Builder
	if tail > 0 {
		fmt.Fprintf(&b, "(of the first %d steps, only the stores read later are shown)\n", tail)
	}
	p := printer{steps, names}
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintf(w, "step\t%s\tat\toperation\n", noun)
	for i := 0; i < len(steps); i++ {
		s := steps[i]
		if i < tail && (s.Writes == nil || !read[s.Writes]) {
			continue
		}
		number, text := fmt.Sprint(i+1), p.describe(i)
		if n := p.repeats(i); n > 1 {
			i += n
			number, text = fmt.Sprintf("%s-%d", number, i+1), fmt.Sprintf("%s, %d times", text, n+1)
		}
		fmt.Fprintf(w, "%s\t%d\t%s\t%s\n", number, s.Thread, s.At.WithFunction(), text)
	}
	w.Flush()
	return b.String()
}

type printer struct {
	steps []Step
	*Names
}

// repeats counts the steps straight after step i that would be shown as it is.
func (p printer) repeats(i int) (n int) {
	first := p.steps[i]
	for _, s := range p.steps[i+1:] {
		if s.Thread != first.Thread || s.At.Position != first.At.Position || p.describe(i+n+1) != p.describe(i) {
			break
		}
		n++
	}
	return n
}

func (p printer) describe(i int) string {
	s := &p.steps[i]
	text := s.Text
	if !s.ShowsValues {
		return text
	}
	if s.Reads != nil {
		text += fmt.Sprintf(" reads %s (%s)", p.value(s.Reads), s.Reads.source())
	}
	if s.Reads != nil && s.Writes != nil {
		text += " and"
	}
	if s.Writes != nil {
		text += " writes " + p.value(s.Writes)
	}
	if s.Spurious {
		text += "; the failure is spurious"
	}
	for later := s.write().Next; later != nil; later = later.Next {
		if later.step <= i && s.Writes != nil {
			return text + fmt.Sprintf("; it takes effect BEFORE the write of step %d", later.step)
		} else if later.step <= i {
			return text + fmt.Sprintf("; STALE: it misses the write of step %d", later.step)
		}
	}
	return text
}

func (w *Write) source() string {
	if w.Previous == nil {
		return "the initial value"
	}
	return fmt.Sprintf("from step %d", w.step)
}
