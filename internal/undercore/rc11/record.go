package rc11

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11/callers"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/shadow"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/trace"
)

// A tracer records a failing execution for package trace.
type tracer struct {
	lines []line
	names *trace.Names
}

// A line is a step of a trace, whose text may still depend on the rest of the execution.
type line struct {
	trace.Step
	event   *event
	rule    *Transition // of the event
	rereads *event      // the write that the skipped rounds of a spin read
}

func newTracer(source Source) *tracer {
	if source == nil {
		return &tracer{names: trace.NewNames(nil)}
	}
	return &tracer{names: trace.NewNames(source.Receivers)}
}

// nameOf may be called in any run, for a message that a traced run will replace.
func (x *execution) nameOf(p unsafe.Pointer) string {
	if x.tracer == nil {
		return "a variable"
	}
	return x.tracer.names.Of(p)
}

// Tracing reports whether this run is the one that describes a failure.
func (t *Thread) Tracing() bool { return t.x.tracer != nil }

// Name names the atomic variable at p in a trace. kind is its type, such as Int32.
func (t *Thread) Name(p unsafe.Pointer, name, kind string) {
	if tr := t.x.tracer; tr != nil {
		tr.names.Declare(p, name, kind)
	}
}

// mention names the variable at p after the call that the thread is making.
func (t *Thread) mention(p unsafe.Pointer) {
	if tr := t.x.tracer; tr != nil {
		tr.names.Mention(p, &t.origin().Call, t.site)
	}
}

func (t *Thread) nameObjects() {
	if !t.Tracing() {
		return
	}
	for _, o := range t.objects {
		if o.Name != "" {
			t.Name(o.key, o.Name, "")
		}
		t.mention(o.key)
	}
}

func (x *execution) namesOf(objects []*Object) string {
	var names []string
	for _, o := range objects {
		names = append(names, x.nameOf(o.key))
	}
	return strings.Join(names, " or ")
}

// Log adds a line to the trace, should this execution fail.
func (t *Thread) Log(format string, args ...any) {
	if tr := t.x.tracer; tr != nil && t.Underway() && t.loop.round == nil {
		tr.lines = append(tr.lines, t.remark(new(callers.Program().Call(t.x.helpers)), fmt.Sprintf(format, args...)))
	}
}

// remark returns a line that is no event.
func (t *Thread) remark(at *callers.Call, text string) line {
	return line{Step: trace.Step{Thread: t.id, Index: t.nextIndex(), Causes: t.causes, At: at, Text: text, Remark: true}}
}

// traceSkippedRounds stands for the rounds of a bounded spin, which make no events.
func (t *Thread) traceSkippedRounds() {
	if tr := t.x.tracer; tr != nil {
		first := t.loop.round[0]
		l := t.remark(&t.x.sites.origins[first.site].Call, "repeats the loop with the same results, until it gives up")
		l.rereads = first.write()
		tr.lines = append(tr.lines, l)
	}
}

func (t *Thread) traceEvent(e *event) {
	if e.kind == start || e.kind == finish || e.kind == park || e.kind == idle || e.kind == step && e.step.Verb == "" {
		return
	}
	if e.key != nil {
		t.mention(e.key)
	} else if e.loc != nil {
		t.mention(e.loc.Addr)
	}
	tr := t.x.tracer
	tr.lines = append(tr.lines, line{Step: trace.Step{Thread: t.id, Index: e.index, Causes: e.causes, At: &t.origin().Call}, event: e, rule: t.op.rule})
}

func (t *Thread) tracePlain(p unsafe.Pointer, kind shadow.Kind) {
	tr := t.x.tracer
	t.mention(p)
	l := t.remark(&t.origin().Call, fmt.Sprintf("%s: plain %s", tr.names.Of(p), verb(kind)))
	if n := len(tr.lines); t.loop.round == nil && (n == 0 || tr.lines[n-1] != l) {
		tr.lines = append(tr.lines, l)
	}
}

