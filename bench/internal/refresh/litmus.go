package main

import (
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"

	"github.com/fenceline-go/fenceline/bench/internal/report"
)

const litmusPath = "docs/litmus.md"

var (
	testLine     = regexp.MustCompile("(?m)^(\\| `([\\w+-]+)` \\| \\w+ \\|).*$")
	hardwareLine = regexp.MustCompile(`(?m)^Hardware (\S+) \w+ (\d+) (\d+)$`)
)

// refreshLitmus counts how often this machine satisfies each test's condition.
func refreshLitmus(machine report.Machine) error {
	text, err := os.ReadFile(litmusPath)
	if err != nil {
		return err
	}
	p := page{string(text), "litmus"}
	args := []string{"./cmd/litmus", "-hardware"}
	for _, match := range testLine.FindAllStringSubmatch(p.figures(), -1) {
		args = append(args, "cmd/litmus/tests/"+match[2]+".litmus")
	}
	var output strings.Builder
	if err := goRun(&output, args...); err != nil {
		return err
	}
	return os.WriteFile(litmusPath, []byte(p.withCounts(machine, output.String())), 0o666)
}

// withCounts returns the text with the counts in the output of litmus -hardware.
func (p page) withCounts(machine report.Machine, output string) string {
	cells := map[string]string{}
	for _, match := range hardwareLine.FindAllStringSubmatch(output, -1) {
		satisfying, _ := strconv.Atoi(match[2]) // the pattern admits only digits
		others, _ := strconv.Atoi(match[3])
		cells[match[1]] = fmt.Sprintf(" %d | %d |", satisfying, satisfying+others)
	}
	return p.rewrite(machine, func(line string) string {
		if match := testLine.FindStringSubmatch(line); match != nil {
			return match[1] + cells[match[2]]
		}
		return line
	})
}
