package modelcheck

import (
	"cmp"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/internal/undercore/rc11"
	"github.com/fenceline-go/fenceline/internal/undercore/rc11/source"
)

var code source.Reader

// unseen lists what the source of the test has and the checker cannot see: the first use of each thing.
func (s *search) unseen() []source.Use {
	if rc11.Installed() {
		return nil
	}
	pc := reflect.ValueOf(s.body).Pointer()
	file, line := runtime.FuncForPC(pc).FileLine(pc)
	body, threads := []source.Line{{File: file, Line: line}}, []source.Line(nil)
	for at, concurrent := range s.report.Code {
		if concurrent {
			threads = append(threads, source.Line(at))
		} else {
			body = append(body, source.Line(at))
		}
	}
	if !s.report.Shared && threads != nil {
		threads = append(threads, body...) // they may run what the body hands them, such as a method value
	}
	uses := slices.DeleteFunc(code.Uses(body, threads), func(u source.Use) bool {
		return u.Kind == source.StartsGoroutine && !s.report.Goroutines // on a path that did not run
	})
	slices.SortFunc(uses, func(a, b source.Use) int {
		return cmp.Or(cmp.Compare(a.What, b.What), rc11.Position(a.At).Compare(rc11.Position(b.At)))
	})
	return slices.CompactFunc(uses, func(a, b source.Use) bool { return a.What == b.What })
}

// admitUnseen marks a search that passed as incomplete if the test does what the checker
// cannot see. If that is all that the threads do together, nothing was checked, and it is refused.
func (s *search) admitUnseen() {
	for _, use := range s.unseen() {
		if !s.report.Shared && use.Kind != source.Varies && use.Kind != source.Unreadable {
			s.report.Failure = &rc11.Failure{Kind: rc11.Unsupported, Message: "its threads shared nothing that the checker can see"}
		}
		s.report.Miss(describe(use))
	}
}

var standIns = reflect.TypeFor[T]().PkgPath() + "/sync"

func describe(use source.Use) string {
	text := fmt.Sprintf("%v uses %s, which the checker cannot see", rc11.Position(use.At), use.What)
	switch use.Kind {
	case source.StartsGoroutine, source.StartsLater:
		return text + " (start threads with modelcheck.Go)"
	case source.Unreadable:
		return fmt.Sprintf("the source of %s cannot be read, so the test may synchronize in ways that the checker cannot see", use.What)
	case source.Varies:
		return fmt.Sprintf("%v calls %s, whose results the checker does not explore", rc11.Position(use.At), use.What)
	}
	switch strings.TrimPrefix(use.What, "sync.") {
	case "sync/atomic":
		return text + " (use package core)"
	case "Mutex", "RWMutex", "WaitGroup", "Once", "Cond", "NewCond":
		return text + " (import " + standIns + " in place of sync)"
	}
	return text
}

// hints suggests why a failure may be no fault of the code under test.
func (s *search) hints() (text string) {
	if s.report.Code == nil { // the refusal has said it
		return ""
	}
	for _, use := range s.unseen() {
		text += "\nnote: " + describe(use)
	}
	if text == "" && s.report.Failure.Kind == rc11.DataRace && !rc11.Watching() {
		text = "\nnote: if a lock guards the variable, it must come from " + standIns
	}
	return text
}
