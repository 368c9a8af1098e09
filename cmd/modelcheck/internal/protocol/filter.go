package protocol

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// A Filter is go test's -run and -skip.
type Filter struct{ Run, Skip string }

// Only returns the Filter that runs just the named test or subtest, and what f does not skip below it.
func (f Filter) Only(name string) Filter {
	levels := strings.Split(name, "/")
	for i, level := range levels {
		levels[i] = "^" + regexp.QuoteMeta(level) + "$"
	}
	return Filter{Run: strings.Join(levels, "/"), Skip: f.Skip}
}

// Compile returns a function that reports whether a test or subtest is to run.
func (f Filter) Compile() (func(name string) bool, error) {
	run, err := compile(f.Run)
	if err != nil {
		return nil, fmt.Errorf("-run: %w", err)
	}
	skip, err := compile(f.Skip)
	if err != nil {
		return nil, fmt.Errorf("-skip: %w", err)
	}
	return func(name string) bool {
		levels := strings.Split(name, "/")
		return slices.ContainsFunc(run, func(p pattern) bool { return p.matches(levels) }) &&
			(f.Skip == "" || !slices.ContainsFunc(skip, func(p pattern) bool { return len(p) <= len(levels) && p.matches(levels) }))
	}, nil
}

// A pattern has an expression for each level of a name.
type pattern []*regexp.Regexp

func (p pattern) matches(levels []string) bool {
	for i := range min(len(p), len(levels)) {
		if !p[i].MatchString(levels[i]) {
			return false
		}
	}
	return true
}

func compile(text string) (alternatives []pattern, err error) {
	for _, alternative := range split(text, '|') {
		var p pattern
		for _, level := range split(alternative, '/') {
			expression, err := regexp.Compile(strings.ReplaceAll(level, " ", "_"))
			if err != nil {
				return nil, err
			}
			p = append(p, expression)
		}
		alternatives = append(alternatives, p)
	}
	return alternatives, nil
}

// split cuts text at each separator that is not escaped, or inside brackets or parentheses.
func split(text string, separator byte) (parts []string) {
	start, depth, inClass := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '[' || c == ']':
			inClass = c == '['
		case inClass:
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == separator && depth == 0:
			parts, start = append(parts, text[start:i]), i+1
		}
	}
	return append(parts, text[start:])
}

// Within returns the Filter that runs what f does of one top-level test, and no other.
func (f Filter) Within(name string) Filter {
	var alternatives []string
	for _, alternative := range split(f.Run, '|') {
		first := split(alternative, '/')[0]
		if matched, _ := regexp.MatchString(first, name); matched {
			alternatives = append(alternatives, f.Only(name).Run+alternative[len(first):])
		}
	}
	return Filter{Run: strings.Join(alternatives, "|"), Skip: f.Skip}
}