// traceRace names the variable of a race, and adds the two accesses to the trace. It leaves
// out all other ordinary ones, which would bury the rest.
func (x *execution) traceRace(p unsafe.Pointer, earlier, later shadow.Access) (name string) {
	tr := x.tracer
	if !tr.names.Has(p) {
		tr.names.Declare(p, x.variable(earlier, later), "")
	}
	name = tr.names.Of(p)
	for _, a := range []shadow.Access{earlier, later} {
		if a.Kind&(shadow.Atomic|shadow.Announced) != 0 {
			continue
		}
		t := x.threads[a.Thread]
		l := t.remark(&x.sites.origins[a.Site].Call, fmt.Sprintf("%s: plain %s", name, verb(a.Kind)))
		l.Index, l.Causes = a.Index, t.events[a.Index-2].causes // each thread has a start event
		next := slices.IndexFunc(tr.lines, func(l line) bool { return l.Thread == t.id && l.Index >= a.Index && !l.Remark })
		if next < 0 {
			next = len(tr.lines)
		}
		tr.lines = slices.Insert(tr.lines, next, l)
	}
	return name
}

// variable asks the Runtime what two accesses have in common. The line of a write says it best.
func (x *execution) variable(a, b shadow.Access) string {
	if a.Kind != shadow.Write {
		a, b = b, a
	}
	best := ""
	for _, access := range []shadow.Access{a, b} {
		if at := x.where(access.Site); installed != nil && installed.Variable != nil && access.Kind&^shadow.Write == 0 {
			name := installed.Variable(at.File, at.Line, access.Kind == shadow.Write)
			if name != "" && !strings.Contains(name, " or ") {
				return name
			}
			best = cmp.Or(best, name)
		}
	}
	return cmp.Or(best, "a variable")
}

// formatTrace must be called before the run's events are used again.
func (x *execution) formatTrace() string {
	writes := map[*event]*trace.Write{}
	for _, l := range x.locations.inUse() {
		var previous *trace.Write
		for _, e := range l.writes {
			w := &trace.Write{Variable: l.Addr, Size: l.Size, IsPointer: l.Pointer, Lo: e.value.Lo, Hi: e.value.Hi, Pointer: e.value.Ptr}
			if w.Previous = previous; previous != nil {
				previous.Next = w
			}
			writes[e], previous = w, w
		}
	}
	var steps []trace.Step
	for _, l := range x.tracer.lines {
		if l.Reads = writes[l.rereads]; l.event != nil {
			e := l.event
			l.Text, l.Reads, l.Writes = x.describe(e, l.rule), writes[e.from], writes[e]
			l.ShowsValues, l.Spurious = e.loc != nil && l.rule == nil, e.spurious
		}
		steps = append(steps, l.Step)
	}
	return trace.Format(steps, x.tracer.names, x.Noun)
}

func (x *execution) describe(e *event, rule *Transition) string {
	switch {
	case rule != nil:
		return fmt.Sprintf("%s: %s", x.nameOf(e.key), rule.Method)
	case e.kind == step:
		var objects []*Object
		for _, u := range e.step.uses[:e.step.listed] {
			objects = append(objects, u.object)
		}
		if e.step.Fails != "" && e.step.uses[0].effect == Reads {
			return x.namesOf(objects) + ": " + e.step.Fails
		}
		return x.namesOf(objects) + ": " + e.step.Verb
	case e.kind == Fence:
		return fmt.Sprintf("%v fence", e.order)
	case e.kind == spawn && e.other != nil:
		return fmt.Sprint("starts ", e.other)
	case e.kind == join:
		return fmt.Sprint("joins ", e.other)
	case e.key != nil:
		return fmt.Sprintf("%s: %v", x.nameOf(e.key), e.kind)
	case e.loc == nil:
		return e.kind.String()
	}
	return fmt.Sprintf("%s: %v %v", x.nameOf(e.loc.Addr), e.order, e.kind)
}
