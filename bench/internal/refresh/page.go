package main

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/fenceline-go/fenceline/bench/internal/measure"
	"github.com/fenceline-go/fenceline/bench/internal/report"
)

// A page is a Markdown text, of which one back end's figures are of interest.
type page struct{ text, backend string }

var (
	rowLine     = regexp.MustCompile("(?m)^(.*\\| `(\\w+/[^`]+)` \\|).*$")
	headingLine = regexp.MustCompile(`(?m)^.*\| Row \| (.*) \|$`)
)

func (p page) blocks() *regexp.Regexp {
	return regexp.MustCompile(`(?s)<!-- figures: ` + regexp.QuoteMeta(p.backend) + ` -->.*?<!-- end -->`)
}

// figures returns the parts of the text that are of interest.
func (p page) figures() string { return strings.Join(p.blocks().FindAllString(p.text, -1), "\n") }

// workloads returns those among all whose rows the page names.
func (p page) workloads(all []measure.Workload) ([]measure.Workload, error) {
	for _, match := range headingLine.FindAllStringSubmatch(p.figures(), -1) {
		for heading := range strings.SplitSeq(match[1], " | ") {
			if _, known := columns[heading]; !known {
				return nil, fmt.Errorf("a page has the column %q, which no figure belongs in", heading)
			}
		}
	}
	named := map[string]bool{}
	for _, match := range rowLine.FindAllStringSubmatch(p.figures(), -1) {
		i := slices.IndexFunc(all, func(w measure.Workload) bool {
			return slices.ContainsFunc(w.Metrics, func(m measure.Metric) bool { return path.Join(w.Name, m.Name) == match[2] })
		})
		if i < 0 {
			return nil, fmt.Errorf("a page names the row %s, which the benchmark does not have", match[2])
		}
		named[all[i].Name] = true
	}
	if len(named) == 0 {
		return nil, errors.New("no page has figures for the back end " + p.backend)
	}
	return slices.DeleteFunc(slices.Clone(all), func(w measure.Workload) bool { return !named[w.Name] }), nil
}

// columns gives the cell under each heading. Only one table shows a row's times; any
// other shows just its ratio.
var columns = map[string]func(report.Comparison) string{
	"fenceline": func(c report.Comparison) string { return c.Ours },
	"Best peer": func(c report.Comparison) string { return strings.TrimSpace(c.Theirs + " " + c.Peer) },
	"Peer":      func(c report.Comparison) string { return c.Peer },
	"Ratio":     report.Comparison.Times,
	"Verdict":   report.Comparison.MarkdownVerdict,
}

// with returns the text with r's figures.
func (p page) with(r report.Report) string {
	var headings []string
	return p.rewrite(r.Machine, func(line string) string {
		if match := headingLine.FindStringSubmatch(line); match != nil {
			headings = strings.Split(match[1], " | ")
		}
		match := rowLine.FindStringSubmatch(line)
		i := slices.IndexFunc(r.Rows, func(row measure.Row) bool { return match != nil && row.Name() == match[2] })
		if i < 0 {
			return line
		}
		line = match[1]
		for _, heading := range headings {
			line += " " + columns[heading](report.Compare("", r.Rows[i])) + " |"
		}
		return line
	})
}

// rewrite returns the text with the machine, and with each other line of its figures changed.
func (p page) rewrite(machine report.Machine, change func(line string) string) string {
	return p.blocks().ReplaceAllStringFunc(p.text, func(block string) string {
		lines := strings.Split(block, "\n")
		for i, line := range lines {
			if strings.HasPrefix(line, "Measured on ") {
				lines[i] = fmt.Sprintf("Measured on %v, with %s.", machine, machine.Go)
			} else {
				lines[i] = change(line)
			}
		}
		return strings.Join(lines, "\n")
	})
}

// misfits says where the section on losses, whose reasons no program can write,
// disagrees with the figures.
func (p page) misfits() (all []string) {
	const title = "Where we lose"
	_, losses, _ := strings.Cut(p.text, "\n## "+title+"\n")
	losses, _, _ = strings.Cut(losses, "\n## ")
	for _, match := range rowLine.FindAllStringSubmatch(p.figures(), -1) {
		line, name := match[0], match[2]
		switch {
		case !strings.HasSuffix(line, " loss |") && strings.Contains(losses, line):
			all = append(all, fmt.Sprintf("%s is no loss: take it out of %q", name, title))
		case strings.HasSuffix(line, " loss |") && !strings.Contains(losses, "`"+name+"`"):
			all = append(all, fmt.Sprintf("%s is a loss: explain it in %q", name, title))
		}
	}
	return all
}
