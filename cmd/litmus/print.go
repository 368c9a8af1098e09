package main

import (
	"fmt"
	"io"

	"github.com/fenceline-go/fenceline/cmd/litmus/internal/hardware"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/interp"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/model"
	"github.com/fenceline-go/fenceline/cmd/litmus/internal/syntax"
)

// printAllowed prints what herd7 does, less the time and the hash.
func printAllowed(w io.Writer, test *syntax.Test, allowed model.Result) {
	o := observe(allowed.States)
	claim, upheld, positive, negative := "Allowed", o.satisfying > 0, o.satisfying, o.others
	switch test.Quantifier {
	case syntax.NotExists:
		claim, upheld, positive, negative = "Forbidden", o.satisfying == 0, o.others, o.satisfying
	case syntax.ForAll:
		claim, upheld = "Required", o.others == 0
	}
	verdict, flag := "No", ""
	if allowed.Racy {
		verdict, flag = "Undef", "Flag *undef*\n"
	} else if upheld {
		verdict = "Ok"
	}

	fmt.Fprintf(w, "Test %s %s\nStates %d\n", test.Name, claim, len(allowed.States))
	for _, s := range allowed.States {
		fmt.Fprintln(w, s.Text)
	}
	fmt.Fprintf(w, "%s\nWitnesses\nPositive: %d Negative: %d\n%s", verdict, positive, negative, flag)
	fmt.Fprintf(w, "Condition %s (%v)\nObservation %s %v\n\n", test.Quantifier, test.Condition, test.Name, o)
}

func printAdded(w io.Writer, states []interp.State) {
	for _, s := range states {
		if s.Satisfies {
			s.Text += " (satisfies the condition)"
		}
		fmt.Fprintf(w, "\t%s\n", s.Text)
	}
}

// printHistogram prints a line for each state, starred if it satisfies the condition.
func printHistogram(w io.Writer, test *syntax.Test, seen hardware.Result, marks map[string]mark) {
	fmt.Fprintf(w, "Histogram (%d states, %d runs)\n", len(seen.States), seen.Runs)
	for _, s := range seen.States {
		pointer := ":>"
		if s.Satisfies {
			pointer = "*>"
		}
		fmt.Fprintf(w, "%-8d%s%s", s.Count, pointer, s.Text)
		if m, ok := marks[s.Text]; ok {
			fmt.Fprintf(w, " (%s)", m)
		}
		fmt.Fprintln(w)
	}
	if seen.Unfinished > 0 {
		fmt.Fprintf(w, "Unfinished %d\n", seen.Unfinished)
	}
	fmt.Fprintf(w, "Hardware %s %v\n\n", test.Name, observe(seen.States))
}

// An observation counts executions by whether they satisfy the condition.
type observation struct{ satisfying, others int }

func observe(states []interp.State) (o observation) {
	for _, s := range states {
		if s.Satisfies {
			o.satisfying += s.Count
		} else {
			o.others += s.Count
		}
	}
	return o
}

func (o observation) String() string {
	frequency := "Sometimes"
	if o.satisfying == 0 {
		frequency = "Never"
	} else if o.others == 0 {
		frequency = "Always"
	}
	return fmt.Sprintf("%s %d %d", frequency, o.satisfying, o.others)
}
