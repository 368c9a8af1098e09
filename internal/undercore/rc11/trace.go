package rc11

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"unsafe"
)

// traceLength is how many of the last steps a trace shows, besides the stores that they read.
const traceLength = 80

// A tracer collects the steps of a failing execution.
type tracer struct {
	steps   []traceStep
	numbers map[*event]int
	names
}

type traceStep struct {
	thread  uint8
	index   uint16 // of its event in program order, or else of the next
	causes  clock
	at      *origin
	event   *event
	rule    *Transition // of the event
	text    string      // if there is no event
	rereads *event      // the write that the skipped rounds of a spin read
}

func newTracer(source Source) *tracer {
	return &tracer{numbers: map[*event]int{}, names: newNames(source)}
}

// Log adds a line to the trace, should this execution fail.
func (t *Thread) Log(format string, args ...any) {
	if tr := t.x.tracer; tr != nil && t.Underway() && t.loop.round == nil {
		tr.steps = append(tr.steps, t.remark(new(callerOrigin(t.x.helpers)), fmt.Sprintf(format, args...)))
	}
}

// remark returns a step that is no event.
func (t *Thread) remark(at *origin, text string) traceStep {
	return traceStep{thread: t.id, index: uint16(len(t.events) + 1), causes: t.causes, at: at, text: text}
}

// traceSkippedRounds stands for the rounds of a bounded spin, which make no events.
func (t *Thread) traceSkippedRounds() {
	if tr := t.x.tracer; tr != nil {
		first := t.loop.round[0]
		step := t.remark(t.x.sites.origins[first.site], "repeats the loop with the same results, until it gives up")
		step.rereads = first.write()
		tr.steps = append(tr.steps, step)
	}
}

// Tracing reports whether this run is the one that describes a failure.
func (t *Thread) Tracing() bool { return t.x.tracer != nil }

func (t *Thread) traceEvent(e *event) {
	tr, rule := t.x.tracer, t.op.rule
	if e.kind == start || e.kind == finish {
		return
	}
	at := t.origin()
	if e.key != nil {
		tr.mention(e.key, at)
	} else if e.loc != nil {
		tr.mention(e.loc.Addr, at)
	}
	if rule == nil || !rule.Quiet {
		tr.steps = append(tr.steps, traceStep{thread: e.thread, index: e.index, causes: e.causes, at: at, event: e, rule: rule})
	}
}

func (t *Thread) tracePlain(p unsafe.Pointer, verb string) {
	tr := t.x.tracer
	tr.mention(p, t.origin())
	step := t.remark(t.origin(), fmt.Sprintf("%s: plain %s", tr.nameOf(p), verb))
	if n := len(tr.steps); t.loop.round == nil && (n == 0 || tr.steps[n-1] != step) {
		tr.steps = append(tr.steps, step)
	}
}

func (tr *tracer) String() string {
	if len(tr.steps) == 0 {
		return ""
	}
	tr.steps = interleave(tr.steps)
	for i, s := range tr.steps {
		tr.numbers[s.event] = i + 1
	}
	tail := max(len(tr.steps)-traceLength, 0)
	read := map[*event]bool{}
	for _, s := range tr.steps[tail:] {
		if s.event != nil {
			read[s.event.from] = true
		}
	}
	var b strings.Builder
	if tail > 0 {
		fmt.Fprintf(&b, "(of the first %d steps, only the stores read later are shown)\n", tail)
	}
	w := tabwriter.NewWriter(&b, 0, 0, 2, ' ', 0)
	fmt.Fprintln(w, "step\tthread\tat\toperation")
	for i := 0; i < len(tr.steps); i++ {
		s := tr.steps[i]
		if i < tail && (s.event == nil || !read[s.event]) {
			continue
		}
		number, text := fmt.Sprint(i+1), tr.describe(s)
		if n := tr.repeats(i); n > 1 {
			i += n
			number, text = fmt.Sprintf("%s-%d", number, i+1), fmt.Sprintf("%s, %d times", text, n+1)
		}
		fmt.Fprintf(w, "%s\t%d\t%s\t%s\n", number, s.thread, s.at.withFunction(), text)
	}
	w.Flush()
	return b.String()
}

// repeats counts the steps straight after step i that would be shown as it is.
func (tr *tracer) repeats(i int) (n int) {
	first := tr.steps[i]
	for _, s := range tr.steps[i+1:] {
		if s.thread != first.thread || s.at.Position != first.at.Position || tr.describe(s) != tr.describe(first) {
			break
		}
		n++
	}
	return n
}

// withFunction adds to the position the name of its function, unless that is a literal.
func (o *origin) withFunction() string {
	_, name := splitName(o.function)
	if strings.Trim(strings.TrimPrefix(name, "func"), "0123456789") == "" {
		return o.Position.String()
	}
	return fmt.Sprintf("%v %s", o.Position, name)
}

func (tr *tracer) describe(s traceStep) string {
	switch e := s.event; {
	case e == nil:
		return s.text
	case s.rule != nil && !e.writes:
		return fmt.Sprintf("%s: %s fails", tr.nameOf(e.key), s.rule.Method)
	case s.rule != nil:
		return fmt.Sprintf("%s: %s", tr.nameOf(e.key), s.rule.Method)
	case e.kind == Fence:
		return fmt.Sprintf("%v fence", e.order)
	case e.kind == spawn && e.other != nil:
		return fmt.Sprintf("starts thread %d", e.other.id)
	case e.kind == join:
		return fmt.Sprintf("joins thread %d", e.other.id)
	case e.key != nil:
		return fmt.Sprintf("%s: %v", tr.nameOf(e.key), e.kind)
	case e.loc == nil:
		return e.kind.String()
	default:
		return tr.describeAccess(e)
	}
}

func (tr *tracer) describeAccess(e *event) string {
	text := fmt.Sprintf("%s: %v %v", tr.nameOf(e.loc.Addr), e.order, e.kind)
	if e.from != nil {
		text += fmt.Sprintf(" reads %s (%s)", tr.value(e.loc, e.from.value), tr.source(e.from))
	}
	if e.from != nil && e.writes {
		text += " and"
	}
	if e.writes {
		text += " writes " + tr.value(e.loc, e.value)
	}
	if e.spurious {
		text += "; the failure is spurious"
	}
	for _, later := range e.loc.writes[e.write().place+1:] {
		if step := tr.numbers[later]; step < tr.numbers[e] && e.writes {
			return text + fmt.Sprintf("; it takes effect BEFORE the write of step %d", step)
		} else if step < tr.numbers[e] {
			return text + fmt.Sprintf("; STALE: it misses the write of step %d", step)
		}
	}
	return text
}

func (tr *tracer) source(w *event) string {
	if w.id == 0 {
		return "the initial value"
	}
	return fmt.Sprintf("from step %d", tr.numbers[w])
}
